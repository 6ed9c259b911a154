"""Bounds from all machines as one pool of working time, into which the jobs must fit.

Machines differ in speed, so a tick of each kind is given a worth. By any date the machines have supplied so much
worth, and a job demands at least its least worth x time over the machines. That holds whatever the worths are. They
are tuned so that no kind of machine is the cheapest for more work than it can do.
"""

import numpy as np

from pmsched.bounds.least_setups import LeastSetups
from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.plant import Reduction

# More of each gives a slightly better bound. These keep it to milliseconds.
_TIMES_TRIED = 1024  # at once, in seeking when the pool has supplied enough
_RELEASES_TRIED = 8
_DUE_DATES_TRIED = 200
_TUNING_STEPS, _MOST_TUNING_CELLS = 60, 3_000_000  # a step looks at kinds x jobs cells


class PooledCapacity:
    """The pool of a plant that has free jobs, each of which can run somewhere."""

    def __init__(self, reduction: Reduction, least: LeastSetups) -> None:
        self._reduction, self._least, plant = reduction, least, reduction.plant
        self._jobs, self._counts = plant.jobs, np.bincount(plant.kind)
        self._times = np.where(least.usable, plant.jobs["processing"] + least.charge, np.inf)
        self._last = max(float(own_time.ends[-1]) for own_time in reduction.working_time)
        self._worth = self._tuned_worth()
        self._demand: Floats = (self._worth[:, None] * self._times).min(axis=0)

    def makespan(self) -> float:
        """A bound on the makespan: all the work must fit before it, and so must that released after any time."""
        worth, releases = self._worth, self._jobs["release"].min(axis=0)
        bound = self._time_to_supply(self._demand.sum() + self._least.surcharges(worth))
        work = (worth[:, None] * self._jobs["processing"]).min(axis=0)
        for release in np.unique(np.quantile(releases, np.linspace(0, 1, _RELEASES_TRIED), method="lower")):
            if release > 0 and (later := work[releases >= release].sum()) > 0:
                bound = max(bound, self._time_to_supply(self._supply(np.array([release]))[0] + later))
        return bound

    def lateness(self) -> tuple[float, float]:
        """Bounds on the tardiness and on the late jobs.

        Take the jobs that are due by some time, and fill the pool up to then with those of most weight for their
        demand, the last one in part. No schedule has less weight overdue at that time than what is left. Overdue
        weight, summed over time, is tardiness.
        """
        jobs = self._jobs[0]
        counted = np.flatnonzero(np.isfinite(jobs["due"]) & (jobs["weight"] > 0))
        if not len(counted):
            return 0.0, 0.0
        counted = counted[np.argsort(self._demand[counted] / jobs["weight"][counted], kind="stable")]
        due, weight, demand = jobs["late_after"][counted], jobs["weight"][counted], self._demand[counted]
        end = max(due.min(), self._time_to_supply(demand.sum()))
        times = np.unique(
            [*np.linspace(max(0, due.min()), max(0, end), _DUE_DATES_TRIED), *due[:: len(due) // _DUE_DATES_TRIED + 1]]
        )
        supply = self._supply(np.maximum(times, 0)) * (1 + 1e-9)

        def undone(time: float, supplied: float) -> float:
            sizes, weights = demand[due <= time], weight[due <= time]
            over = np.clip(np.cumsum(sizes) - supplied, 0, sizes)
            return float(weights @ np.divide(over, sizes, out=np.zeros(len(sizes)), where=sizes > 0))

        tardiness = np.diff(times) @ np.array([*map(undone, times[:-1], supply[1:])])
        return float(tardiness), max(map(undone, times, supply))

    def _capacities(self, times: Floats) -> Floats2:
        """By kind and time, the working time that its machines have had."""
        worked = np.array([own_time.at(times) for own_time in self._reduction.working_time])
        free = np.maximum(worked - self._reduction.plant.kinds["worked"][:, None], 0)
        return (free + self._least.credit[:, None]) * self._counts[:, None]  # type: ignore[no-any-return]

    def _supply(self, times: Floats) -> Floats:
        """The worth that all machines have supplied by each of these times."""
        return self._worth @ self._capacities(times)

    def _time_to_supply(self, demand: float) -> float:
        """A time just before the pool has supplied so much."""
        low, high = 0.0, self._last
        for _ in range(4):
            times = np.linspace(low, high, _TIMES_TRIED)
            enough = int(np.searchsorted(self._supply(times), demand * (1 - 1e-10)))
            if not 0 < enough < _TIMES_TRIED:
                break
            low, high = times[enough - 1], times[enough]
        return float(low)

    def _tuned_worth(self) -> Floats:
        """Start from the kinds' speeds, and then make those dearer that are given more than they have room for."""
        kinds, jobs = self._times.shape
        fastest = self._times.min(axis=0)
        tiny = 1e-9 * (fastest.sum() + 1e-100)
        can_run = np.isfinite(self._times)
        worth: Floats = (can_run @ fastest + tiny) / (self._times.sum(axis=1, where=can_run) + tiny)
        best, latest = worth, -1.0
        times = np.geomspace(1e-6 * self._last, self._last, 4 * _TIMES_TRIED)
        capacities = self._capacities(times)
        for step in range(min(_TUNING_STEPS, _MOST_TUNING_CELLS // self._times.size) if kinds > 1 else 0):
            choice = (worth[:, None] * self._times).argmin(axis=0)
            loads = np.bincount(choice, self._times[choice, np.arange(jobs)], kinds)
            time = float(np.interp(worth @ loads, worth @ capacities, times))
            if time > latest:
                best, latest = worth, time
            room = capacities[:, min(int(np.searchsorted(times, time)), len(times) - 1)]
            worth = worth * np.exp(np.clip(loads / (room + tiny) - 1, -1, 1) * 0.3 * 0.93**step)
        return best
