"""The plant rounded down to a grid of time, with a `TimeGrid` for each kind of machine.

Every schedule fits the grids and costs no more there, but for two kinds of job. One that is shorter than a step is
left out, and is charged what it cannot avoid. One that ends after the horizon costs at least its `ceiling`.
"""

import math

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed import settings
from pmsched.bounds.time_indexed.time_grid import GRID_JOB, TimeGrid
from pmsched.kernels.family_detection import find_families
from pmsched.kernels.jit import Floats, Floats2, Ints
from pmsched.kernels.plant import LATE_JOBS, TARDINESS

_NEVER = 1 << 40  # in steps; a sum of a few of them does not overflow
_PRIZE_BITS = 30  # a path has under 2^22 jobs, so its value stays below 2^53 and exact


class RoundedPlant:
    """Rounds a `plant` for a `measure`, of which the value `known` has been reached. Call `choose_size` first.

    Attributes
    ----------
    spacing, family
        The ticks in a step, and by job the family as the grids see it.
    shortest, ceiling
        By job, its least duration with its least setup, and the highest prize that it may have.
    left_out_cost
        What the jobs that are shorter than a step cost at least.
    scale
        Costs and prizes on the grids are the measure times this.
    """

    def __init__(self, quick: QuickDatedBounds, measure: int, horizon: float, known: float) -> None:
        self._reduction, self.plant, self.measure = quick.reduction, quick.reduction.plant, measure
        worked = np.array([own_time.at(np.array(horizon)) for own_time in self._reduction.working_time])
        self._spans: Floats = np.maximum(worked - self.plant.kinds["worked"], 0)  # each kind's time to the horizon
        self._least_setups = np.minimum(quick.least.charge, self._spans[:, None])
        self._durations = np.where(quick.least.usable, self.plant.jobs["processing"] + self._least_setups, np.inf)
        self.shortest: Floats = self._durations.min(axis=0)
        self._unavoidable = quick.unavoidable()[measure == LATE_JOBS]
        beyond = np.maximum(self.costs_after(np.array([horizon]))[:, 0], self._unavoidable)
        self.ceiling: Floats = np.minimum(beyond, settings.HIGHEST_PRIZE * known)
        self.scale = 2.0 ** (_PRIZE_BITS - math.frexp(self.ceiling.max())[1])
        self.spacing, self.family, self.left_out_cost = 1.0, self._families(), 0.0

    def costs_after(self, ticks: Floats) -> Floats2:
        """By job and tick, the least that it adds to the measure if it ends after that."""
        jobs = self.plant.jobs[0, :, None]
        lateness = ticks - jobs["due"] if self.measure == TARDINESS else 1
        return np.asarray(jobs["weight"] * np.where(ticks >= jobs["late_after"], lateness, 0))

    def choose_size(self, seconds: float) -> bool:
        """Take the finest grid that can be searched quickly enough. Return whether it pays in a run of this length."""
        finest, whole = 0.0 if self._reduction.clock.tick is None else 1.0, self.family
        for steps_per_job, largest_family, most_work in settings.SIZES if self.shortest.any() else ():
            # A power of two, by which division is exact.
            self.spacing = max(finest, 2.0 ** math.ceil(math.log2(self._typical_duration() / steps_per_job)))
            self.family = self._split(whole, largest_family)
            cells = self._spans.max() / self.spacing * (len(whole) + 2 * self.family.max())
            work = sum(map(self._work, range(len(self._spans))))
            if work <= most_work and cells <= settings.MOST_CELLS:
                left_out = self._in_steps(self.shortest) == 0
                self.ceiling[left_out], self.left_out_cost = 0, float(self._unavoidable[left_out].sum())
                return bool(self.ceiling.any()) and work <= settings.ROUND_PER_SECOND * seconds
        return False

    def grid(self, kind: int) -> TimeGrid:
        """The jobs that this kind of machine can run and that can earn a prize, and its setups and clock."""
        plant, slack = self.plant, self._reduction.clock.slack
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

        steps = np.arange(-head_start, math.floor(self._spans[kind] / self.spacing) + 2)  # one spare, for rounding
        clock = self._reduction.working_time[kind].end((worked + np.maximum(steps, 0) * self.spacing) * (1 - slack))
        released = head_start + self._in_steps(np.maximum(jobs["release_worked"] - worked, 0) + jobs["processing"])
        rows = np.zeros(len(numbers), GRID_JOB)
        rows["number"], rows["family"], rows["duration"] = numbers, family, duration
        rows["first_end"], rows["last_end"] = np.maximum(released, initial[family] + duration), len(steps) - 1
        rows["due"], rows["late_after"] = jobs["due"], jobs["late_after"]
        rows["rate" if self.measure == TARDINESS else "fine"] = jobs["weight"] * self.scale
        return TimeGrid(rows[self.ceiling[numbers] > 0], initial, setup, clock)

    def _in_steps(self, ticks: Floats) -> Ints:
        """Rounded down, and by more than any rounding error in the ticks."""
        steps = np.clip(ticks / self.spacing, -_NEVER, _NEVER)
        whole: Ints = np.floor(steps - self._reduction.clock.slack * np.abs(steps)).astype(np.int64)
        return whole

    def _typical_duration(self) -> float:
        return float(np.median(self.shortest[self.shortest > 0]))

    def _families(self) -> Ints:
        """Any grouping is valid, since a grid takes the least setup between two groups. With too many, all are one."""
        instance, family = self._reduction.instance, self.plant.jobs[0]["row"]
        if not self.plant.setup.any():
            return np.zeros(len(family), np.int64)
        if instance.family is None and (found := find_families(instance, settings.MOST_FAMILIES)) is not None:
            family = found[self._reduction.free]
        used, family = np.unique(family, return_inverse=True)
        return family if len(used) <= settings.MOST_FAMILIES else np.zeros_like(family)

    def _split(self, family: Ints, largest: int) -> Ints:
        """Cut each family that has more jobs into parts, in order of due date."""
        order, parts = np.lexsort((self.plant.jobs[0]["due"], family)), np.empty_like(family)
        place = np.arange(len(order)) - np.searchsorted(family[order], family[order])
        parts[order] = np.cumsum(place % largest == 0) - 1
        return parts

    def _work(self, kind: int) -> float:
        """About how long it takes to find a path on this kind's grid, fitted to plants and to the public sets."""
        sizes = np.bincount(self.family[np.isfinite(self._durations[kind])])
        steps, jobs_in_a_row = self._spans[kind] / self.spacing, self._spans[kind] / self._typical_duration()
        # Each pair of a family has a loop about once per job, and starting a loop costs as much as 50 steps of it.
        within_families = 0.06 * (steps + 50 * jobs_in_a_row) * (sizes @ (sizes + 5))
        return float(within_families + 0.15 * steps * np.count_nonzero(sizes) ** 2)
