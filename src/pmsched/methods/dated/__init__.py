"""The hybrid method for all but the plain makespan: a search, bounds and an exact method share the time.

This package only joins `search/dated/`, `bounds/dated/` and `exact/dated/`. Start at `solve`. `proofs.py` chooses the
bounds and provers, and `as_makespan.py` borrows the makespan solver where it fits. Each part is imported when an
instance needs it, so that a first run compiles no more than it uses.
"""

import math
from collections.abc import Callable, Iterator
from importlib import import_module

from pmsched.bounds.dated.quick import QuickDatedBounds
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import Reduction
from pmsched.kernels.ranked_incumbent import RankedIncumbent, safe_bound
from pmsched.methods.dated import as_makespan, proofs
from pmsched.methods.hybrid.time_sharing import TimeSharing, Worker
from pmsched.methods.run import Run
from pmsched.problem import MEASURES, Instance, Objective

_WORK_UNIT = 6e8  # about a second's worth
_WITHOUT_SEARCH = 8  # free jobs that the exact method solves at once
_EXACT_SHARE, _BOUND_SHARE = 4.0, 0.25  # of the work, where each search has 1


def prepare(instance: Instance, objective: Objective) -> None:
    if proofs.free_jobs(instance) <= _WITHOUT_SEARCH:
        modules = [proofs.EXACT_MODULE]
    else:
        modules = ["pmsched.search.dated.evolution", *proofs.modules_for(instance, objective)]
        as_makespan.prepare(instance, objective)
    for module in modules:
        import_module(module)
    compile_kernels(*(module.rpartition(".")[0] for module in modules))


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
        if proofs.free_jobs(instance) <= _WITHOUT_SEARCH:
            _drain(proofs.exact_steps(incumbent), lambda: not run.stopped)
        else:
            work_limit = as_makespan.solve_first_rank(run, work_limit)
            if run.best is not None or not run.proved:
                _search_and_prove(quick, incumbent, run, (work_limit or math.inf) * _WORK_UNIT)
    finally:
        incumbent.report(now=True)


def _search_and_prove(quick: QuickDatedBounds, incumbent: RankedIncumbent, run: Run, most_work: float) -> None:
    from pmsched.search.dated.evolution import break_ties, evolve
    from pmsched.search.dated.rounds import Annealer, Terrain

    def spent() -> float:
        if most_work < math.inf:
            return sharing.work / most_work
        return (run.elapsed - began) / max(run.time_limit - began, 1e-9)

    def may_go_on() -> bool:
        incumbent.report()
        return not (incumbent.settled or run.stopped or sharing.work >= most_work)

    sharing, terrain = TimeSharing(), Terrain(incumbent)
    searches = [Annealer(terrain, run.seed << 12 | thread, spent) for thread in range(run.threads)]
    if run.best is not None:
        searches[0].offer(quick.reduction.reduced(run.best.sequences))
        incumbent.take_as_proved(len(run.result().proved))
    _drain(searches[0].first_schedules(), may_go_on)
    for measure, bound in enumerate([] if run.stopped else quick.bounds()):
        incumbent.raise_bound(measure, bound)

    began, exact = run.elapsed, proofs.exact_steps(incumbent)
    workers = [Worker(evolve(search)) for search in searches]
    workers += [Worker(exact, lambda: _EXACT_SHARE), Worker(proofs.bound_steps(quick, incumbent), lambda: _BOUND_SHARE)]
    sharing.run(workers, run.threads, lambda: may_go_on() and not run.proved)
    if run.proved and incumbent.is_valid and may_go_on():
        _drain(exact if proofs.is_small(run.instance) else break_ties(searches[0]), may_go_on)


def _drain(steps: Iterator[int], may_go_on: Callable[[], bool]) -> None:
    for _ in steps:
        if not may_go_on():
            break
