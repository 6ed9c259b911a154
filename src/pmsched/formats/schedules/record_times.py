"""The times in the file of a plan with dates: its unit, its start, and when each order runs."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from pmsched.formats.schedules.columns import END_AT, SETUP_AT, START_AT
from pmsched.formats.schedules.dates import (
    Numbers,
    headed,
    in_seconds,
    misfits,
    read_seconds,
)
from pmsched.formats.schedules.record import PlannedOrder
from pmsched.formats.schedules.rows import Placement
from pmsched.problem.dates import UNIT_SECONDS
from pmsched.tables.inspection.notation import with_date_orders
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Findings
from pmsched.tables.values.clock import PlanClock, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.spelling import ORDERS

_MINUTE = 60  # a spreadsheet drops the seconds when it saves a CSV file
Dates = dict[str, dict[int, float]]  # by header and row, in seconds


@dataclass(frozen=True)
class PlanBase:
    """What a plan's times count in, and from."""

    unit: str | None
    plan_start: datetime | None = None


def read_dates(table: Table, starts: Numbers, ends: Numbers, unit: str | None) -> tuple[PlanBase, Dates]:
    """The plan's dates, and its unit and start, which a CSV file shows only by having each time twice."""
    columns = {header: column for header in (SETUP_AT, START_AT, END_AT) for column in headed(table, header)}
    if START_AT not in columns:
        return PlanBase(unit), {}
    readings: list[Dates] = []  # a spreadsheet may have saved them with the day or the month first
    for order in ORDERS:
        found = {header: read_seconds(column, table, PlanBase(unit), order) for header, column in columns.items()}
        if None not in found.values():
            readings.append({header: own or {} for header, own in found.items()})
    units = [unit] if unit in UNIT_SECONDS else ["min", "h", "s", "d"]
    fits = [(_count_misfits(dates, starts, ends, own), own, dates) for dates in readings for own in units]
    best = [(own, dates) for count, own, dates in fits if count == min(fit[0] for fit in fits)]
    best_unit, dates = best[0] if best else (units[0], {})
    if not best or any(other != dates for _, other in best):
        dates = _strictly(table, columns)
    for at, text in enumerate(columns[START_AT].texts):
        if text and at not in dates[START_AT]:
            raise refusal(columns[START_AT], at, "is not a date and time, such as 2027-03-01 14:30.")
    if not dates[START_AT]:
        return PlanBase(unit), {}
    return PlanBase(best_unit, datetime.min + timedelta(seconds=_origin(dates, starts, ends, best_unit))), dates


def _strictly(table: Table, columns: Mapping[str, Column]) -> Dates:
    """As the input's dates are read: by --date-order, or with an error that names the cell."""
    clock = PlanClock(None, None, table.options, Findings())
    return {
        header: {at: in_seconds(moment) for at, moment in clock.dates(column, day_end=False).items()}
        for header, column in zip(columns, with_date_orders(list(columns.values())), strict=True)
    }


def _twice_written(dates: Dates, starts: Numbers, ends: Numbers, unit: str) -> tuple[dict[int, float], Numbers]:
    """The starts and then the ends, in seconds: as dates, and as times from the plan's start."""
    moments = dates[START_AT] | {len(starts) + at: moment for at, moment in dates.get(END_AT, {}).items()}
    return moments, [None if time is None else time * UNIT_SECONDS[unit] for time in (*starts, *ends)]


def _count_misfits(dates: Dates, starts: Numbers, ends: Numbers, unit: str) -> int:
    return len(misfits(*_twice_written(dates, starts, ends, unit), None)[1])


def _origin(dates: Dates, starts: Numbers, ends: Numbers, unit: str) -> float:
    moments, times = _twice_written(dates, starts, ends, unit)
    origins = [moment - time for at, moment in moments.items() if (time := times[at]) is not None and time < moment]
    if not origins:
        return min(moment for own in dates.values() for moment in own.values())
    usual = statistics.median_low(origins)
    near = [origin for origin in origins if abs(origin - usual) < _MINUTE]
    # Dates are rounded to the second. If they are further off than that, their seconds have been cut.
    if max(near) - min(near) > 1.01 and not any(moment % _MINUTE for moment in moments.values()):
        return math.ceil((usual - 0.501) / _MINUTE) * _MINUTE
    return round(usual)


class RowTimes:
    """Each row's times as they were written. A start that was typed over ours gives the order, and no time."""

    def __init__(
        self,
        base: PlanBase,
        dates: Dates,
        setups: Numbers,
        starts: Numbers,
        ends: Numbers,
        typed: Numbers,
    ) -> None:
        self.minute = _MINUTE / UNIT_SECONDS.get(base.unit or "", _MINUTE)
        origin = 0.0 if base.plan_start is None else in_seconds(base.plan_start)

        def dated(header: str) -> list[float | None]:
            own = dates.get(header, {})
            return [(own[at] - origin) / _MINUTE * self.minute if at in own else None for at in range(len(starts))]

        self.setups, self.setup_starts = setups, dated(SETUP_AT)
        self.ends = [date if end is None else end for end, date in zip(ends, dated(END_AT), strict=True)]
        self.starts: list[float | None] = []
        self._untouched = None not in starts
        for start, date, preferred in zip(starts, dated(START_AT), typed, strict=True):
            differ = start is not None and date is not None and abs(start - date) >= self.minute
            self._untouched &= not differ
            self.starts.append(date if start is None or (differ and preferred == start) else start)

    def setup_start(self, order: PlannedOrder, before: Sequence[PlannedOrder]) -> float | None:
        """It is written only as a date, which is less exact than the end of the order before."""
        if not order.setup or order.start is None:
            return order.start
        begun = order.start - order.setup if order.setup_start is None else order.setup_start
        free = before[0].end if before else 0.0
        return free if free is not None and abs(begun - free) < self.minute else begun

    def machine(self, row: Placement) -> str:
        return loose(row.machine)

    def times_are_untouched(self, rows: Sequence[Placement]) -> bool:
        return self._untouched

    def outcome(self, rows: Sequence[Placement]) -> str:
        return "the other order"
