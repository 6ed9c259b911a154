"""Which calendar a sheet is, and how its table is laid out.

- "by day": a row has weekdays or a date, and its hours as two columns of times or in one cell.
- "periods": a row is one stretch of time, from a date to a date.
- "grid": the days, or the machines, stand across the columns, and the cells hold the hours. These columns are not in
  the mapping, since next week's are other ones.
"""

import re
from dataclasses import replace

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection.calendars import looks, words
from pmsched.tables.inspection.calendars.headers import (
    MACHINE,
    CalendarHeader,
    Edge,
    IsMachine,
    edge_of,
    find_calendar_header,
    weekday_in,
)
from pmsched.tables.inspection.calendars.roles import CalendarRoles, lacking_headers
from pmsched.tables.inspection.headers import parse_header, title_unit
from pmsched.tables.inspection.table_finder import header_form
from pmsched.tables.issues import Findings
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import area_below, area_without_header
from pmsched.tables.values.clock import is_blank, looks_like_date, names_a_day
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.working_hours import hour_count, is_closed, read_ranges, without_hours

_CODES = re.compile(r"[A-Z]{1,3}(?: ?[+/,&] ?[A-Z]{1,3}){0,3}")


def kind_of_sheet(grid: Grid, options: TableOptions, must_read: bool) -> str | None:
    """Which of the calendars a sheet is, by its name and its look. A sheet "Maintenance" may list jobs instead.

    With `must_read`, one that is named for shifts or downtime alone counts whatever it holds, to be read or refused.
    """
    name = grid.sheet or ""
    kind = next((kind for kind, own in words.SHEETS.items() if has_word(name, own) or is_word(name, own)), None)
    if kind is None and not has_word(name, words.OTHER_SHEETS):
        return None
    header = find_calendar_header(grid, lambda _: False, options)
    if kind is None:
        return "shifts" if header and _surely_has_shifts(_columns(grid, header), header) else None
    return kind if header or _lacks_header(grid) or (must_read and " " not in name and kind != "overtime") else None


def has_grid_of_days(grid: Grid, options: TableOptions) -> bool:
    """Whatever its name. Its cells may be hours of work, but as well tonnes or people, so it is only asked about."""
    header = find_calendar_header(grid, lambda _: False, options)
    return header is not None and header.across == "days"


def qualifies_row(remark: str, kind: str) -> bool:
    """Whether it says that a row does not hold as written. Shifts repeat anyway, and "Weekly clean" is a reason."""
    repeats = kind != "shifts" and (is_word(remark, words.HOW_OFTEN) or has_word(remark, words.EVERY))
    return repeats or has_word(remark, words.CALLED_OFF, words.EXCEPTIONS)


def detect(grid: Grid, kind: str, is_machine: IsMachine, options: TableOptions, findings: Findings) -> TableMapping:
    """How to read a table of that `kind`. The caller fills in its file and its sheet."""

    def heads_machine(text: str) -> bool:
        return is_machine(text) or is_machine(without_hours(text))

    header = find_calendar_header(grid, heads_machine, options)
    if kind == "downtime" and _lacks_header(grid) and not (header and header.across == "days"):
        day, *others = area_without_header(grid).columns
        mapped = {column.name: ColumnMapping("machine") for column in others if looks.has_machines(column, is_machine)}
        return TableMapping(
            kind, "", layout="periods", header="none", columns={day.name: ColumnMapping("from"), **mapped}
        )
    if header is None:
        raise lacking_headers(grid, kind)
    columns = _columns(grid, header)
    if header.across:
        is_across = names_a_day if header.across == "days" else heads_machine
        columns = [column for column in columns if not (column.header.text and is_across(column.header.text))]
    roles = CalendarRoles(grid, kind, columns, is_machine, options, findings)
    layout = roles.give_out(header.across)
    mapped = {
        column.name: ColumnMapping(role, _unit(column, role, layout, options), days=weekday_in(column.label))
        for column in columns
        if (role := roles.given.get(column))
    }
    titles = [grid.line(row) for row in grid.filled[: grid.filled.index(header.row) + 1]]
    counts_hours = layout == "grid" and any(has_word(title, words.HOURS) for title in (*titles, grid.sheet or ""))
    unit = ("min" if title_unit(titles) == "min" else "h") if counts_hours else None
    return TableMapping(kind, "", layout=layout, header=_form(grid, header), columns=mapped, unit=unit)


def _unit(column: Column, role: str, layout: str, options: TableOptions) -> str | None:
    """The ends of a period may be numbers, which count from the plan's start as releases do."""
    if role in ("duration", "hours"):
        return column.unit or (options.unit("duration") if role == "duration" else None)
    if layout == "periods" and role.rpartition("_")[2] in ("from", "to"):
        return options.unit("release") or column.unit
    return None


def _form(grid: Grid, header: CalendarHeader) -> str:
    if header.has_two_rows:
        return "two rows"
    # A row of a roster, which has text under empty corners, can look like a second row of headers.
    return "with units" if header.across is None and header_form(grid, header.row) == "with units" else "one row"


def _columns(grid: Grid, header: CalendarHeader) -> list[Column]:
    def count_known(texts: list[str]) -> int:
        return sum(bool(edge_of(text) or names_a_day(text)) for text in texts)

    area = area_below(grid, header.row, _form(grid, header), count_known)
    unit = title_unit([*map(grid.line, reversed(area.above)), grid.sheet or ""])
    return [replace(column, header=parse_header(column.header.text), title_unit=unit) for column in area.columns]


def _lacks_header(grid: Grid) -> bool:
    """A list of holidays may do without one."""
    return bool(grid.filled) and looks_like_date(grid.text(grid.filled[0], 0))


def _surely_has_shifts(columns: list[Column], header: CalendarHeader) -> bool:
    """It says "Shift start", or is a grid of nothing but hours; or by machine of "D+N", which is no crew's name."""
    edges = list(filter(None, (edge_of(column.label) for column in columns)))
    cells = [column for column in columns if names_a_day(column.header.text)]
    if not header.across:
        cells = columns[1:] if looks.has_dates(columns[0]) and not edges else []
    texts = {text for column in cells for text in column.values if not (is_blank(text) or is_closed(text))}
    is_by_machine = header.across and any(column.header.tier(MACHINE) is not None for column in columns)
    counts = [
        hour_count(text) for text in texts if not (read_ranges(text) or (is_by_machine and _CODES.fullmatch(text)))
    ]
    return Edge("from", "shift") in edges or (bool(texts) and all(own is not None and own <= 24 for own in counts))
