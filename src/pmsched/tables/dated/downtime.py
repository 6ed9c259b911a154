"""When machines stand still: the tables of maintenance and holidays, and the machines' "Available from"."""

from collections.abc import Iterator

import numpy as np

from pmsched.formats.display import counted
from pmsched.problem import InputError
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.dated import words
from pmsched.tables.dated.calendar_rows import describe, machines_by_row
from pmsched.tables.dated.headers import calendar_table, matching, only
from pmsched.tables.inspection import words as common
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Floats
from pmsched.tables.values.clock import PlanClock, has_only_hours, is_padded, looks_like_date, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times
from pmsched.tables.values.spelling import DAY

Stop = tuple[int, float, float]  # machine, from, to


def available_column(machines: Machines) -> Column | None:
    if (table := machines.table) is None:
        return None
    free = [column for column in table.columns if column not in table.used]
    if "available" not in table.options.columns:
        free = list(filter(_says_when, free))
    return only(matching(free, "available", words.AVAILABLE, table.options), "available")


def _says_when(column: Column) -> bool:
    """A bare "Available" may stand above yes and no, or above hours a day."""
    if any(map(looks_like_date, column.texts)):
        return True
    return column.header.tier([words.BARE_AVAILABLE]) is None and any(text[:1].isdigit() for text in column.texts)


def until_available(machines: Machines, clock: PlanClock) -> Iterator[Stop]:
    if machines.table and (column := available_column(machines)):
        machines.texts(machines.table.use(column, "available"))  # refuses two entries for one machine
        times = np.fmax(clock.times(column, "release", day_end=False), 0)
        yield from ((machine, 0.0, float(times[list(rows)].max())) for machine, rows in enumerate(machines.rows))


def downtime_table(grid: Grid, options: TableOptions) -> Table | None:
    """A list of holidays may do without a header."""
    if grid.filled and looks_like_date(grid.text(grid.filled[0], 0)):
        width = max(len(grid.rows[row]) for row in grid.filled)
        columns = [Column(grid, at, parse_header("" if at else "Date"), grid.filled) for at in range(width)]
        return Table(grid, columns, grid.filled, {"machine": ()}, options)
    return calendar_table(grid, options)


def read_downtime(grid: Grid, machines: Machines, clock: PlanClock, notes: list[str]) -> Iterator[Stop]:
    table = downtime_table(grid, clock.options)
    if table is None:
        raise InputError(f"{grid.name} needs the headers Machine, From and To; for whole days, Date is enough.")
    if not table.rows:
        return
    first, begins, ends = _spans(table, clock)
    for at, owners in enumerate(machines_by_row(table, machines)):
        if np.isnan(begins[at]):
            raise InputError(f"{first.where(at)}: the stop has no beginning.")
        if np.isnan(ends[at]):
            raise refusal(first, at, "begins a stop that has no end. Give it one.")
        if ends[at] < begins[at]:
            raise refusal(first, at, "begins a stop that ends before it.")
        yield from ((machine, max(float(begins[at]), 0.0), float(ends[at])) for machine in owners)
    notes += describe(table, counted(len(table.rows), "stop"))


def _spans(table: Table, clock: PlanClock) -> tuple[Column, Floats, Floats]:
    """The column of the beginnings, and each row's times. A day and its time may stand in two columns."""
    day, hour = _side(table, "from", words.FROM)
    last_day, last_hour = _side(table, "to", words.TO)
    if day is None:
        dates = [
            c for c in matching(table.columns, "date", words.DATE, table.options) if any(map(looks_like_date, c.texts))
        ]
        if (day := only(dates, "from")) is None:
            raise InputError(f"{table.grid.name} has no column From or Date with the day of each stop.")
        table.use(day, "from")
    elif not any(map(looks_like_date, day.texts)):
        for other in (other for other in table.unused() if any(map(looks_like_date, other.texts))):
            raise refusal(day, 0, f"stands beside the dates in {other.label!r}. Write times of day as in 08:00.")
    clock.survey(day, last_day)
    begins = clock.times(day, "release", day_end=False, hours=hour)
    ends = np.full(len(begins), np.nan)
    if last_day is not None:
        is_midnight = is_padded(last_day) and not is_padded(day)
        ends = clock.times(last_day, "release", day_end=not is_midnight, hours=last_hour)
    elif last_hour is not None:
        ends = clock.times(day, "release", day_end=True, hours=last_hour)
        ends = np.where(ends <= begins, ends + clock.time_of(DAY), ends)  # past midnight
    elif lengths := [c for c in table.unused() if c.header.tier(common.DURATION[:3]) is not None]:
        stated = read_times(table.use(lengths[0], "duration"), table.options, "duration", lengths[0].where)
        if stated.unit is None:
            raise InputError(f"{table.grid.name}: give the unit of {lengths[0].label!r} in its header, as in (h).")
        ends = begins + stated.to(clock.require_unit())
    if np.isnan(ends).any():  # a bare day alone is that whole day
        day_ends = clock.times(day, "release", day_end=True, hours=hour)
        ends = np.where(np.isnan(ends) & (day_ends > begins), day_ends, ends)
    return day, begins, ends


def _side(table: Table, role: str, tiers: tuple[str, ...]) -> tuple[Column | None, Column | None]:
    """Of the columns for one end of the stops: the one with days, and the one with only times of day."""
    columns = [table.use(column, role) for column in matching(table.columns, role, tiers, table.options)]
    hours = list(filter(has_only_hours, columns))
    return only([column for column in columns if column not in hours], role), only(hours, role)
