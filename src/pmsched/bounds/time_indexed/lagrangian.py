"""The Lagrangian bound on the tardiness or the late jobs: "each job runs once" is dropped, and paid for by prizes.

For any prizes, their sum plus each machine's cheapest path is a bound. The volume algorithm (Barahona and Anbil,
2000) seeks the best prizes, first on a coarse grid of time and then on finer ones. Times are rounded down to the
grid, and a job may stay off it at the cost of ending beyond it, so every grid gives a valid bound.
"""

import math
from collections.abc import Iterator

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed.paths import GRID_JOB, TWO_BEST, TimeGrid, cheapest_path
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Flags, Floats, Floats2, Ints
from pmsched.kernels.plant import LATE_JOBS, MAKESPAN, TARDINESS
from pmsched.problem import check

_FIRST_CELLS, _MOST_CELLS = 600_000, 12_000_000  # looked at in one iteration
_MOST_STATES = 1_000_000
_MOST_ROWS = 150  # with more families, a job is only charged its least setup
_LEAST_STEPS_PER_JOB, _MOST_STEPS_PER_JOB = 4, 1024
_PRIZE_BITS = 30  # a path has under 2^20 jobs, so its value stays exact
_NEVER = 1 << 40
_WORK_PER_CELL, _WORK_PER_ITERATION = 3, 60_000
# The volume algorithm: the weight of a new subgradient, and how the step's length follows success and failure.
_BLEND, _FIRST_STRIDE, _LAST_STRIDE, _LONGER, _SHORTER, _PATIENCE = 0.1, 0.1, 1e-3, 1.1, 0.66, 15


