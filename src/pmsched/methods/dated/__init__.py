"""The hybrid method for all but the plain makespan: a search, bounds and an exact method share the time.

This package only joins `search/dated/`, `bounds/` and `exact/labelling/`. Start at `solve`. `proofs.py` chooses the
bounds and provers, and `as_makespan.py` borrows the makespan solver where it fits. Each part is imported when an
instance needs it, so that a first run compiles no more than it uses.
"""

import math
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import chain

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.kernels.comparison import safe_bound
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import Reduction
from pmsched.kernels.ranked_incumbent import RankedIncumbent
from pmsched.methods.dated import as_makespan, proofs
from pmsched.methods.hybrid.time_sharing import TimeSharing, Worker, thread_seeds
from pmsched.methods.run import Run
from pmsched.problem import MEASURES, Instance, Objective
from pmsched.search.dated.tuning import TUNING

_SEARCH_MODULE = "pmsched.search.dated.evolution"
_WORK_UNIT = 6e8  # about a second's worth
_WITHOUT_SEARCH = 8  # free jobs that the exact method solves at once
_FEW_MACHINES = 12
_MOST_DESCENT_SETUPS = 4_000_000  # it keeps them by machine and job
_EXACT_SHARE, _BOUND_SHARE = 4.0, 0.25  # of the work, where each search has 1


def prepare(instance: Instance, objective: Objective) -> None:
    if proofs.free_jobs(instance) <= _WITHOUT_SEARCH:
        modules = [proofs.EXACT_MODULE]
    elif _is_proved_in_moments(instance):
        modules = [proofs.EXACT_MODULE, "pmsched.search.dated.dispatching"]
    else:
        modules = [_SEARCH_MODULE, *proofs.modules_for(instance, objective)]
        modules += ["pmsched.search.dated.descent.population"] * _suits_descent(instance, objective)
        as_makespan.prepare(instance, objective)
    _load(modules)


def _load(modules: list[str]) -> None:
    for module in modules:
        import_module(module)
    compile_kernels(*(module.rpartition(".")[0] for module in modules))


def quick_bound(instance: Instance, objective: Objective) -> float:
    objective.check_against(instance)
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
        elif _is_proved_in_moments(instance):
            _dispatch_and_prove(quick, incumbent, run)
            if not (incumbent.settled or run.stopped):  # the labels have outgrown their room
                _load([_SEARCH_MODULE])
                _search_and_prove(quick, incumbent, run, (work_limit or math.inf) * _WORK_UNIT)
        else:
            work_limit = as_makespan.solve_first_rank(run, work_limit)
            if run.best is not None or not run.proved:
                _search_and_prove(quick, incumbent, run, (work_limit or math.inf) * _WORK_UNIT)
    finally:
        incumbent.report(now=True)


def _is_proved_in_moments(instance: Instance) -> bool:
    """Then annealing is not worth compiling."""
    return proofs.is_small(instance) and instance.num_machines <= _FEW_MACHINES


def _dispatch_and_prove(quick: QuickDatedBounds, incumbent: RankedIncumbent, run: Run) -> None:
    from pmsched.search.dated.dispatching import dispatched
    from pmsched.search.dated.scales import Scales
    from pmsched.search.dated.timelines import measures_of, new_timelines

    plant = quick.reduction.plant
    lines = new_timelines(plant)
    given = [] if run.best is None else [quick.reduction.reduced(run.best.sequences)]
    for sequences in chain(given, dispatched(plant, lines, Scales(plant, incumbent.ranks))):
        incumbent.offer(sequences, measures_of(plant, lines, sequences))
    incumbent.report(now=True)
    for measure, bound in enumerate(quick.bounds()):
        incumbent.raise_bound(measure, bound)
    _drain(proofs.exact_steps(incumbent), lambda: not run.stopped)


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
    searches = [Annealer(terrain, seed, spent) for seed in thread_seeds(run)]
    if run.best is not None:
        searches[0].offer(quick.reduction.reduced(run.best.sequences))
        incumbent.take_as_proved(len(run.result().proved))
    _drain(searches[0].first_schedules(), may_go_on)
    for measure, bound in enumerate([] if run.stopped else quick.bounds()):
        incumbent.raise_bound(measure, bound)

    began, exact = run.elapsed, proofs.exact_steps(incumbent)
    workers = [Worker(evolve(search)) for search in searches]
    if _suits_descent(run.instance, run.objective):
        from pmsched.search.dated.descent.population import Breeder

        breeders = [Breeder(Annealer(terrain, seed, spent)) for seed in thread_seeds(run)]
        workers += [Worker(breeder.steps(), lambda: TUNING.descent_share) for breeder in breeders]
    workers += [Worker(exact, lambda: _EXACT_SHARE), Worker(proofs.bound_steps(quick, incumbent), lambda: _BOUND_SHARE)]
    sharing.run(workers, run.threads, lambda: may_go_on() and not run.proved)
    if run.proved and incumbent.is_valid and may_go_on():
        _drain(exact if proofs.is_small(run.instance) else break_ties(searches[0]), may_go_on)


def _suits_descent(instance: Instance, objective: Objective) -> bool:
    """It needs machines that never pause or wait, and no forbidden setup."""
    if objective.first != "tardiness" or proofs.is_small(instance) or instance.num_jobs > TUNING.most_descent_jobs:
        return False
    setups = instance.compact_setup, instance.initial_setup, instance.final_setup
    fits = instance.num_machines * instance.num_jobs**2 <= _MOST_DESCENT_SETUPS
    return fits and set(instance.constraints) <= {"frozen"} and all(np.isfinite(times).all() for times in setups)


def _drain(steps: Iterator[int], may_go_on: Callable[[], bool]) -> None:
    for _ in steps:
        if not may_go_on():
            break
