"""The plant rounded down to a grid of time, with a `TimeGrid` for each kind of machine.

Every schedule fits the grids and costs no more there, but for two kinds of job. One that is shorter than a step is
left out, and is charged what it cannot avoid. One that ends after the horizon costs at least its `ceiling`.
"""

import math

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed import settings
from pmsched.bounds.time_indexed.paths import GRID_JOB, PROGRESS, PathTables, TimeGrid
from pmsched.kernels.family_detection import find_families
from pmsched.kernels.jit import Flags, Floats, Ints
from pmsched.kernels.plant import LATE_JOBS, TARDINESS

_NEVER = 1 << 40  # in steps; a sum of a few of them does not overflow
_PRIZE_BITS = 30  # a path has under 2^22 jobs, so its value stays below 2^53 and exact


class RoundedPlant:
    """Rounds a plant for one `measure`, of which a schedule with the value `known` exists.

    Attributes
    ----------
    spacing, family
        The ticks in a step, and by job the family as the grids see it. `choose_size` sets them.
    ceiling
        By job, the highest prize that it may have.
    scale
        Costs and prizes on the grids are the measure times this.
    """

    def __init__(self, quick: QuickDatedBounds, measure: int, horizon: float, known: float) -> None:
        self._reduction, self._plant, self._measure = quick.reduction, quick.reduction.plant, measure
        worked = np.array([own_time.at(np.array(horizon)) for own_time in self._reduction.working_time])
        self._spans: Floats = np.maximum(worked - self._plant.kinds["worked"], 0)  # each kind's time to the horizon
        self._least_setups = np.minimum(quick.least.charge, self._spans[:, None])
        self._durations = np.where(quick.least.usable, self._plant.jobs["processing"] + self._least_setups, np.inf)
        self.shortest: Floats = self._durations.min(axis=0)
        self._unavoidable = quick.unavoidable()[measure == LATE_JOBS]
        self.ceiling: Floats = np.maximum(self.cost_at(np.array([horizon]))[:, 0], self._unavoidable)
        self.ceiling = np.minimum(self.ceiling, settings.HIGHEST_PRIZE * known)
        self.scale = 2.0 ** (_PRIZE_BITS - math.frexp(self.ceiling.max())[1])
        self.spacing, self.family = 1.0, self._families()

    def cost_at(self, ends: Floats) -> Floats:
        """By job and end, what it adds to the measure if it ends just after that."""
        jobs = self._plant.jobs[0, :, None]
        late = ends >= jobs["late_after"]
        return np.asarray(jobs["weight"] * np.where(late, ends - jobs["due"] if self._measure == TARDINESS else 1, 0))

    def choose_size(self) -> bool:
        """Take the finest grid that can be searched quickly enough. Return whether there is one."""
        if not self.shortest.any():
            return False
        finest = 0.0 if self._reduction.clock.tick is None else 1.0
        whole = self.family
        for steps_per_job, largest_family, most_work in settings.SIZES:
            # A power of two, by which division is exact.
            self.spacing = max(finest, 2.0 ** math.ceil(math.log2(self._typical_duration() / steps_per_job)))
            self.family = self._split(whole, largest_family)
            work = [self.work(kind) for kind in range(len(self._spans))]
            cells = self._spans.max() / self.spacing * (len(whole) + 2 * self.family.max())
            if sum(work) <= most_work and max(work) <= settings.MOST_WORK_PER_PAUSE and cells <= settings.MOST_CELLS:
                return True
        return False

    def work(self, kind: int) -> int:
        """About how long it takes to find a path on this kind's grid."""
        sizes = np.bincount(self.family[np.isfinite(self._durations[kind])])
        steps, jobs_in_a_row = self._spans[kind] / self.spacing, self._spans[kind] / self._typical_duration()
        within = (steps + settings.STEPS_PER_LOOP * jobs_in_a_row) * (sizes @ (sizes + settings.PAIRS_PER_JOB))
        between = steps * np.count_nonzero(sizes) ** 2
        return int(settings.WORK_PER_JOB_PAIR * within + settings.WORK_PER_FAMILY_PAIR * between)

    def is_on_grid(self) -> Flags:
        """By job, whether it takes a step or more on every machine."""
        return self._in_steps(self.shortest) > 0

    def left_out_cost(self) -> float:
        """What the jobs that are too short for the grid cost at least."""
        return float(self._unavoidable[~self.is_on_grid()].sum())

    def grid(self, kind: int) -> TimeGrid:
        plant, slack = self._plant, self._reduction.clock.slack
        numbers = np.lexsort((plant.jobs[kind]["due"], self.family))
        numbers = numbers[np.isfinite(self._durations[kind, numbers])]
        jobs, least, worked = plant.jobs[kind, numbers], self._least_setups[kind, numbers], plant.kinds[kind]["worked"]
        _, firsts, family = np.unique(self.family[numbers], return_index=True, return_inverse=True)
        # A job's duration includes its least setup. A first job may need less, so the grid begins so much earlier.
        initial = self._in_steps(jobs["initial_setup"] - least)
        head_start = -int(initial.min(initial=0))

        duration = self._in_steps(self._durations[kind, numbers])
        initial = np.minimum.reduceat(initial + head_start, firsts)
        times = plant.setup[plant.kinds[kind]["matrix"]][np.ix_(jobs["row"], jobs["row"])] - least
        setup = self._in_steps(np.maximum(np.minimum.reduceat(np.minimum.reduceat(times, firsts), firsts, axis=1), 0))
        np.fill_diagonal(setup, 0)
        # Leaving a job out must delay no other. So no setup may be longer than a detour by way of another family.
        for detour, shortest in enumerate(np.minimum.reduceat(duration, firsts)):
            setup = np.minimum(setup, setup[:, detour, None] + shortest + setup[detour])
            initial = np.minimum(initial, initial[detour] + shortest + setup[detour])

        steps = np.arange(-head_start, math.floor(self._spans[kind] * (1 + 4 * slack) / self.spacing) + 1)
        clock = self._reduction.working_time[kind].end((worked + np.maximum(steps, 0) * self.spacing) * (1 - slack))
        released = head_start + self._in_steps(np.maximum(jobs["release_worked"] - worked, 0) + jobs["processing"])
        rows = np.zeros(len(numbers), GRID_JOB)
        rows["number"], rows["family"], rows["duration"] = numbers, family, duration
        rows["first_end"], rows["last_end"] = np.maximum(released, initial[family] + duration), len(steps) - 1
        rows["due"], rows["late_after"] = jobs["due"], jobs["late_after"]
        rows["rate" if self._measure == TARDINESS else "fine"] = jobs["weight"] * self.scale
        return TimeGrid(rows[self.is_on_grid()[numbers]], initial, setup, clock)

    def _in_steps(self, ticks: Floats) -> Ints:
        steps = np.clip(ticks / self.spacing, -_NEVER, _NEVER)
        return np.floor(steps - self._reduction.clock.slack * np.abs(steps)).astype(np.int64)

    def _typical_duration(self) -> float:
        return float(np.median(self.shortest[self.shortest > 0]))

    def _families(self) -> Ints:
        """Any grouping is valid, since a grid takes the least setup between two groups. With too many, all are one."""
        instance, family = self._reduction.instance, self._plant.jobs[0]["row"]
        if instance.family is None and (found := find_families(instance, settings.MOST_FAMILIES)) is not None:
            family = found[self._reduction.free]
        used, family = np.unique(family, return_inverse=True)
        return family if len(used) <= settings.MOST_FAMILIES and self._plant.setup.any() else np.zeros_like(family)

    def _split(self, family: Ints, largest: int) -> Ints:
        """Cut each family that has more jobs into parts, in order of due date."""
        order, parts = np.lexsort((self._plant.jobs[0]["due"], family)), np.empty_like(family)
        place = np.arange(len(order)) - np.searchsorted(family[order], family[order])
        parts[order] = np.cumsum(place % largest == 0) - 1
        return parts


def room_for(grids: list[TimeGrid]) -> PathTables:
    """Tables that are large enough for each of the grids."""
    jobs, families, steps = np.max([(len(grid.jobs), len(grid.setup), len(grid.clock)) for grid in grids], axis=0)
    ending, ended, entered = (np.empty((rows, steps)) for rows in (jobs, families, families))
    return PathTables(ending, ended, entered, np.empty(jobs, PROGRESS), np.empty((steps, 2), np.int64))
