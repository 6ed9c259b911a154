"""Which calendar a sheet is, and its mapping."""

import re

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.calendars.headers import (
    MACHINE,
    CalendarHeader,
    Edge,
    IsMachine,
    edge_of,
    find_calendar_header,
)
from pmsched.tables.inspection.calendars.roles import give_roles, has_dates, has_machines, lacking_headers
from pmsched.tables.inspection.headers import title_unit
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_table, header_form
from pmsched.tables.issues import Findings
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import area_without_header
from pmsched.tables.values.clock import is_blank, looks_like_date, names_a_day
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.working_hours import hour_count, is_closed, read_ranges, without_hours

_CODES = re.compile(r"[A-Z]{1,3}(?: ?[+/,&] ?[A-Z]{1,3}){0,3}")


def kind_of_sheet(grid: Grid, options: TableOptions, must_read: bool) -> str | None:
    """Which of the calendars a sheet is, by its name and its look. A sheet "Maintenance" may list jobs instead.

    With `must_read`, one that is named for shifts or downtime alone counts whatever it holds, to be read or refused.
    """
    name = grid.sheet or ""
    kind = next(
        (kind for kind, own in words.CALENDAR_SHEETS.items() if has_word(name, own) or is_word(name, own)), None
    )
    if kind is None and not has_word(name, words.PERHAPS_SHIFTS):
        return None
    header = find_calendar_header(grid, lambda _: False, options)
    if kind is None:
        return "shifts" if header and _surely_has_shifts(_table(grid, header, options), header) else None
    return kind if header or _lacks_header(grid) or (must_read and " " not in name and kind != "overtime") else None


def has_grid_of_days(grid: Grid, options: TableOptions) -> bool:
    """Whatever its name. Its cells may be hours of work, but as well tonnes or people, so it is only asked about."""
    header = find_calendar_header(grid, lambda _: False, options)
    return header is not None and header.across == "days"


def map_calendar(
    grid: Grid, kind: str, is_machine: IsMachine, options: TableOptions, findings: Findings
) -> TableMapping:
    """How to read a table of that `kind`. The caller fills in its file and its sheet."""

    def heads_machine(text: str) -> bool:
        return is_machine(text) or is_machine(without_hours(text))

    header = find_calendar_header(grid, heads_machine, options)
    if kind == "downtime" and _lacks_header(grid) and not (header and header.across == "days"):
        day, *others = area_without_header(grid).columns
        mapped = {column.name: ColumnMapping("machine") for column in others if has_machines(column, is_machine)}
        columns = {day.name: ColumnMapping("from"), **mapped}
        return TableMapping(kind, "", layout="periods", header="none", columns=columns)
    if header is None:
        raise lacking_headers(grid, kind)
    table, unit = _table(grid, header, options), None
    if header.across:  # those columns are not in the mapping, since next week's are other ones
        is_across = names_a_day if header.across == "days" else heads_machine
        table.columns = [column for column in table.columns if not (column.header.text and is_across(column.label))]
        titles = [grid.line(row) for row in grid.filled[: grid.filled.index(header.row) + 1]]
        if any(has_word(title, words.HOURS) for title in (*titles, grid.sheet or "")):
            unit = "min" if title_unit(titles) == "min" else "h"
    layout = give_roles(table, kind, header.across, is_machine, findings)
    return table.mapping(kind, layout=layout, unit=unit)


def _table(grid: Grid, header: CalendarHeader, options: TableOptions) -> Table:
    # A row of a roster, which has text under empty corners, can look like a second row of headers.
    has_units = header.across is None and header_form(grid, header.row) == "with units"
    form = "two rows" if header.has_two_rows else "with units" if has_units else "one row"
    table = find_table(grid, {"machine": MACHINE}, options, header.row, form)
    assert table is not None
    return table


def _lacks_header(grid: Grid) -> bool:
    """A list of holidays may do without one."""
    return bool(grid.filled) and looks_like_date(grid.text(grid.filled[0], 0))


def _surely_has_shifts(table: Table, header: CalendarHeader) -> bool:
    """It says "Shift start", or is a grid of nothing but hours; or by machine of "D+N", which is no crew's name."""
    edges = list(filter(None, (edge_of(column.label) for column in table.columns)))
    cells = [column for column in table.columns if names_a_day(column.header.text)]
    if not header.across:
        cells = table.columns[1:] if has_dates(table.columns[0]) and not edges else []
    texts = {text for column in cells for text in column.values if not (is_blank(text) or is_closed(text))}
    may_be_coded = header.across and table.candidates("machine")
    counts = [
        hour_count(text) for text in texts if not (read_ranges(text) or (may_be_coded and _CODES.fullmatch(text)))
    ]
    return Edge("from", "shift") in edges or (bool(texts) and all(own is not None and own <= 24 for own in counts))
