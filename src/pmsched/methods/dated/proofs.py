"""Which provers and dearer bounds an instance gets. Each is a generator that yields the work done at its pauses."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.total_setup import FamilyWays, assignment_bound, can_assign
from pmsched.kernels.plant import LATE_JOBS, SETUP, TARDINESS, Reduction
from pmsched.kernels.ranked_incumbent import RankedIncumbent
from pmsched.problem import Instance, Objective
from pmsched.problem.limits import MAX_TIME

EXACT_MODULE = "pmsched.exact.labelling.prover"
_SMALL, _MOST_EXACT = 12, 16  # free jobs, or families, for which the exact method takes moments, and can be tried
_MOST_CELLS = 1 << 23  # its sets of jobs x machines


def free_jobs(instance: Instance) -> int:
    return instance.num_jobs - sum(map(len, instance.frozen))


def is_small(instance: Instance) -> bool:
    return free_jobs(instance) <= _SMALL


def modules_for(instance: Instance, objective: Objective) -> list[str]:
    """What to load before the clock starts."""
    ranked = set(objective.ranking)
    needs = {
        EXACT_MODULE: _fits(free_jobs(instance), instance) or ("setup" in ranked and _has_few_families(instance)),
        "pmsched.bounds.time_indexed.lagrangian": ranked & {"tardiness", "late-jobs"} and not is_small(instance),
        "scipy.optimize": "setup" in ranked and not is_small(instance),
    }
    return [module for module, needed in needs.items() if needed]


def exact_steps(incumbent: RankedIncumbent) -> Iterator[int]:
    instance = incumbent.reduction.instance
    if _fits(free_jobs(instance), instance):
        from pmsched.exact.labelling.prover import prove

        yield from prove(incumbent)


def bound_steps(quick: QuickDatedBounds, incumbent: RankedIncumbent) -> Iterator[int]:
    """The bounds on the ranked measures, in their order."""
    reduction = quick.reduction
    for measure in [] if is_small(reduction.instance) else incumbent.ranks[1 : incumbent.num_ranked].tolist():
        if measure in (TARDINESS, LATE_JOBS):
            from pmsched.bounds.time_indexed.lagrangian import TimeIndexedBound

            yield from TimeIndexedBound(quick, incumbent, measure).steps()
        elif measure == SETUP and can_assign(reduction.plant):
            ways = FamilyWays(reduction.plant)
            bound = assignment_bound(reduction.plant, ways)
            if bound < math.inf and _has_few_families(reduction.instance):
                bound = max(bound, (yield from least_setup_of_families(reduction, ways)))
            if bound == math.inf:
                incumbent.declare_infeasible()
            else:
                incumbent.raise_bound(SETUP, bound)
            yield ways.between.size


def least_setup_of_families(reduction: Reduction, ways: FamilyWays) -> Generator[int, None, float]:
    """A bound on the total setup, in ticks: the exact optimum with one job of each family."""
    from pmsched.exact.labelling.prover import least_setup

    kind = reduction.plant.kind
    between, into, out_of = (
        reduction.clock.times(ticks) for ticks in (ways.between, ways.into[kind], ways.out_of[kind])
    )
    setups = (np.where(times < np.inf, np.minimum(times, MAX_TIME), np.inf) for times in (between, into, out_of))
    families = Reduction(Instance(len(kind), np.where(ways.runs[kind], 0, np.inf), *setups, setup_index=kind))
    ticks = yield from least_setup(families)
    return ticks * float(families.clock.step("setup") / reduction.clock.step("setup"))


def _fits(jobs: int, instance: Instance) -> bool:
    return jobs <= _MOST_EXACT and instance.num_machines << jobs <= _MOST_CELLS


def _has_few_families(instance: Instance) -> bool:
    return instance.family is not None and _fits(len(np.unique(instance.family)), instance)
