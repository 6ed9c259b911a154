"""Tables that give the hours day by day: a row for each shift or date, or a grid of days and machines."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pmsched.tables.building.calendars.cell_hours import CellHours, ShiftLegend
from pmsched.tables.building.calendars.days import Days, common_days, days_by_row, days_of_headers, mapped_days
from pmsched.tables.building.calendars.entries import (
    DAY_SECONDS,
    OWN_EFFECT,
    CalendarEntry,
    Effect,
    effects_by_row,
    machines_by_row,
)
from pmsched.tables.building.calendars.row_hours import RowHours
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import refuse
from pmsched.tables.messages import listed
from pmsched.tables.values.clock import PlanClock, is_blank, names_a_day, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.spelling import DAY
from pmsched.tables.values.working_hours import WHOLE_DAY, Hours, without_hours

_PARTS: tuple[Effect, ...] = ("stop", "overtime")


class _Slot(NamedTuple):
    """A row, or one cell of a grid. `days` is None if it names none, and `hours` if it is empty."""

    column: Column
    machines: Sequence[int]
    days: Days | None
    hours: list[Hours] | None


def is_legend(table: MappedTable) -> bool:
    """Whether it gives only the hours of named shifts, for a roster to refer to."""
    is_list = table.mapping.holds == "shifts" and table.mapping.layout == "by day"
    return is_list and bool(table.having("name")) and not table.having("days", "week", "first_day", "machine")


def named_hours(table: MappedTable, clock: PlanClock) -> dict[str, list[Hours]]:
    """The hours of each shift of a legend, by its loose name."""
    found: dict[str, list[Hours]] = {}
    rows, cells = RowHours(table, clock.findings), CellHours(table, (), clock, ShiftLegend({}))
    for at, effect in enumerate(effects_by_row(table)):
        shift = _in_row(cells, at, rows.shift(at), effect) if effect == "work" else []
        for name in {loose(column.texts[at]) for column in table.having("name")} - {""}:
            found.setdefault(name, []).extend(rows.less_breaks(at, shift))
    return found


def read_by_day(
    table: MappedTable, machines: Machines, clock: PlanClock, legend: ShiftLegend
) -> Iterator[CalendarEntry]:
    across = _across(table, machines, clock) if table.mapping.layout == "grid" else {}
    rows, cells = RowHours(table, clock.findings), CellHours(table, list(across), clock, legend)
    paired = [rows.shift(at) for at in range(len(table.rows))]
    days = days_by_row(table, clock, [any(end >= DAY for _, end in own) for own in paired])
    by_weekday = [(begin, end, mapped_days(begin)) for begin, end in rows.shift_columns if begin.mapped.days]
    place = next(iter(table.having("from", "hours", "days")), table.columns[0])
    for at, (owners, effect) in enumerate(zip(machines_by_row(table, machines), effects_by_row(table), strict=True)):
        slots = [
            _Slot(
                column,
                owners if head.days is not None else [machine for machine in head.machines if machine in owners],
                common_days(head.days, days[at]),
                cells.in_grid(column, at, paired[at]),
            )
            for column, head in across.items()
        ]
        slots += [
            _Slot(begin, owners, common_days(own_days, days[at]), rows.between(begin, end, at))
            for begin, end, own_days in by_weekday
        ]
        for slot in slots or [_Slot(place, owners, days[at], _in_row(cells, at, paired[at], effect))]:
            yield from _entries(rows, at, slot, effect)


def _across(table: MappedTable, machines: Machines, clock: PlanClock) -> dict[Column, _Slot]:
    """The columns of a grid, each with the days or the machines of its header."""
    free = [column for column in table.columns if not column.mapped.role]
    if by_day := [column for column in free if names_a_day(column.header.text)]:
        everyone, days = range(len(machines.names)), days_of_headers(by_day, table.mapping.date_order, clock)
        found = {column: _Slot(column, everyone, own, None) for column, own in zip(by_day, days, strict=True)}
    else:
        named = {c: machines.named(c.label) or machines.named(without_hours(c.label)) for c in free if c.header.text}
        found = {column: _Slot(column, own, None, None) for column, own in named.items() if own}
    if not found:
        message = f"{table.grid.name} has no column for a day, nor for any of {listed(machines.names)}."
        raise refuse("incomplete", table.grid, message)
    if others := [column.label for column in free if column not in found and any(column.values)]:
        message = (
            f"{table.grid.name}: {listed(others)} name no {'day' if by_day else 'machine'}, and are not read. Correct "
            "their headers, or delete them."
        )
        clock.findings.warn("unread-column", table.grid, message)
    return found


def _in_row(cells: CellHours, at: int, paired: list[Hours], effect: Effect) -> list[Hours]:
    table = cells.table
    works, timed = table.column("works"), table.having("to", "hours")
    if works and not is_ticked(works.texts[at]):
        if not is_ticks([works.texts[at]]):
            raise refusal(works, at, "is neither yes nor no.")
        return []
    hours = paired + [own for column in table.having("hours") for own in cells.in_cell(column, at) or ()]
    if hours or _gives_only_parts(table):
        return hours
    if (works and not timed) or (effect == "stop" and table.mapping.holds == "shifts"):  # such as "Holiday"
        return [WHOLE_DAY]
    if works or (table.mapping.holds != "shifts" and all(is_blank(column.cells[at]) for column in timed)):
        raise refusal(works or table.columns[0], at, "has no hours. Give them, as in 08:00 to 12:00.")
    return []


def _gives_only_parts(table: MappedTable) -> bool:
    """A table of downtime or overtime may repeat each day's shift beside them."""
    own = OWN_EFFECT[table.mapping.holds]
    return bool(table.having(own, f"{own}_from"))


def _entries(rows: RowHours, at: int, slot: _Slot, effect: Effect) -> Iterator[CalendarEntry]:
    """For each of its days: the hours less their breaks, and the stops and the overtime beside them."""
    table, findings = rows.table, rows.findings
    kind, found = table.mapping.holds, dict[Effect, list[Hours] | None]()
    if not _gives_only_parts(table):
        found[effect] = slot.hours and rows.less_breaks(at, slot.hours)
    elif slot.hours and (shift := table.having("from", "to")):
        message = (
            f"{table.grid.name}: {listed(column.label for column in shift)} are not used as working hours. If they "
            "should be, give this table as the shifts; if not, delete them."
        )
        findings.warn("unread-column", shift[0], message)
    for part in _PARTS if slot.hours is not None else ():
        if hours := rows.part(part, at, slot.hours or ()):
            found[part] = [*(found.get(part) or ()), *hours]
    if slot.days is None and kind == "shifts":
        message = f"{table.grid.name} names no days, so its shifts run on all seven. Add a column Days."
        findings.warn("no-days", table.grid, message)
    for day in range(7) if slot.days is None else slot.days:
        if day < 7 and kind != "shifts":
            cause = f"has no date, which {kind} needs. What comes every week belongs among the shifts."
            raise refusal(slot.column, at, cause)
        for its_effect, own in found.items():
            spans = None if own is None else [_span(day, hours) for hours in own]
            yield CalendarEntry(slot.machines, its_effect, day, spans, (slot.column, at))


def _span(day: int, hours: Hours) -> tuple[float, float]:
    return day * DAY_SECONDS + hours[0].total_seconds(), day * DAY_SECONDS + hours[1].total_seconds()
