"""When a machine works: its shifts, less its downtime."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmsched.problem.arguments import Times
from pmsched.problem.errors import InputError
from pmsched.problem.limits import MAX_SPELLS

Intervals = tuple[tuple[float, float], ...]  # (from, to), in order, and no two touch


@dataclass(frozen=True)
class Shifts:
    """The intervals of `work` within a `period`, which repeats from time 0."""

    period: float
    work: Intervals


@dataclass(frozen=True)
class Calendar:
    """A spell is a stretch of working time between two pauses. Without `shifts`, only downtime makes pauses."""

    shifts: Shifts | None = None
    downtime: Intervals = ()

    def spells(self, until: float) -> Times:
        """The rows (from, to) of the spells up to the time `until`."""
        pauses = self.pauses(until)
        spells = np.concatenate([[0.0], pauses.ravel(), [until]]).reshape(-1, 2)
        return spells[spells[:, 0] < spells[:, 1]]

    def pauses(self, until: float) -> Times:
        """The rows (from, to) of the pauses up to the time `until`."""
        pauses = np.concatenate([self._between_shifts(until), np.reshape(self.downtime, (-1, 2))])
        return merged(np.minimum(pauses, until))

    def spells_for(self, work: float, after: float) -> Times:
        """The spells from time 0, so many that they hold more than `work` after the time `after`."""
        share = 1.0 if self.shifts is None else sum(b - a for a, b in self.shifts.work) / self.shifts.period
        extra = work / share * 1.001 + (1.0 if self.shifts is None else self.shifts.period) + after * 1e-9
        while True:
            spells = self.spells(math.ceil(after + extra))
            if np.diff(np.maximum(spells, after)).sum() > work:
                return spells
            extra *= 1.5

    def times(self) -> Times:
        """Every time that defines it."""
        shifts = [] if self.shifts is None else [self.shifts.period, *np.ravel(self.shifts.work)]
        return np.array([*shifts, *np.ravel(self.downtime)], dtype=np.float64)

    def converted(self, convert: Callable[[Times], Times]) -> "Calendar":
        """The same calendar in another unit."""
        shifts = self.shifts
        if shifts is not None:
            shifts = Shifts(float(convert(np.array(shifts.period))), as_tuples(convert(np.array(shifts.work))))
        return Calendar(shifts, as_tuples(convert(np.reshape(self.downtime, (-1, 2)))))

    def _between_shifts(self, until: float) -> Times:
        if self.shifts is None or self.shifts.work == ((0, self.shifts.period),):
            return np.empty((0, 2))
        period, work = self.shifts.period, np.array(self.shifts.work)
        turns = math.floor(until / period) + 1
        if turns * len(work) > MAX_SPELLS:
            raise InputError(too_many_spells(turns * len(work)))
        edges = np.arange(turns)[:, None] * period + work.ravel()
        if work[-1, 1] == period:  # the very number with which the next turn begins, whatever the rounding
            edges[:, -1] = np.arange(1, turns + 1) * period
        return np.concatenate([[0.0], edges.ravel(), [turns * period]]).reshape(-1, 2)


def too_many_spells(count: int) -> str:
    return (
        f"The longest possible plan would span {count:,} shifts, over the limit of {MAX_SPELLS:,}. "
        "Check that the shifts, the releases and the durations have the same unit."
    )


def merged(intervals: Times) -> Times:
    """The union of the rows (from, to), in order, without empty ones."""
    intervals = intervals[intervals[:, 0] < intervals[:, 1]]
    if not len(intervals):
        return intervals
    intervals = intervals[np.argsort(intervals[:, 0], kind="stable")]
    reach = np.maximum.accumulate(intervals[:, 1])
    apart = intervals[1:, 0] > reach[:-1]
    return np.column_stack([intervals[np.append(True, apart), 0], reach[np.append(apart, True)]])


def as_tuples(intervals: Times) -> Intervals:
    return tuple((begin, end) for begin, end in intervals.tolist())