class TimeIndexedBound:
    def __init__(self, quick: QuickDatedBounds, incumbent: Incumbent, measure: int) -> None:
        self._quick, self._incumbent, self._measure = quick, incumbent, measure
        self._reduction, self._plant = quick.reduction, quick.reduction.plant
        self._unavoidable = quick.unavoidable()[measure == LATE_JOBS]
        used, self._rows = np.unique(self._plant.jobs[0]["row"], return_inverse=True)
        self._setups = self._plant.setup[:, used[:, None], used] if len(used) <= _MOST_ROWS else None
        if self._setups is None or not self._setups.any():
            self._setups, self._rows = None, np.zeros_like(self._rows)
        self._num_rows = int(self._rows.max()) + 1
        self._durations = np.where(quick.least.usable, self._plant.jobs["processing"] + quick.least.charge, np.inf)
        self.prizes: Floats = self._first_prizes()

    def steps(self) -> Iterator[int]:
        """Raise the incumbent's bound until the finest grid is done with, and yield the work done at each pause."""
        for spacing in self._spacings():
            yield from self.ascend(spacing)

    def _first_prizes(self) -> Floats:
        """What each job costs in the incumbent: its own lateness, and its delay to the late jobs after it."""
        reduction, incumbent, prizes = self._reduction, self._incumbent, self._unavoidable.copy()
        if incumbent.best is not None and incumbent.is_valid and self._measure == TARDINESS:
            schedule, weight = (
                check(reduction.instance, reduction.restored(incumbent.best)),
                self._plant.jobs[0]["weight"],
            )
            lateness = reduction.clock.ticks(np.array(schedule.lateness))[reduction.free]
            for kind, jobs in zip(self._plant.kind, map(list, incumbent.best), strict=True):
                late_weight = (weight * (lateness > 0))[jobs]
                after = late_weight.sum() - np.cumsum(late_weight)
                prizes[jobs] = weight[jobs] * lateness[jobs] + self._durations[kind, jobs] * after
        return prizes

    def _horizon(self) -> float:
        jobs, horizon = self._plant.jobs[0], float(self._incumbent.values[MAKESPAN])
        if self._measure == LATE_JOBS:
            return min(2 * horizon, float(jobs["late_after"].max(where=np.isfinite(jobs["due"]), initial=0.0)))
        return horizon * (1.1 + self._plant.num_machines / self._plant.num_jobs)

    def _spans(self, horizon: float) -> Floats:
        """By kind, its working time from its frozen jobs to the horizon."""
        worked = np.array([own_time.at(np.array(horizon)) for own_time in self._reduction.working_time])
        return np.asarray(np.maximum(worked - self._plant.kinds["worked"], 0))

    def _spacings(self) -> list[float]:
        """Powers of two, by which division is exact, from coarse to fine."""
        shortest = self._durations.min(axis=0)
        if not shortest.any():
            return []
        typical, spans = float(np.median(shortest[shortest > 0])), self._spans(self._horizon())
        finest = 1.0 if self._reduction.clock.tick is not None else typical / _MOST_STEPS_PER_JOB
        spacing = 2.0 ** math.floor(math.log2(max(finest, typical / _LEAST_STEPS_PER_JOB)))
        spacings: list[float] = []
        while spacing >= finest and spans.max() / spacing * self._num_rows <= _MOST_STATES:
            cells = (spans.sum() / spacing + len(spans)) * (self._plant.num_jobs + self._num_rows**2)
            if cells > _MOST_CELLS:
                break
            spacings = [spacing] if cells <= _FIRST_CELLS else [*spacings, spacing]
            spacing /= 2
        return spacings

    def ascend(self, spacing: float) -> Iterator[int]:
        incumbent, measure, plant = self._incumbent, self._measure, self._plant
        horizon, counts = self._horizon(), np.bincount(plant.kind).tolist()
        on_grid = self._durations.min(axis=0) >= spacing
        ceilings = self._cost_beyond(horizon)[on_grid]
        if not ceilings.any():
            return
        scale = 2.0 ** (_PRIZE_BITS - math.ceil(math.log2(ceilings.max())))
        ceilings = np.floor(ceilings * scale)
        grids = [self._grid(kind, span, spacing, on_grid, scale) for kind, span in enumerate(self._spans(horizon))]
        ready = np.zeros((max(len(grid.clock) for grid in grids) + 1, self._num_rows), TWO_BEST)
        work = sum(len(grid.clock) for grid in grids) * (len(ceilings) + self._num_rows**2) * _WORK_PER_CELL
        off_grid = float(self._unavoidable[~on_grid].sum())

        # A path can repeat a short job far more often than a long one, so a short job's prize takes smaller steps.
        sizes = self._durations.min(axis=0)[on_grid]
        centre = prizes = np.minimum(np.floor(self.prizes[on_grid] * scale), ceilings)
        best, stride, failures, direction = -math.inf, _FIRST_STRIDE, 0, None
        while stride > _LAST_STRIDE and incumbent.values[measure] > incumbent.lower[measure]:
            uses = np.zeros(len(prizes))
            paths = [
                count * cheapest_path(grid, prizes, ready, uses, count)
                for grid, count in zip(grids, counts, strict=True)
            ]
            value, slope = math.fsum([*paths, prizes.sum()]), 1 - uses
            direction = slope if direction is None else _BLEND * slope + (1 - _BLEND) * direction
            if value > best:
                stride = min(2.0, stride * (_LONGER if slope @ direction >= 0 else 1))
                centre, best, failures = prizes, value, 0
                self.prizes[on_grid] = prizes / scale
                incumbent.raise_bound(measure, best / scale + off_grid)
            elif (failures := failures + 1) >= _PATIENCE:
                stride, failures = stride * _SHORTER, 0
            yield work + _WORK_PER_ITERATION
            free = np.where(np.where(direction > 0, centre < ceilings, centre > 0), direction, 0.0)
            if not free.any():
                return
            length = stride * ((incumbent.values[measure] - off_grid) * scale - best) / (free @ (sizes * free))
            prizes = np.clip(np.rint(centre + length * sizes * free), 0, ceilings)

    def _cost_beyond(self, horizon: float) -> Floats:
        """By job, the least that it costs if it ends after the horizon. No prize is higher."""
        jobs = self._plant.jobs[0]
        late = horizon >= jobs["late_after"]
        cost = jobs["weight"] * (late if self._measure == LATE_JOBS else np.where(late, horizon - jobs["due"], 0))
        return np.asarray(np.maximum(cost, self._unavoidable))

    def _grid(self, kind: int, span: float, spacing: float, on_grid: Flags, scale: float) -> TimeGrid:
        plant, jobs, slack = self._plant, self._plant.jobs[kind], self._reduction.clock.slack
        worked, charge = plant.kinds[kind]["worked"], self._quick.least.charge[kind]
        extra, initial = self._extra_setups(kind, ~on_grid & self._quick.least.usable[kind])

        def in_steps(times: Floats) -> Ints:
            return np.floor(np.clip(times * (1 - slack) / spacing, 0, _NEVER)).astype(np.int64)

        rows = np.zeros(plant.num_jobs, GRID_JOB)
        rows["duration"] = np.maximum(1, in_steps(self._durations[kind]))
        rows["earliest_end"] = in_steps(np.maximum(jobs["release_worked"] - worked, 0) + jobs["processing"])
        rows["end_if_first"] = in_steps(np.minimum(jobs["initial_setup"], initial + charge) + jobs["processing"])
        rows["row"], rows["due"], rows["late_after"] = self._rows, jobs["due"], jobs["late_after"]
        rows["rate" if self._measure == TARDINESS else "fine"] = jobs["weight"] * scale
        steps = np.arange(math.floor(span * (1 + 4 * slack) / spacing) + 1)
        clock = self._reduction.working_time[kind].end((worked + steps * spacing) * (1 - slack))
        return TimeGrid(rows[on_grid], in_steps(extra), clock)

    def _extra_setups(self, kind: int, off_grid: Flags) -> tuple[Floats2, Floats]:
        """Beyond a job's least setup: that between rows, and by job that from the start by way of jobs off the grid.

        Jobs that are too short for the grid are left out. Going by way of them may spare a setup.
        """
        jobs, extra = self._plant.jobs[kind], np.zeros((1, 1))
        if self._setups is not None:
            least = np.full(self._num_rows, 0.0)
            least[self._rows] = np.where(
                np.isfinite(self._quick.least.after_any[kind]), self._quick.least.charge[kind], 0
            )
            extra = np.maximum(self._setups[self._plant.kinds[kind]["matrix"]] - least, 0)
            for row in np.unique(self._rows[off_grid]):
                extra = np.minimum(extra, extra[:, row, None] + extra[row])
        from_start = (jobs["initial_setup"][off_grid, None] + extra[self._rows[off_grid]]).min(axis=0, initial=np.inf)
        return extra, from_start[self._rows]
