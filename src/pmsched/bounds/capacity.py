"""Bounds from the plant as one pool of working time, in which a tick of each kind of machine has a worth.

Whatever the worths are, a job uses at least the least of worth x time over the machines. They are the multipliers
of the machines' capacities, and are tuned so that no machine is wanted by more work than it can do.
"""

import numpy as np

from pmsched.bounds.least_setups import LeastSetups
from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.plant import Reduction

_GRID = 1024  # times at which the capacity is looked at
_TUNING_CELLS, _TUNING_STEPS = 3_000_000, 60
_RELEASES_TRIED = 8
_INTERVALS = 200


class PooledCapacity:
    def __init__(self, reduction: Reduction, least: LeastSetups) -> None:
        self._reduction, self._least, plant = reduction, least, reduction.plant
        self._jobs, self._counts = plant.jobs, np.bincount(plant.kind)
        self._times = np.where(least.usable, plant.jobs["processing"] + least.charge, np.inf)
        self._last = max(float(own_time.ends[-1]) for own_time in reduction.working_time)
        self._worth = self._tuned_worth()
        self._demand: Floats = (self._worth[:, None] * self._times).min(axis=0)

    def makespan(self) -> float:
        """All the work must fit before it, and so must the work that is released after any time."""
        worth, releases = self._worth, self._jobs["release"].min(axis=0)
        bound = self._time_to_supply(self._demand.sum() + self._least.surcharges(worth))
        work = (worth[:, None] * self._jobs["processing"]).min(axis=0)
        for release in np.unique(np.quantile(releases, np.linspace(0, 1, _RELEASES_TRIED), method="lower")):
            if release > 0 and (later := work[releases >= release].sum()) > 0:
                bound = max(bound, self._time_to_supply(self._supply(np.array([release]))[0] + later))
        return bound

    def lateness(self) -> tuple[float, float]:
        """Bounds on the tardiness and on the late jobs.

        Of the jobs that are due by some time, a fractional knapsack gives the least weight that is not done by then.
        That weight is late, and its integral over time is tardiness.
        """
        jobs = self._jobs[0]
        counted = np.flatnonzero(np.isfinite(jobs["due"]) & (jobs["weight"] > 0))
        if not len(counted):
            return 0.0, 0.0
        counted = counted[np.argsort(self._demand[counted] / jobs["weight"][counted], kind="stable")]
        due, weight, demand = jobs["late_after"][counted], jobs["weight"][counted], self._demand[counted]
        end = max(due.min(), self._time_to_supply(demand.sum()))
        times = np.unique(
            [*np.linspace(max(0, due.min()), max(0, end), _INTERVALS), *due[:: len(due) // _INTERVALS + 1]]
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
        return self._worth @ self._capacities(times)

    def _time_to_supply(self, demand: float) -> float:
        """A time just before the pool has supplied so much."""
        low, high = 0.0, self._last
        for _ in range(4):
            times = np.linspace(low, high, _GRID)
            enough = int(np.searchsorted(self._supply(times), demand * (1 - 1e-10)))
            if not 0 < enough < _GRID:
                break
            low, high = times[enough - 1], times[enough]
        return float(low)

    def _tuned_worth(self) -> Floats:
        kinds, jobs = self._times.shape
        fastest = self._times.min(axis=0)
        tiny = 1e-9 * (fastest.sum() + 1e-100)
        can_run = np.isfinite(self._times)
        worth: Floats = (can_run @ fastest + tiny) / (self._times.sum(axis=1, where=can_run) + tiny)
        best, latest = worth, -1.0
        times = np.geomspace(1e-6 * self._last, self._last, 4 * _GRID)
        capacities = self._capacities(times)
        for step in range(min(_TUNING_STEPS, _TUNING_CELLS // self._times.size) if kinds > 1 else 0):
            choice = (worth[:, None] * self._times).argmin(axis=0)
            loads = np.bincount(choice, self._times[choice, np.arange(jobs)], kinds)
            time = float(np.interp(worth @ loads, worth @ capacities, times))
            if time > latest:
                best, latest = worth, time
            room = capacities[:, min(int(np.searchsorted(times, time)), len(times) - 1)]
            worth = worth * np.exp(np.clip(loads / (room + tiny) - 1, -1, 1) * 0.3 * 0.93**step)
        return best
