"""Recognising a list of setups: from, to, time, and perhaps the machine."""

from dataclasses import replace

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, parse_header
from pmsched.tables.inspection.roles import SETUPS_TABLE
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_header, find_table, header_roles
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import has_matrix, is_entry
from pmsched.tables.structure.rows import area_without_header
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard
from pmsched.tables.values.numbers import is_ticks
from pmsched.tables.values.text import has_word, is_word, tokens, word_set
from pmsched.tables.values.words import FORBIDDEN


def has_list_header(grid: Grid, options: TableOptions) -> bool:
    top = find_header(grid, SETUPS_TABLE, options)
    if top is None or not {"from", "to"} <= header_roles(grid, SETUPS_TABLE, options):
        return False
    # A matrix of the products A, B and C, or one with "From" and "To" written along its sides, has these words too.
    texts = [text for text in grid.texts(top) if text]
    below = [row for row in grid.filled[:60] if row > top]
    down = {grid.text(row, column) for row in below for column in range(len(grid.rows[top]) - len(texts) + 1)}
    return len(texts) > 2 and len(down.intersection(texts[1:])) < 2


def find_list(grid: Grid, options: TableOptions) -> Table | None:
    if has_list_header(grid, options):
        return find_table(grid, SETUPS_TABLE, options)
    return half_named_list(grid, options)


def half_named_list(grid: Grid, options: TableOptions) -> Table | None:
    """A list in which only one side says which it is: "Previous product" beside "Product"."""
    vocabulary = {**SETUPS_TABLE, "from": (*SETUPS_TABLE["from"], "<current>")}
    top, roles = find_header(grid, vocabulary, options), header_roles(grid, vocabulary, options)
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
    table.columns[table.columns.index(partners[0])] = partners[0].understood(header=header)
    return table


def list_by_next(grid: Grid, options: TableOptions) -> Table | None:
    """A list with no "from": the setup of each family, whichever other one it follows."""
    vocabulary = {**SETUPS_TABLE, "to": (*words.FAMILY, words.JOB[0])}
    is_list = header_roles(grid, vocabulary, options) & {"from", "to", "setup"} == {"to", "setup"}
    return find_table(grid, vocabulary, options) if is_list and not has_matrix(grid) else None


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
    columns = [c.understood(header=own) for c, own in zip(area_without_header(grid).columns, headers, strict=True)]
    return Table(grid, columns, rows, SETUPS_TABLE, options, header="none")


def draft_list(table: Table, by_next: bool = False) -> SetupsDraft:
    sides = [_side(table, role) for role in ("to", "from")[: 2 - by_next]]
    labels = list(dict.fromkeys(label for side in reversed(sides) for label in side.values))
    machine = table.column("machine")
    _use_marks(table)
    has_rules = by_next or any(map(is_wildcard, labels))
    guessed = [c for c in table.unused() if has_rules and is_word(c.label, words.PRIORITY) and c.has_numbers]
    for column in table.chosen("priority", guessed)[:1]:
        table.use(column, "priority")
    scopes = use_time_columns(table, machine)
    fields = {"layout": "by next" if by_next else "pairs"}
    return SetupsDraft(table.grid, fields, [""] * by_next + labels, table.columns[0].titles, scopes, table)


def use_time_columns(table: Table, machine: Column | None) -> list[str]:
    """Give the role to the column of times, or to one for each machine. Returns the machines that the table names."""
    if not table.column("setup"):
        rest = [c for c in table.unused() if c.header.text and any(text[:1].isdigit() for text in c.values)]
        timed = [c for c in rest if c.header.unit or has_word(c.label, *words.SETUP)] or rest
        if len(timed) == 1 and has_word(timed[0].label, *words.SETUP) and timed[0].header.unit:
            table.use(timed[0], "setup")
        elif len(timed) < 2 or machine:
            table.require("setup")
        else:
            names = {column: bare_name(column.label) or column.label for column in timed}
            for column, name in names.items():
                table.use(column, "setup", machine=name)
            return list(names.values())
    return list(machine.values) if machine else []


def _use_marks(table: Table) -> None:
    """A column "Allowed" or "Forbidden"."""
    marks = [column for column in table.unused() if len(column.label) > 3 and is_ticks(column.values)]
    for role, headers in (("allowed", (words.ALLOWED, words.IS_ALLOWED)), ("forbidden", (FORBIDDEN,))):
        for column in table.chosen(role, (column for column in marks if is_word(column.label, *headers)))[:1]:
            table.use(column, role)


def _side(table: Table, role: str) -> Column:
    """The column "from" or "to", which in a list of rules may be all empty."""
    headed = [column for column in table.columns if column.header.tier(table.vocabulary[role]) is not None]
    return table.column(role) or (table.use(headed[0], role) if len(headed) == 1 else table.require(role))
