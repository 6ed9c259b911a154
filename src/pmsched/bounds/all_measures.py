"""A quick bound on each measure, which holds with releases, calendars and frozen jobs."""

import math

import numpy as np

from pmsched.bounds.capacity import PooledCapacity
from pmsched.bounds.changes import least_changes
from pmsched.bounds.least_setups import LeastSetups
from pmsched.kernels.jit import Floats
from pmsched.kernels.plant import CHANGES, LATE_JOBS, MAKESPAN, SETUP, TARDINESS, Reduction
from pmsched.problem import MEASURES, Instance, Objective


class QuickDatedBounds:
    """Finds the `bounds`, unless `infeasibility` gives a plain reason why there is no schedule."""

    def __init__(self, reduction: Reduction) -> None:
        self.reduction, self.infeasibility = reduction, reduction.infeasibility
        if self.infeasibility is None and reduction.plant.num_jobs:
            self.least = LeastSetups(reduction.plant)
            self._ends = self._earliest_ends()
            if len(stranded := reduction.free[np.isinf(self._ends)]):
                name = reduction.instance.job_names[stranded[0]]
                self.infeasibility = f"Every sequence that includes job {name!r} has a forbidden transition."

    def bounds(self) -> Floats:
        """A bound by measure, for the free jobs. They may carry rounding errors; `safe_bound` takes those off."""
        plant, bounds = self.reduction.plant, np.zeros(len(MEASURES))
        bounds[MAKESPAN] = plant.kinds["free"].max()
        if plant.num_jobs:
            pool, (tardiness, late_jobs) = PooledCapacity(self.reduction, self.least), self.unavoidable()
            bounds[MAKESPAN] = max(bounds[MAKESPAN], self._ends.max(), pool.makespan())
            bounds[[TARDINESS, LATE_JOBS]] = np.maximum(pool.lateness(), [tardiness.sum(), late_jobs.sum()])
            bounds[SETUP] = self._total_setup()
            bounds[CHANGES] = least_changes(plant)
        return bounds

    def unavoidable(self) -> tuple[Floats, Floats]:
        """By job, what it adds to the tardiness and to the late jobs even at its earliest end."""
        jobs, ends = self.reduction.plant.jobs[0], self._ends * (1 - self.reduction.clock.slack)
        late = ends > jobs["late_after"]
        return jobs["weight"] * np.where(late, ends - jobs["due"], 0), jobs["weight"] * late

    def _earliest_ends(self) -> Floats:
        """By job, its earliest end. That may be as the second job, if a short one spares it a long initial setup."""
        plant, ends = self.reduction.plant, np.full(self.reduction.plant.num_jobs, np.inf)
        for kind, (jobs, own_time) in enumerate(zip(plant.jobs, self.reduction.working_time, strict=True)):
            after_another = (jobs["initial_setup"] + jobs["processing"]).min() + self.least.after_any[kind]
            ready = plant.kinds[kind]["worked"] + np.minimum(jobs["initial_setup"], after_another)
            worked = np.maximum(ready, jobs["release_worked"]) + jobs["processing"]
            ends = np.minimum(ends, np.maximum(own_time.end(worked), jobs["release"]))
        return ends

    def _total_setup(self) -> float:
        """Each job has its least setup, and each family is entered once, but for what the first jobs save."""
        least, plant = self.least, self.reduction.plant
        charges = np.where(least.usable, least.charge, np.inf).min(axis=0).sum()
        owed = (charges + least.surcharges(np.ones(len(plant.kinds)))) * (1 - 1e-12)
        return float(max(0, owed - least.credit[plant.kind].sum()))


def lower_bound(instance: Instance, objective: Objective) -> float:
    """A value of the first measure that no schedule is below; infinity if these bounds show that there is none."""
    quick, measure = QuickDatedBounds(Reduction(instance)), MEASURES.index(objective.first)
    if quick.infeasibility is not None:
        return math.inf
    return quick.reduction.value(measure, quick.reduction.safe_bound(measure, quick.bounds()[measure]))
