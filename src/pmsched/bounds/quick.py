"""The valid bounds that take only moments, which every method reports."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.bounds.family_entries import quick_family_bound
from pmsched.bounds.infeasibility import explain_homeless_jobs, explain_infeasibility, too_few_successors
from pmsched.bounds.single_jobs import crowding_bound, least_loads
from pmsched.bounds.weights import machine_weights
from pmsched.kernels.families import in_families, most_families
from pmsched.kernels.family_detection import find_families
from pmsched.kernels.incumbent import Recorder
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.network import build_network, scale
from pmsched.problem import PLAIN_MAKESPAN, Instance
from pmsched.problem.limits import fits_by_job

_MOST_JOBS_EXPANDED = 1_000


class QuickBounds:
    """The bounds from single jobs, then the assignment bound; `bound` is in steps."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        steps = scale(instance)
        self.network = build_network(steps)
        self.steps = replace(steps, setup=steps.setup[:0].copy())  # the network has the setups now
        self.assignment = Assignment(self.network, machine_weights(self.network))
        self.bound = 0
        self.infeasibility: str | None = None
        self.assigned = False  # whether the assignment is solved

    def solve(self) -> Iterator[int]:
        """Compute the bounds.

        Yield the work done at each pause, when `bound` may have risen or `infeasibility` been found.
        """
        loads = least_loads(self.network)
        self.infeasibility = explain_infeasibility(self.instance, np.flatnonzero(loads >= self.network.forbidden))
        if self.infeasibility is None:
            self.bound = max(int(loads.max()), crowding_bound(self.network.processing[:, : self.network.num_jobs]))
            yield self.network.setup.size
            for work in self.assignment.solve():
                self.bound = max(self.bound, self.assignment.bound)
                yield work
            if self.assignment.stuck:
                self.infeasibility = too_few_successors(self.instance, self.assignment.stuck)
        yield 0
        self.assigned = self.infeasibility is None


def fits(instance: Instance) -> bool:
    """Whether these bounds can take the instance, as a matrix by job or in few enough families."""
    return fits_by_job(instance.num_jobs, len(instance.compact_setup)) or _in_large_families(instance) is not None


def prepare() -> None:
    compile_kernels("pmsched.bounds.assignment", "pmsched.bounds.single_jobs")


def apply_quick_bounds(run: Recorder) -> None:
    """Raise the run's bound, or declare its instance infeasible, for as long as the run goes on."""
    PLAIN_MAKESPAN.require(run.instance, run.objective, "This bound")
    if run.finished:
        return
    if (by_family := _in_large_families(run.instance)) is not None:
        if reason := explain_homeless_jobs(by_family):
            run.declare_infeasible(reason)
        else:
            run.raise_bound(quick_family_bound(by_family))
        return
    prepare()
    bounds = QuickBounds(run.instance)
    for _ in bounds.solve():
        if bounds.infeasibility is not None:
            run.declare_infeasible(bounds.infeasibility)
        elif run.finished:
            break
    run.raise_bound(bounds.steps.to_time(bounds.bound))


def lower_bound(instance: Instance) -> float:
    """A makespan that no schedule is below; infinity if these bounds show that there is no schedule."""
    if (by_family := _in_large_families(instance)) is not None:
        return math.inf if explain_homeless_jobs(by_family) else quick_family_bound(by_family)
    prepare()
    bounds = QuickBounds(instance)
    for _ in bounds.solve():
        pass
    return math.inf if bounds.infeasibility else bounds.steps.to_time(bounds.bound)


def _in_large_families(instance: Instance) -> Instance | None:
    """The instance in its families, if it is too large to be bounded by job; else None.

    Many jobs that were given in families are bounded without a matrix by job.
    """
    if instance.family is None or instance.num_jobs <= _MOST_JOBS_EXPANDED:
        return None
    family = find_families(instance, most_families(instance))
    return None if family is None else in_families(instance, family)
