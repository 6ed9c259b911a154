"""Counting time so that "ends with the shift" and "ends on the due date" are decided rightly.

In floating point 0.1 + 0.2 is after 0.3. So times are counted in ticks, the step that all of them are multiples of,
and sums are exact. Where there is no such step, a tick is the user's unit, and an overrun within `SLACK` is forgiven.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pmsched.problem.arguments import Times
from pmsched.problem.calendars import Calendar, too_many_spells
from pmsched.problem.errors import InputError
from pmsched.problem.grain import find_grain
from pmsched.problem.limits import MAX_SPELLS

SLACK = 2.0**-42  # as a share of the time on the clock
NOISE = 2.0**-45  # the share of a sum by which rounding can set it apart from an equal one
MAX_EXACT = 2.0**53  # floating point holds every whole number below this
_MAX_TICKS = 2.0**52


class WorkingTime:
    """A machine's own time, which stands still in its pauses. All is in ticks.

    Spell s is over when the machine has worked for `worked[s]`, and within it the clock is `paused[s]` ahead.
    Spell 0 is empty, so that no work ends at time 0.
    """

    def __init__(self, spells: Times, slack: float) -> None:
        self.begins, self.ends = np.vstack([[0.0, 0.0], spells]).T.copy()
        self.worked = np.cumsum(self.ends - self.begins)
        self.paused = np.cumsum(self.begins - np.append(0.0, self.ends[:-1]))  # the last spell may be huge
        self.worked_with_slack = self.worked + slack * self.ends
        self._worked_less_slack = self.worked - slack * self.ends

    def at(self, clock: Times) -> Times:
        """The working time that has passed when the clock shows this."""
        spell = np.searchsorted(self.begins, clock, side="right") - 1
        return np.asarray(np.minimum(clock - self.paused[spell], self.worked[spell]))

    def end(self, worked: Times) -> Times:
        """The clock when so much work is done: before a pause, if it fills a spell."""
        return np.asarray(worked + self.paused[np.searchsorted(self.worked_with_slack[:-1], worked)])

    def start(self, worked: Times) -> Times:
        """The clock when work goes on after so much: after the pause, if it fills a spell."""
        return np.asarray(worked + self.paused[np.searchsorted(self._worked_less_slack[:-1], worked, side="right")])


class Clock:
    """An instance's dates in ticks, its weights in whole steps, and each machine's `working_time`."""

    def __init__(
        self,
        durations: Sequence[Times],
        horizon: float,
        release: Times,
        due: Times,
        weight: Times,
        calendars: Sequence[Calendar],
    ) -> None:
        distinct = list(dict.fromkeys(calendars))
        self.tick = find_grain([*durations, release, np.abs(due), *(calendar.times() for calendar in distinct)])
        if self.tick is not None and horizon / self.tick > _MAX_TICKS:
            self.tick = None
        spells = self._spells(distinct, horizon, release)
        if self.tick is not None and max(rows[-1, 1] for rows in spells) > _MAX_TICKS:
            self.tick = None
            spells = self._spells(distinct, horizon, release)
        self.slack = SLACK if self.tick is None else 0.0
        self.release, self.due = self.ticks(release), self.ticks(due)
        self.late_after = self.due + SLACK * np.abs(self.due) if self.tick is None else self.due
        self.latest_end = float(max(rows[-1, 1] for rows in spells))  # no schedule goes on after it
        self.latest_due = float(self.due.max(where=self.due < self.latest_end, initial=0.0))  # that can be missed
        self.weight_step = find_grain([weight])
        self.weight = _count(weight, self.weight_step)
        by_calendar = {calendar: WorkingTime(rows, self.slack) for calendar, rows in zip(distinct, spells, strict=True)}
        self.working_time = tuple(by_calendar[calendar] for calendar in calendars)

    def ticks(self, times: Times) -> Times:
        return _count(times, self.tick)

    def times(self, ticks: Times) -> Times:
        """Back in the user's unit."""
        return ticks if self.tick is None else ticks * self.tick.numerator / self.tick.denominator

    def step(self, measure: str) -> Fraction:
        """What 1 of a measure is worth when it is counted in ticks and steps of weight."""
        tick, weight = self.tick or Fraction(1), self.weight_step or Fraction(1)
        return {"tardiness": tick * weight, "late-jobs": weight, "changes": Fraction(1)}.get(measure, tick)

    def has_step(self, measure: str) -> bool:
        """Whether the measure is always a whole number of its `step`."""
        has_tick, has_weight_step = self.tick is not None, self.weight_step is not None
        by_measure = {"tardiness": has_tick and has_weight_step, "late-jobs": has_weight_step, "changes": True}
        return by_measure.get(measure, has_tick)

    def is_whole(self, measure: str) -> bool:
        """Whether the measure has a step, and is always so few of them that floating point counts them exactly."""
        greatest = self.lateness_counts(self.lateness(np.full(len(self.due), self.latest_end)))
        return self.has_step(measure) and greatest.get(measure, 0) < MAX_EXACT

    def lateness(self, ends: Times) -> Times:
        """By job, the ticks by which it misses its due date if it has this end."""
        return np.where(ends > self.late_after, ends - self.due, 0.0)

    def lateness_counts(self, lateness: Times) -> dict[str, Fraction]:
        """The tardiness and the late jobs, each in its `step`. They are exact if the measure has a step."""
        weights, lateness = self.weight[lateness > 0], lateness[lateness > 0]
        counts = {}
        for measure, factors in ("tardiness", lateness), ("late-jobs", np.ones(len(weights))):
            counts[measure] = Fraction(math.fsum(weights * factors))
            if counts[measure] >= MAX_EXACT and self.has_step(measure):
                counts[measure] = Fraction(sum(int(a) * int(b) for a, b in zip(weights, factors, strict=True)))
        return counts

    def value(self, measure: str, count: float | Fraction) -> float:
        """A measure that was counted in its `step`, in the user's unit."""
        return float(Fraction(count) * self.step(measure))

    def _spells(self, calendars: Sequence[Calendar], horizon: float, release: Times) -> list[Times]:
        work, after = math.ceil(self.ticks(np.array(horizon))), float(self.ticks(release).max())
        spells, count = [], 0
        for calendar in calendars:
            spells.append(calendar.converted(self.ticks).spells_for(work, after))
            if (count := count + len(spells[-1])) > MAX_SPELLS:
                raise InputError(too_many_spells(count))
        return spells


def _count(values: Times, step: Fraction | None) -> Times:
    if step is None:
        return values
    counts = np.asarray(values / float(step))
    return np.rint(counts, out=counts)  # in place, since the setups may fill half the memory
