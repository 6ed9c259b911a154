"""Adding up one machine's entries. Times are seconds on the wall clock, as in `entries`."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pmsched.problem.calendars import as_rows, merged, without
from pmsched.tables.building.calendars.entries import DAY_SECONDS, WEEK_SECONDS, CalendarEntry
from pmsched.tables.units import Floats

_WHOLE_WEEK, _NEVER = as_rows([(0, WEEK_SECONDS)]), as_rows([])


class MachineHours(NamedTuple):
    """`week` counts from a Monday. Up to `until`, if that is not None, `listed` takes its place.

    `cancelled` are weekly hours that a date leaves out. Unlike `stops`, they give way to overtime.
    """

    week: Floats
    listed: Floats = _NEVER
    until: float | None = None
    overtime: Floats = _NEVER
    stops: Floats = _NEVER
    cancelled: Floats = _NEVER

    def as_shifts(self, start: float, unit: int) -> dict[str, Any] | None:
        """The entry of the argument `shifts` of `Instance`, for a plan from `start` in a `unit` of so many seconds."""
        work = in_one_week(self.week - start)
        is_listed = self.until is not None and self.until > start
        if not is_listed and np.array_equal(work, _WHOLE_WEEK):
            return None
        shifts = {"period": WEEK_SECONDS / unit, "work": (work / unit).tolist()}
        if self.until is not None and is_listed:
            listed = merged(np.maximum(self.listed - start, 0.0))
            shifts |= {"listed": (listed / unit).tolist(), "listed_until": (self.until - start) / unit}
        return shifts


def add_up(entries: Sequence[CalendarEntry], end_of_list: float) -> MachineHours:
    """Beside weekly shifts, a date's hours replace that day's. Without them, a date that is not listed is off."""
    weekly = [entry for entry in entries if entry.is_weekly]
    dated = [entry for entry in entries if not entry.is_weekly]
    pauses = in_one_week(_spans(weekly, "break", "stop"))
    has_week = any(entry.effect == "work" for entry in weekly)
    week = in_one_week(_spans(weekly, "work", "overtime") if has_week else _WHOLE_WEEK)
    week = without(week, pauses) if len(pauses) else week
    if not dated:
        return MachineHours(week)

    work, breaks = _spans(dated, "work"), _spans(dated, "break")
    work = without(work, np.concatenate([breaks, _repeated(pauses, work)]))
    overtime, stops = _spans(dated, "overtime"), _spans(dated, "stop")
    if not has_week and any(entry.effect == "work" for entry in dated):
        until = max(end_of_list, work.max(initial=0.0))
        extra = in_one_week(_spans(weekly, "overtime"))
        work = merged(np.concatenate([work, np.minimum(_repeated(extra, work), until)]))
        return MachineHours(last_week(work, until), work, until, overtime, stops)

    changed = {entry.day for entry in dated if entry.effect == "work" and entry.spans is not None}
    # A night shift belongs to the day on which it begins, so only the hours of the listed days themselves give way.
    by_weekday = [_spans([e for e in weekly if e.day == day], "work", "overtime") for day in range(7)]

    def on(some_days: Iterable[int]) -> Floats:
        return np.concatenate([_NEVER, *(by_weekday[d % 7] + (d - d % 7) * DAY_SECONDS for d in some_days)])

    beside = {day + step for day in changed for step in (-1, 1)} - changed
    lost = without(on(changed), np.concatenate([on(beside), work]))
    cancelled = np.concatenate([without(lost, _repeated(pauses, lost)), breaks])
    gained = without(work, _repeated(week, work))
    return MachineHours(week, _NEVER, None, np.concatenate([overtime, gained]), stops, cancelled)


def last_week(work: Floats, until: float) -> Floats:
    """The hours of the seven days before `until`, or else of the last seven that have any."""
    end = until if work.max(initial=0.0) > until - WEEK_SECONDS else work.max(initial=0.0)
    return in_one_week(merged(np.clip(work, end - WEEK_SECONDS, end)))


def in_one_week(spans: Floats) -> Floats:
    """Spans of up to a week each, which may lie in any week, within the first."""
    spans = spans - spans[:, :1] // WEEK_SECONDS * WEEK_SECONDS
    return merged(np.clip(np.concatenate([spans, spans - WEEK_SECONDS]), 0.0, WEEK_SECONDS))


def _repeated(week: Floats, over: Floats) -> Floats:
    """The spans of a week, in each week that the spans `over` touch."""
    weeks = {turn for begin, end in (over // WEEK_SECONDS).tolist() for turn in range(int(begin), int(end) + 1)}
    return np.concatenate([_NEVER, *(week + turn * WEEK_SECONDS for turn in weeks)])


def _spans(entries: Iterable[CalendarEntry], *effects: str) -> Floats:
    return as_rows([span for entry in entries if entry.effect in effects for span in entry.spans or ()])
