"""The hybrid method for all but the plain makespan: a search, bounds and an exact method share the time.

This module only joins `search/dated/`, `bounds/dated/` and `exact/dated/`. Each part is imported when an instance
needs it, so that a first run compiles no more than it uses.
"""

import math
from collections.abc import Callable, Iterator
from importlib import import_module

from pmsched.bounds.dated.assignment import FamilyWays, assignment_bound, can_assign
from pmsched.bounds.dated.quick import QuickDatedBounds
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import LATE_JOBS, SETUP, TARDINESS, Reduction
from pmsched.kernels.ranked_incumbent import RankedIncumbent, safe_bound
from pmsched.methods.hybrid.time_sharing import TimeSharing, Worker
from pmsched.methods.run import Run
from pmsched.problem import MEASURES, Instance, Objective

_WORK_UNIT = 6e8  # about a second's worth
_EXACT_JOBS, _QUICKLY_EXACT_JOBS = 16, 8  # free jobs; with so few, the search is not even loaded
_EXACT_SHARE, _BOUND_SHARE = 4.0, 0.3  # of the work, where each search has 1
_SEARCH, _EXACT, _LAGRANGIAN = (
    "pmsched.search.dated.rounds",
    "pmsched.exact.dated.prover",
    "pmsched.bounds.dated.lagrangian",
)


def prepare(instance: Instance, objective: Objective) -> None:
    jobs = instance.num_jobs - sum(map(len, instance.frozen))
    parts = [_EXACT] * (jobs <= _EXACT_JOBS) + [_SEARCH] * (jobs > _QUICKLY_EXACT_JOBS)
    if jobs > _QUICKLY_EXACT_JOBS:
        parts += [_LAGRANGIAN] * bool({"tardiness", "late-jobs"} & set(objective.ranking))
        parts += ["scipy.optimize"] * ("setup" in objective.ranking)
    for part in parts:
        import_module(part)
    compile_kernels(*(part.rpartition(".")[0] for part in parts))


def quick_bound(instance: Instance, objective: Objective) -> float:
    quick, measure = QuickDatedBounds(Reduction(instance)), MEASURES.index(objective.first)
    if quick.infeasibility is not None:
        return math.inf
    return quick.reduction.value(measure, safe_bound(quick.reduction, measure, quick.bounds()[measure]))


def solve(instance: Instance, run: Run, *, work_limit: float | None = None) -> None:
    quick = QuickDatedBounds(Reduction(instance))
    if quick.infeasibility is not None:
        run.declare_infeasible(quick.infeasibility)
        return
    incumbent = RankedIncumbent(quick.reduction, run)
    try:
        if quick.reduction.plant.num_jobs <= _QUICKLY_EXACT_JOBS:
            _drain(_exact_steps(incumbent), lambda: not run.stopped)
        else:
            _search_and_prove(quick, incumbent, run, math.inf if work_limit is None else work_limit * _WORK_UNIT)
    finally:
        incumbent.report(now=True)


def _search_and_prove(quick: QuickDatedBounds, incumbent: RankedIncumbent, run: Run, most_work: float) -> None:
    from pmsched.search.dated.rounds import RankedAnnealing, Terrain

    sharing, terrain = TimeSharing(), Terrain(incumbent)

    def spent() -> float:
        return run.elapsed / run.time_limit if most_work == math.inf else sharing.work / most_work

    def may_go_on() -> bool:
        incumbent.report()
        return not (incumbent.settled or run.stopped or sharing.work >= most_work)

    searches = [RankedAnnealing(terrain, incumbent, run.seed << 12 | thread, spent) for thread in range(run.threads)]
    if run.best is not None:
        searches[0].offer(quick.reduction.reduced(run.best.sequences))
    _drain(searches[0].first_schedules(), may_go_on)
    for measure, bound in enumerate([] if run.stopped else quick.bounds()):
        incumbent.raise_bound(measure, bound)

    exact = _exact_steps(incumbent)
    workers = [Worker(search.steps()) for search in searches]
    workers += [Worker(exact, lambda: _EXACT_SHARE), Worker(_bound_steps(quick, incumbent), lambda: _BOUND_SHARE)]
    sharing.run(workers, run.threads, lambda: may_go_on() and not run.proved)
    if run.proved and incumbent.is_valid and may_go_on():
        _drain(searches[0].break_ties(), may_go_on)


def _drain(steps: Iterator[int], may_go_on: Callable[[], bool]) -> None:
    for _ in steps:
        if not may_go_on():
            break


def _exact_steps(incumbent: RankedIncumbent) -> Iterator[int]:
    if incumbent.reduction.plant.num_jobs <= _EXACT_JOBS:
        from pmsched.exact.dated.prover import prove

        yield from prove(incumbent)


def _bound_steps(quick: QuickDatedBounds, incumbent: RankedIncumbent) -> Iterator[int]:
    """The dearer bounds on the ranked measures, in their order."""
    plant = quick.reduction.plant
    for measure in incumbent.ranks[1 : incumbent.num_ranked].tolist():
        if measure in (TARDINESS, LATE_JOBS):
            from pmsched.bounds.dated.lagrangian import Lagrangian

            yield from Lagrangian(quick, incumbent, measure).steps()
        elif measure == SETUP and can_assign(plant):
            bound = assignment_bound(plant, FamilyWays(plant))
            if bound == math.inf:
                incumbent.settle()
            else:
                incumbent.raise_bound(SETUP, bound)
            yield plant.setup.size
