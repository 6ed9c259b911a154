"""Setups given as a list: from, to, time, and perhaps the machine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pmsched.formats.tables import words
from pmsched.formats.tables.cells.grid import Grid
from pmsched.formats.tables.messages import check_limit, quote
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.headers import bare_name, has_word, is_word, parse_header
from pmsched.formats.tables.roles.layouts.matrix import is_entry
from pmsched.formats.tables.roles.layouts.setup_table import SetupTable
from pmsched.formats.tables.roles.names import means_all
from pmsched.formats.tables.roles.numbers import is_ticked, is_ticks, is_time_units, read_times
from pmsched.formats.tables.roles.table import Column, Table
from pmsched.formats.tables.roles.table_finder import find_header, find_table, roles_in
from pmsched.formats.tables.units import StatedTimes
from pmsched.problem import InputError
from pmsched.problem.limits import MAX_SETUP_CELLS

Codes = NDArray[np.int64]


def has_list_header(grid: Grid, options: TableOptions) -> bool:
    top = find_header(grid, words.SETUPS_TABLE, options)
    if top is None or not {"from", "to"} <= roles_in(grid.texts(top), words.SETUPS_TABLE, options):
        return False
    # A matrix of the products A, B and C, or one with "From" and "To" written along its sides, has these words too.
    texts = [text for text in grid.texts(top) if text]
    below = [row for row in grid.filled[:60] if row > top]
    down = {grid.text(row, column) for row in below for column in range(len(grid.rows[top]) - len(texts) + 1)}
    return len(texts) > 2 and len(down.intersection(texts[1:])) < 2


def find_list(grid: Grid, options: TableOptions) -> Table | None:
    if has_list_header(grid, options):
        return find_table(grid, words.SETUPS_TABLE, options)
    return None


def headless_list(grid: Grid, num_jobs: int, options: TableOptions) -> Table | None:
    """Three columns with no header, the first two with the same names, can only be from, to and time."""
    rows = grid.filled
    if not rows or any(len(grid.rows[row]) != 3 or grid.cell(row, 0) == "" for row in rows):
        return None
    if {grid.text(row, 0) for row in rows[1:3]} == set(grid.texts(rows[0])[1:]):
        return None  # the head of a 2 x 2 matrix
    names = {grid.text(row, 0) for row in rows} & {grid.text(row, 1) for row in rows}
    could_be_matrix = len(rows) <= max(3, 4 * (num_jobs == 3)) and all(map(is_entry, names))
    if could_be_matrix or grid.text(rows[0], 1) not in names or not is_entry(grid.text(rows[0], 2)):
        return None
    headers = [replace(parse_header(role), text="") for role in ("from", "to", "setup")]
    columns = [Column(grid, at, header, rows) for at, header in enumerate(headers)]
    return Table(grid, columns, rows, words.SETUPS_TABLE, options)


def read_list(table: Table, notes: list[str]) -> list[SetupTable]:
    source, target = _end(table, "from"), _end(table, "to")
    machine = table.column("machine")
    units = next((table.use(c, "unit") for c in table.candidates("unit") if is_time_units(c)), None)
    forbidden = _forbidden_rows(table)
    setup_tables: list[SetupTable] = []
    for column, scope in _time_columns(table, machine):
        times = read_times(column, table.options, "setup", partial(_where, column, source, target), units)
        times.values[forbidden] = np.inf
        setup_tables += _setup_tables(source, target, machine, times, column, scope)
    notes += table.describe(f"a list of {len(table.rows):,} setups")
    return setup_tables


def _forbidden_rows(table: Table) -> list[int]:
    """The rows with a no below "Allowed", or a yes below "Forbidden"."""
    for column in table.unused():
        allows = is_word(column.label, words.ALLOWED, "permitido permitida erlaubt zulassig feasible")
        if (allows or is_word(column.label, words.FORBIDDEN)) and len(column.label) > 3 and is_ticks(column.texts):
            marks = enumerate(table.use(column, "forbidden").texts)
            return [at for at, mark in marks if (is_word(mark, words.NO) if allows else is_ticked(mark))]
    return []


def _where(column: Column, source: Column, target: Column, at: int) -> str:
    return f"{column.where(at)}, the setup from {quote(source.texts[at])} to {quote(target.texts[at])}"


def _end(table: Table, role: str) -> Column:
    column = table.require(role)
    if "" in column.texts:
        raise InputError(
            f"{column.where(column.texts.index(''))}: {quote(column.label)} is empty. "
            "For the setup before a machine's first job, write 'start'."
        )
    return column


def _time_columns(table: Table, machine: Column | None) -> list[tuple[Column, str]]:
    """The column of times, or one for each machine with that machine's name."""
    if column := table.column("setup"):
        return [(column, "")]
    rest = [c for c in table.unused() if c.header.text and any(text[:1].isdigit() for text in c.texts)]
    timed = [c for c in rest if c.header.unit or has_word(c.label, *words.SETUP)] or rest
    if len(timed) == 1 and has_word(timed[0].label, *words.SETUP) and timed[0].header.unit:
        return [(table.use(timed[0], "setup"), "")]
    if len(timed) < 2 or machine:
        return [(table.require("setup"), "")]
    return [(table.use(column, "setup"), bare_name(column.label) or column.label) for column in timed]


def _codes(texts: list[str]) -> tuple[list[str], Codes]:
    position = {text: at for at, text in enumerate(dict.fromkeys(texts))}
    return list(position), np.fromiter(map(position.__getitem__, texts), np.int64, len(texts))


def _scopes(machine: Column) -> tuple[list[str], Codes]:
    """The machines' cells, with "*" for every way to say "all"."""
    scopes = {text: "*" if means_all(text) else text for text in set(machine.texts)}
    return _codes([scopes[text] for text in machine.texts])


def _setup_tables(
    source: Column, target: Column, machine: Column | None, times: StatedTimes, column: Column, scope: str
) -> Iterator[SetupTable]:
    (froms, rows), (tos, columns) = _codes(source.texts), _codes(target.texts)
    scopes, layers = _scopes(machine) if machine else ([scope], np.zeros_like(rows))
    check_limit(source.grid.name, "pairs to fill", len(scopes) * len(froms) * len(tos), MAX_SETUP_CELLS)
    # Each pair points at its last row; a pair without one points beyond the list.
    given = np.flatnonzero(~np.isnan(times.values))
    origin = np.full((len(scopes), len(froms), len(tos)), len(rows), dtype=np.int32)
    origin[layers[given], rows[given], columns[given]] = given
    last, seconds = origin[layers, rows, columns][given], times.to("s")
    if (clash := seconds[given] != seconds[last]).any():
        at, again = given[clash.argmax()], last[clash.argmax()]
        raise InputError(
            f"{column.where(at)}: the setup from {quote(source.texts[at])} to {quote(target.texts[at])} is given again "
            f"in row {column.rows[again] + 1}, as {quote(column.texts[again])}. Keep one, or if they are for "
            "different machines name that column with --column machine=HEADER."
        )
    for name, layer in zip(scopes, origin, strict=True):
        found = times[np.minimum(layer, len(rows) - 1)]
        found.values[layer == len(rows)] = np.nan
        yield SetupTable(source.grid, froms, tos, found, column.titles, name)
