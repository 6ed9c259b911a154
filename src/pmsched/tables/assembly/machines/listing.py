"""Reading the machines from their table, and from a second one that adds to it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_MACHINES, check_size
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.keys import find_key
from pmsched.tables.assembly.machines.machines import Machines, numbered_machines
from pmsched.tables.assembly.products import product_table
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_header, find_table
from pmsched.tables.messages import check_limit, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import match_names, split_names
from pmsched.tables.values.numbers import read_amounts
from pmsched.tables.values.text import has_word, is_word


def read_machines(grids: Sequence[Grid], options: TableOptions) -> Machines:
    """From the first grid. A second one has their rates or products, in a row or more for each machine."""
    if count := _lone_count(grids[0]):
        return numbered_machines(count, [], grids[0].name) if len(grids) == 1 else read_machines(grids[1:], options)
    table, names = _machines_table(grids[0], options)
    if len(grids) > 1:
        table, names = _joined(table, names, *_machines_table(grids[1], options))
    if not names.is_unique:
        _settle_products(table, names)
    rows: dict[str, list[int]] = {}
    for at, name in enumerate(names.texts):
        if not name:
            raise InputError(f"{names.where(at)}: the machine has no name.")
        rows.setdefault(name, []).append(at)
        if len(rows[name]) > 1 and not table.candidates("products"):
            first = names.rows[rows[name][0]] + 1
            raise InputError(
                f"{names.where(at)}: the machine {quote(name)} is already in row {first}. If it has a row for each "
                "product, name their column with --column products=HEADER."
            )
    check_limit(table.grid.name, "machines", len(rows), MAX_MACHINES)
    if len(rows) == len(names.texts):
        _settle_lone_product(table)
    if counts := table.column("count"):
        rows = _copies(rows, counts, options)
    return Machines(list(rows), table, list(rows.values()))


def is_by_product(grid: Grid, jobs: Jobs) -> bool:
    """Whether a table that was given for the machines has a row for each product or job instead."""
    table = find_table(grid, words.MACHINES_TABLE, jobs.table.options)
    names = [column for column in table.columns if column.header.tier(words.MACHINE) is not None] if table else []
    if table and (
        table.named("machine") or any(c.is_unique for c in names) or (names and table.candidates("products"))
    ):
        return False
    found = product_table(jobs, grid)
    if found is None or found.table.grid is not grid:
        return False
    return found.names.header.tier((*words.FAMILY, words.JOB[0])) is not None and found.key.share > 0.5


def lists_machines(grid: Grid, jobs: Jobs) -> bool:
    """Whether a table that was given for the products has a row for each machine, and a column for each product."""
    table = find_table(grid, words.MACHINES_TABLE, jobs.table.options)
    if table is None or table.columns[0].header.tier(words.MACHINE) is None:
        return False
    key = find_key(jobs.table, [bare_name(column.label) for column in table.columns[1:]], grid.name)
    return key is not None and key.share > 0.5


def _settle_products(table: Table, names: Column) -> None:
    """Where a machine has several rows, a "Recipe" or a "Colour" is what tells them apart."""
    found = [c for c in table.unused() if c.header.tier(words.FAMILY) is not None and not names.determines(c)]
    if len(found) == 1 and not table.candidates("products") and "products" not in table.options.columns:
        table.options = replace(table.options, columns={**table.options.columns, "products": found[0].label})


def _settle_lone_product(table: Table) -> None:
    """One "Product" for each machine can be all that it runs, or what it is set up for now."""
    for column in table.candidates("products") if "products" not in table.options.columns else ():
        if column.header.tier(words.MACHINES_TABLE["products"][:-1]) is None:
            if has_word(column.grid.sheet or "", words.NOW, words.STATE):
                table.options = replace(table.options, columns={**table.options.columns, "current": column.label})
            elif all(len(split_names(text)) == 1 for text in column.texts) and not table.candidates("current"):
                raise InputError(
                    f"{column.grid.name}: {quote(column.label)} can be all that a machine runs, or what it is set up "
                    "for now. Say which with --column products=HEADER or --column current=HEADER."
                )


def _machines_table(grid: Grid, options: TableOptions) -> tuple[Table, Column]:
    """The table and its column of names, which is the first one unless a header says otherwise."""
    table = _plain_names(grid, options) or find_table(grid, words.MACHINES_TABLE, options)
    if table is None or not table.rows:
        raise InputError(
            f"{grid.name} has no machines below a header such as 'machine'. "
            "Name another header with --column machine=HEADER, or give a number with --machines N."
        )
    found = table.candidates("machine") or [c for c in table.columns if any(c.texts) and c.texts[0] != "0"][:1]
    if not found or found[0].header.tier((*words.RATE, *words.SPEED, *words.CURRENT, *words.PRODUCTS)) is not None:
        found = [table.require("machine")]
    # A column that repeats, such as the work centre, is no name where another tells the machines apart.
    if not found[0].is_unique and "machine" not in options.columns:
        tiers = words.MACHINES_TABLE["machine"][: len(words.MACHINE) + (not table.candidates("products"))]
        rivals = [c for c in table.columns if c.header.tier(tiers) is not None and all(c.values)]
        # Beside a machine that is listed twice, a row number is unique too.
        rivals = [c for c in rivals if c.header.tier(words.MACHINE) is not None or not c.has_numbers]
        found = [max([found[0], *rivals], key=lambda column: len(column.values))]
    return table, table.use(found[0], "machine")


def _joined(table: Table, names: Column, details: Table, owners: Column) -> tuple[Table, Column]:
    """One row for each row of `details` whose machine is in `table`, with the columns of both."""
    found = match_names(owners.texts, names.texts)
    pairs = sorted((own, at) for at, own in enumerate(found) if own is not None)
    if missing := [name for at, name in enumerate(names.texts) if at not in found]:
        raise InputError(
            f"{details.grid.name} has no row for {listed(missing)}. Add one, or use --sheet machines=NAME."
        )
    columns = [column.take([own for own, _ in pairs]) for column in table.columns]
    names = columns[table.columns.index(names)]
    columns += [column.take([at for _, at in pairs]) for column in details.columns if column is not owners]
    grid = replace(table.grid, remarks=[*table.grid.remarks, f"with the sheet {quote(details.grid.sheet or '')}"])
    return replace(table, grid=grid, columns=columns, rows=names.rows, used={names: "machine"}), names


def _lone_count(grid: Grid) -> int | None:
    """The number in a sheet that says no more than "Number of machines, 3"."""
    texts = [text for row in grid.filled[:3] for text in grid.texts(row) if text]
    if len(texts) == 2 and re.fullmatch(r"[0-9]{1,9}", texts[1]):
        plural = has_word(texts[0], "machines lines maquinas linhas lineas maschinen linien anzahl count")
        return int(texts[1]) if plural else None
    return None


def _plain_names(grid: Grid, options: TableOptions) -> Table | None:
    """A single column of names such as "Line 1", "Line 2", with no header."""
    rows = grid.filled
    if not rows or any(len(grid.rows[row]) != 1 for row in rows):
        return None
    stems = {re.subn(r"\d+|\b\w$", "", grid.text(row, 0)) for row in rows}
    if len(stems) > 1 or not stems.pop()[1]:
        top = find_header(grid, words.MACHINES_TABLE, options)
        if top and grid.rows[top - 1] and not is_word(grid.text(top, 0), words.MACHINE[0]):
            raise InputError(f"{grid.name}: the list of machines needs the header 'machine' above its first name.")
        return None
    return Table(grid, [Column(grid, 0, parse_header(""), rows)], rows, words.MACHINES_TABLE, options)


def _copies(rows: dict[str, list[int]], counts: Column, options: TableOptions) -> dict[str, list[int]]:
    amounts = read_amounts(counts, options)
    if not (whole := np.isfinite(amounts) & (amounts == np.floor(amounts))).all():
        raise InputError(
            f"{counts.where(int(whole.argmin()))}: the number of machines must be a whole number. "
            "If the column means something else, leave it out with --column count="
        )
    check_limit(counts.grid.name, "machines", sum(int(amounts[at[0]]) for at in rows.values()), MAX_MACHINES)
    copies = {
        name if amounts[at[0]] == 1 else f"{name} #{number + 1}": at
        for name, at in rows.items()
        for number in range(int(amounts[at[0]]))
    }
    check_size(1, len(copies))
    return copies
