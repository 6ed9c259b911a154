"""When a machine works: its shifts and its overtime, less its downtime."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmsched.problem.arguments import Times
from pmsched.problem.errors import InputError
from pmsched.problem.limits import MAX_SPELLS

Intervals = tuple[tuple[float, float], ...]  # (from, to), in order, and no two touch


@dataclass(frozen=True)
class Shifts:
    """The intervals of `work` within a `period`, which repeats from time 0.

    Before the time `listed_until`, the intervals of `listed` take their place: these are shifts by date.
    """

    period: float
    work: Intervals
    listed: Intervals = ()
    listed_until: float = 0.0

    def fields(self) -> dict[str, Any]:
        """An entry of the argument `shifts` of `Instance`, without the keys that it does not need."""
        by_date = {"listed": self.listed, "listed_until": self.listed_until} if self.listed_until else {}
        return {"period": self.period, "work": self.work} | by_date


@dataclass(frozen=True)
class Calendar:
    """A spell is a stretch of working time between two pauses. Without `shifts`, only downtime makes pauses.

    `overtime` is work outside the shifts. Downtime stops that too.
    """

    shifts: Shifts | None = None
    downtime: Intervals = ()
    overtime: Intervals = ()

    def spells(self, until: float) -> Times:
        """The rows (from, to) of the spells up to the time `until`."""
        return gaps(self.pauses(until), until)

    def pauses(self, until: float) -> Times:
        """The rows (from, to) of the pauses up to the time `until`."""
        off = self._between_shifts(until)
        if self.shifts is not None and (end := self.shifts.listed_until):
            off = np.concatenate([gaps(as_rows(self.shifts.listed), end), np.maximum(off, end)])
        if self.overtime:
            off = without(off, as_rows(self.overtime))
        return merged(np.minimum(np.concatenate([off, as_rows(self.downtime)]), until))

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
        shifts = [] if self.shifts is None else list(self.shifts.fields().values())
        return np.concatenate([np.ravel(times) for times in (*shifts, self.downtime, self.overtime)], dtype=np.float64)

    def converted(self, convert: Callable[[Times], Times]) -> "Calendar":
        """The same calendar in another unit."""

        def pairs(intervals: Intervals) -> Intervals:
            return as_tuples(convert(as_rows(intervals)))

        shifts = self.shifts
        if shifts is not None:
            period, listed_until = convert(np.array([shifts.period, shifts.listed_until])).tolist()
            shifts = Shifts(period, pairs(shifts.work), pairs(shifts.listed), listed_until)
        return Calendar(shifts, pairs(self.downtime), pairs(self.overtime))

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


def gaps(intervals: Times, until: float) -> Times:
    """What the `merged` rows (from, to) leave of the time from 0 to `until`."""
    left = np.concatenate([[0.0], np.clip(intervals, 0.0, until).ravel(), [until]]).reshape(-1, 2)
    return left[left[:, 0] < left[:, 1]]


def without(intervals: Times, others: Times) -> Times:
    """The times from 0 that lie in one of the `intervals` and in none of the `others`."""
    until = float(intervals.max(initial=0.0))
    return gaps(merged(np.concatenate([gaps(merged(intervals), until), others])), until)


def as_rows(intervals: Sequence[Sequence[float]]) -> Times:
    return np.array(intervals, dtype=np.float64).reshape(-1, 2)


def as_tuples(intervals: Times) -> Intervals:
    return tuple((begin, end) for begin, end in intervals.tolist())
