"""The dates in a schedule's table: a hand-made plan's starts, or a start that was typed over ours."""

import contextlib
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, Protocol

from pmsched.formats.schedules.columns import SETUP_AT, START_AT
from pmsched.formats.schedules.rows import Placement
from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.notation import with_date_orders
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Findings
from pmsched.tables.options import TableOptions
from pmsched.tables.units import SECONDS
from pmsched.tables.values.clock import PlanClock, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.spelling import ORDERS

Numbers = Sequence[float | None]
_MINUTE = 60  # a spreadsheet drops the seconds when it saves a CSV file


class TimeBase(Protocol):
    """What a file's times count in and from: an instance, or a plan's own."""

    @property
    def unit(self) -> str | None: ...

    @property
    def plan_start(self) -> datetime | None: ...


def order_of_dates(table: Table, base: TimeBase) -> Numbers | None:
    """Starts that are dates give the order, though not times from zero."""
    for column in [*table.candidates("start"), *headed(table, START_AT)][:1]:
        with contextlib.suppress(ValueError):  # these may have a zone
            moments = [datetime.fromisoformat(text).replace(tzinfo=None) for text in column.texts]
            table.use(column, "position")
            return [in_seconds(moment) for moment in moments]
        readings = [read_seconds(column, table, base, order) for order in ORDERS]
        if None in readings or len({tuple(sorted(own, key=own.__getitem__)) for own in readings if own}) > 1:
            clock = PlanClock(base.plan_start, None, table.options, Findings())
            dates = clock.dates(with_date_orders([column], base.plan_start)[0], day_end=False)
            readings = [{at: in_seconds(moment) for at, moment in dates.items()}]
        if seconds := readings[0]:
            table.use(column, "position")
            return [seconds.get(at) for at in range(len(table.rows))]
    return None


def with_typed_dates(table: Table, base: TimeBase, starts: Numbers, ends: Numbers) -> Numbers:
    """Our files have each start twice. Where the two differ, the one that has left the job's old place was typed."""
    columns = [*headed(table, START_AT), *headed(table, SETUP_AT)]
    if len(columns) != 2 or base.unit not in SECONDS:
        return starts
    unit = SECONDS[base.unit]
    known = None if base.plan_start is None else in_seconds(base.plan_start)
    readings = []
    for order in ORDERS:  # a spreadsheet may have saved the dates in its own order
        dates = read_seconds(columns[0], table, base, order) or {}
        origin, changed = misfits(dates, [None if start is None else start * unit for start in starts], known)
        if not changed:
            return starts
        readings.append((len(changed), order, dates, origin, changed))
    _, order, dates, origin, changed = min(readings)
    if not dates:
        clock = PlanClock(base.plan_start, None, table.options, Findings())
        clock.dates(with_date_orders(columns, base.plan_start)[0], day_end=False)  # names the faulty one
    setups, merged = read_seconds(columns[1], table, base, order) or {}, list(starts)
    for at in changed:
        start, end = starts[at], ends[at]
        if at not in dates:
            if columns[0].texts[at]:
                raise refusal(columns[0], at, "is not a date and time, such as 2027-03-01 14:30.")
        elif start is None or (
            end is not None and start <= end and origin + start * unit > setups.get(at, 0) - _MINUTE
        ):
            merged[at] = (dates[at] - origin) / unit
    return merged


def with_json_dates(
    rows: list[Placement], entries: Sequence[Mapping[str, Any]], name: str, base: TimeBase, options: TableOptions
) -> list[Placement]:
    """The dates in the `entries` of a JSON schedule count as they do in a table."""
    headers = [key for key in (START_AT, SETUP_AT) if any(entry.get(key) is not None for entry in entries)]
    if START_AT not in headers:
        return rows
    grid = JsonEntries(name, [tuple(str(entry.get(key) or "") for key in headers) for entry in entries])
    every = range(len(entries))
    columns = [Column(grid, at, parse_header(key), every) for at, key in enumerate(headers)]
    table = Table(grid, columns, every, {"start": ()}, options)
    if all(row.start is None for row in rows):
        positions = order_of_dates(table, base) or [None] * len(rows)
        return [replace(row, position=position) for row, position in zip(rows, positions, strict=True)]
    starts = with_typed_dates(table, base, [row.start for row in rows], [row.end for row in rows])
    return [replace(row, start=start) for row, start in zip(rows, starts, strict=True)]


class JsonEntries(Grid):
    """The "schedule" of a JSON file, a row for each entry."""

    def where(self, row: int, column: int) -> str:
        return f"{self.name}, schedule[{row}]"


def misfits(dates: dict[int, float], starts: Numbers, plan_start: float | None) -> tuple[float, list[int]]:
    """The file's own time 0, which may be an earlier plan's, and the rows whose date is not their start."""
    origins = {at: date - start for at, date in dates.items() if (start := starts[at]) is not None}
    origin = statistics.median_low(origins.values() or [plan_start or 0])
    if plan_start is not None and any(abs(own - plan_start) < _MINUTE for own in origins.values()):
        origin = plan_start
    return origin, [at for at in range(len(starts)) if at not in origins or abs(origins[at] - origin) >= _MINUTE]


def headed(table: Table, header: str) -> list[Column]:
    """The column under one of our headers, though it be retyped as "Start at"."""
    return [column for column in table.columns if column.label.lower().replace(" ", "_") == header][:1]


def read_seconds(column: Column, table: Table, base: TimeBase, order: str) -> dict[int, float] | None:
    """The cells that are dates, in seconds; None if that order does not fit."""
    clock = PlanClock(base.plan_start, None, replace(table.options, date_order=order), Findings())
    try:
        return {at: in_seconds(moment) for at, moment in clock.dates(column, day_end=False).items()}
    except InputError:
        return None


def in_seconds(moment: datetime) -> float:
    return (moment - datetime.min).total_seconds()
