"""Setups given as a list: from, to, time, and perhaps the machine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_SETUP_CELLS
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, parse_header
from pmsched.tables.inspection.layouts.matrix import has_matrix, is_entry
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_header, find_table, roles_in
from pmsched.tables.messages import check_limit, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import StatedTimes
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard, means_all
from pmsched.tables.values.numbers import is_ticked, is_ticks, is_time_units, read_amounts, read_times
from pmsched.tables.values.text import has_word, is_word, tokens, word_set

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
    return half_named_list(grid, options)


def half_named_list(grid: Grid, options: TableOptions) -> Table | None:
    """A list in which only one side says which it is: "Previous product" beside "Product"."""
    vocabulary = {**words.SETUPS_TABLE, "from": (*words.SETUPS_TABLE["from"], "<current>")}
    top = find_header(grid, vocabulary, options)
    roles = set() if top is None else roles_in(grid.texts(top), vocabulary, options)
    if top is None or "setup" not in roles or not (named := roles & {"from", "to"}):
        return None
    if not 3 <= sum(map(bool, grid.texts(top))) <= 30:  # two cells are rather a matrix's title and its "To"
        return None
    table = find_table(grid, vocabulary, options, top)
    if table is None or len(named) == 2:  # "Current product" beside "Next product"
        return None if has_matrix(grid) else table
    if len(sides := table.candidates(*named)) != 1:
        return None
    thing = set(tokens(sides[0].label)) - word_set(words.FROM, words.TO, words.NOW)
    rest = [column for column in table.columns if column is not sides[0]]
    partners = [c for c in rest if thing and set(tokens(c.label)) == thing] or [
        c for c in rest if c.header.tier((*words.FAMILY, words.JOB[0])) is not None
    ]
    if len(partners) != 1 or not set(partners[0].values) & set(sides[0].values):
        return None
    other = "<to>" if "from" in named else "<from>"
    header = replace(partners[0].header, keys=frozenset([other]))
    table.columns[table.columns.index(partners[0])] = replace(partners[0], header=header)
    return table


def list_by_next(grid: Grid, options: TableOptions) -> Table | None:
    """A list with no "from": the setup of each family, whichever other one it follows."""
    vocabulary = {**words.SETUPS_TABLE, "to": (*words.FAMILY, words.JOB[0])}
    top = find_header(grid, vocabulary, options)
    roles = set() if top is None else roles_in(grid.texts(top), vocabulary, options)
    if top is None or "from" in roles or not {"to", "setup"} <= roles or has_matrix(grid):
        return None
    return find_table(grid, vocabulary, options, top)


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


def read_list(table: Table, notes: list[str], any_source: bool = False) -> list[SetupTable]:
    """With `any_source` it is a `list_by_next`."""
    target = _side(table, "to")
    source = target.take([None] * len(table.rows)) if any_source else _side(table, "from")
    _check_empty_sides(table, [target] if any_source else [source, target], notes)
    machine = table.column("machine")
    units = next((table.use(c, "unit") for c in table.candidates("unit") if is_time_units(c)), None)
    forbidden = _forbidden_rows(table)
    has_rules = any(map(is_wildcard, (*source.values, *target.values)))
    priority = next(
        (c for c in table.unused() if has_rules and is_word(c.label, words.PRIORITY) and c.has_numbers), None
    )
    setup_tables: list[SetupTable] = []
    ranks = read_amounts(table.use(priority, "priority"), table.options) if priority else None
    for column, scope in time_columns(table, machine):
        times = read_times(column, table.options, "setup", partial(_where, column, source, target), units)
        times.values[forbidden] = np.inf
        if has_rules and not (scope or any_source):
            notes += _gap_notes(column, source, target, times)
        for found, origin in _setup_tables(source, target, machine, times, column, scope):
            setup_tables.append(replace(found, source=table, priority=None if ranks is None else ranks[origin]))
    return setup_tables


def _gap_notes(column: Column, source: Column, target: Column, times: StatedTimes) -> list[str]:
    """Among rules, a row without its time is not missed, since a wider one fills in for it."""
    gaps = [at for at in np.flatnonzero(np.isnan(times.values)).tolist() if source.texts[at] != target.texts[at]]
    more = f" (nor have {len(gaps) - 1:,} other rows)" if len(gaps) > 1 else ""
    return [
        f"Warning: {_where(column, source, target, at)} has no time{more}, so a wider rule counts." for at in gaps[:1]
    ]


def _forbidden_rows(table: Table) -> list[int]:
    """The rows with a no below "Allowed", or a yes below "Forbidden"."""
    for column in table.unused():
        allows = is_word(column.label, words.ALLOWED, words.IS_ALLOWED)
        if (allows or is_word(column.label, cell_words.FORBIDDEN)) and len(column.label) > 3 and is_ticks(column.texts):
            marks = enumerate(table.use(column, "forbidden").texts)
            return [at for at, mark in marks if (is_word(mark, cell_words.NO) if allows else is_ticked(mark))]
    return []


def _where(column: Column, source: Column, target: Column, at: int) -> str:
    return f"{column.where(at)}, the setup from {quote(source.texts[at])} to {quote(target.texts[at])}"


def _side(table: Table, role: str) -> Column:
    """The column "from" or "to", which in a list of rules may be all empty."""
    headed = [column for column in table.columns if column.header.tier(table.vocabulary[role]) is not None]
    return table.column(role) or (table.use(headed[0], role) if len(headed) == 1 else table.require(role))


def _check_empty_sides(table: Table, sides: list[Column], notes: list[str]) -> None:
    """An empty cell is any family, or a machine's start or end. It is "any" only where the list needs such rules."""
    if (column := next((side for side in sides if "" in side.values), None)) is None:
        return
    labels = {label for side in sides for label in side.values} - {""}
    pairs = set(zip(sides[0].texts, sides[-1].texts, strict=True))
    if len(sides) > 1 and (any(map(is_wildcard, labels)) or ("", "") in pairs):
        return
    has_gaps = sum(bool(a and b and a != b) for a, b in pairs) < len(labels) * (len(labels) - 1)
    place = f"{column.where(column.texts.index(''))}: {quote(column.label)} is empty"
    advice = "For the setup before a machine's first job write 'start', and after its last 'end'."
    if len(sides) == 1 or not has_gaps or table.options.default_setup is not None:
        raise InputError(f"{place}. For any family write *. {advice}")
    notes.append(f"Warning: {place}, which is taken for any family. {advice}")


def time_columns(table: Table, machine: Column | None) -> list[tuple[Column, str]]:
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


def _scopes(machine: Column) -> tuple[list[str], Codes]:
    """The machines' cells, with "*" for every way to say "all"."""
    spelled = ["*" if means_all(text) else text for text in machine.values]
    scopes = list(dict.fromkeys(spelled))
    return scopes, np.array([scopes.index(text) for text in spelled])[machine.codes]


def _setup_tables(
    source: Column, target: Column, machine: Column | None, times: StatedTimes, column: Column, scope: str
) -> Iterator[tuple[SetupTable, Codes]]:
    """For each machine its table, and the row of the list that each entry comes from."""
    froms, rows, tos, columns = source.values, source.codes, target.values, target.codes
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
        origins = np.minimum(layer, len(rows) - 1)
        found = times[origins]
        found.values[layer == len(rows)] = np.nan
        yield SetupTable(source.grid, froms, tos, found, column.titles, name), origins
