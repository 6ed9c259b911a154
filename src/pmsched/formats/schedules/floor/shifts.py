"""Dividing a line's time into shifts, as people count them. Times are seconds from the plan's start.

A calendar knows only when the line works. So a short pause is taken for a break within a shift, shifts that touch are
parted at the handovers that the input gave, and work around the clock without any is parted at midnight.
"""

import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from pmsched.problem import Calendar

_HOUR, _DAY, _WEEK = 3600, 86_400, 604_800
_LONGEST_BREAK, _LONGEST_WITH_BREAKS = 2 * _HOUR, 12.5 * _HOUR

ShiftStart = timedelta | datetime  # when a shift begins: each week, from Monday 00:00; or once


class Shift(NamedTuple):
    begin: float
    end: float


def shifts_until(
    calendar: Calendar, unit: int, start: datetime, until: float, handovers: Sequence[ShiftStart]
) -> list[Shift]:
    """Those that begin by then, whatever the downtime. `unit` is the calendar's, in seconds."""
    reach = round(until) + 2 * _DAY
    spells = (replace(calendar, downtime=()).spells(reach / unit) * unit).tolist()
    since_monday = round((start - datetime.min).total_seconds()) % _WEEK  # the first day of all was a Monday
    cuts = sorted(set(_handover_times(handovers, start, since_monday, reach)))
    shifts: list[Shift] = []
    for first, last in spells:
        within = cuts[bisect.bisect_left(cuts, first + 1) : bisect.bisect_right(cuts, last - 1)]
        for begin, end in pairwise([first, *within, last]):
            if round(end - begin) > _DAY:
                midnights = range(round(begin) + _DAY - (since_monday + round(begin)) % _DAY, round(end), _DAY)
                shifts += map(Shift._make, pairwise([begin, *midnights, end]))
            elif begin == first and shifts and _is_break(shifts[-1], begin, end):
                shifts[-1] = Shift(shifts[-1].begin, end)
            else:
                shifts.append(Shift(begin, end))
    return [shift for shift in shifts if shift.begin < until] or shifts[:1]


def _is_break(before: Shift, begin: float, end: float) -> bool:
    return round(begin - before.end) <= _LONGEST_BREAK and round(end - before.begin) <= _LONGEST_WITH_BREAKS


def _handover_times(handovers: Sequence[ShiftStart], start: datetime, since_monday: int, until: int) -> Iterator[int]:
    for handover in handovers:
        if isinstance(handover, datetime):
            yield round((handover - start).total_seconds())
        else:
            yield from range((round(handover.total_seconds()) - since_monday) % _WEEK, until, _WEEK)
