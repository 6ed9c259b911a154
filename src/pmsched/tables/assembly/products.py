"""Product master data: tables with a row for each product or job, whose columns are looked up for each job."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.keys import Key, find_key
from pmsched.tables.assembly.pivot import pivot
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.left_over import may_matter, stray_notes
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_table
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_machine_name, loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.text import is_word

_RULES = ("eligible", "setup", "initial", "final")


class ProductTable(NamedTuple):
    """`names` is its column that holds the values of the jobs' column `key`."""

    table: Table
    names: Column
    key: Key


def look_up(jobs: Jobs, grids: Sequence[Grid], spare: Sequence[Grid], is_needed: bool, notes: list[str]) -> None:
    """Add the columns of `grids` to the jobs, in whichever order their keys allow.

    A `spare` sheet, whose name says nothing, may be last week's plan or the stock. It counts only if it
    `is_needed` for the plan to be read at all, or if it restricts the jobs in a way that they do not themselves.
    """
    waiting = [*grids, *spare]
    while found := next(filter(None, (_usable(jobs, grid, grid in spare, is_needed) for grid in waiting)), None):
        waiting.remove(found[0])
        _join(jobs, found[1], notes)
    for grid in waiting:
        if grid not in spare:
            if jobs.table.options.products is not None or jobs.table.options.sheets.get("products"):
                raise InputError(
                    f"{grid.name} was given as the products, but none of its columns names a product or job of "
                    f"{jobs.table.grid.name}. Give both tables a column such as 'product', with the same names."
                )
            notes.append(f"Warning: ignored {grid.name}, as none of its columns names a product or job of the plan.")


def product_table(jobs: Jobs, grid: Grid) -> ProductTable | None:
    """Its key is its first column, unless another one that is headed like a product or a job fits more jobs."""
    if (table := _table(grid, jobs.table.options)) is None:
        return None
    own = {loose(column.label) for column in jobs.table.columns}
    first, *rest = table.unused()
    others = [c for c in rest if loose(c.label) in own or c.header.tier((*words.FAMILY, *words.JOB)) is not None]
    others = [column for column in others if column.header.tier((*words.DURATION, *words.QUANTITY)) is None]
    found = [
        ProductTable(table, column, key)
        for column in (first, *others)
        if (key := find_key(jobs.table, column.values, grid.name, column.header.text))
    ]
    return max(found, key=lambda one: (one.key.share, len(one.names.values)), default=None)


def _usable(jobs: Jobs, grid: Grid, is_spare: bool, is_needed: bool) -> tuple[Grid, ProductTable] | None:
    try:
        found = product_table(jobs, grid)
    except InputError:
        if is_spare:
            return None
        raise
    if found is None or not is_spare:
        return found and (grid, found)
    table = found.table
    bars = _only_bars(found)
    fits = (found.key.share > 0.5 or bars) and (found.names.is_unique or bool(table.candidates("machine")))
    rest = [column for column in table.unused() if column is not found.names]
    ticks = [column.label for column in rest if is_ticks(column.values)]
    restricts = any(map(is_machine_name, ticks)) or len(ticks) == len(rest) > 1
    restricts |= any(table.candidates(role) and not jobs.table.candidates(role) for role in _RULES)
    restricts |= any("<barred>" in column.header.keys for column in rest)
    # An older plan has times of its own, or one machine for each job.
    is_old_plan = all(own.candidates("duration") or own.candidates("quantity") for own in (table, jobs.table))
    if table.grid is not grid and not bars and not any("|" in text for text in rest[0].values):
        return None
    is_old_plan |= bool(table.candidates("machine"))
    return (grid, found) if fits and (is_needed or (restricts and not is_old_plan)) else None


def _only_bars(found: ProductTable) -> bool:
    """Whether it only lists what is not allowed, and so need not name every product."""
    rest = [column for column in found.table.unused() if column is not found.names and may_matter(column.label, ())]
    return bool(rest) and all("<barred>" in column.header.keys for column in rest)


def _join(jobs: Jobs, found: ProductTable, notes: list[str]) -> None:
    (table, names, key), grid = found, found.table.grid
    labels = names.values
    pivoted: dict[Column, str] = {}
    if not names.is_unique or (table.candidates("machine") and table.candidates("rate")):
        names, pivoted = pivot(table, names) or (names, {})
    way_out = "leave that sheet out with --sheet products=" if grid.sheet else "leave that file out."
    if (most := Counter(filter(None, names.texts)).most_common(1)[0])[1] > 1:
        raise InputError(
            f"{grid.name} has {quote(most[0])} twice. If its rows are for different machines, name their column with "
            f"--column machine=HEADER. Otherwise keep one, or {way_out}"
        )
    if None in (positions := key.by_job) and not _only_bars(found):
        at = positions.index(None)
        raise InputError(
            f"{jobs.where(key.column, at)}: {quote(key.column.texts[at])} is not in {grid.name}. Add it, or {way_out}"
        )
    row_of = {name: at for at, name in enumerate(names.texts)}
    rows = [None if at is None else row_of[labels[at]] for at in positions]
    present = {loose(column.label): column for column in jobs.table.columns if any(column.values)}
    for column in table.columns:
        if column is not names:
            joined = column.take(rows)
            if (own := present.get(loose(column.label))) is None:
                jobs.table.columns.append(joined)
                jobs.pivoted.update({joined: pivoted[column]} if column in pivoted else {})
            elif own.texts != joined.texts and any(joined.values):
                _note_rival(jobs, own, joined, notes)
    if jobs.table.used.get(key.column) == "job" and key.column.header.tier(words.FAMILY) is None:
        jobs.by_job.add(grid)
    jobs.table.use(key.column, "family")
    notes.append(
        f"Looked up each job's {quote(key.column.label)} in {grid.name}, and took its columns as the job's own."
    )
    notes += key.prefix_notes(grid.name) + stray_notes(table.grid, table.stray)


def _note_rival(jobs: Jobs, own: Column, rival: Column, notes: list[str]) -> None:
    """The job's own column goes before the product's. Between two tables of products, nothing decides."""
    matters = may_matter(rival.label, rival.values) or rival.header.tier(words.FAMILY) is not None
    if matters and own.grid is not jobs.table.grid:
        raise InputError(
            f"{own.grid.name} and {rival.grid.name} differ in {quote(own.label)}. "
            "Delete one of the columns, or choose one sheet with --sheet products=NAME."
        )
    gaps = [at for at, text in enumerate(own.texts) if not text and rival.texts[at]]
    if gaps and own.header.tier((*words.DURATION, *words.RATE, *words.CYCLE)) is not None:
        raise InputError(
            f"{jobs.where(own, gaps[0])}: the cell is empty, and the jobs' own column goes before that of "
            f"{rival.grid.name}. Fill it in, or delete the column."
        )
    lead = "Warning: ignored" if matters else "Ignored"
    notes.append(f"{lead} {quote(rival.label)} in {rival.grid.name}, as the jobs have a column of that name.")


def _allowed_rows(table: Table) -> Table:
    """Of a table with a row for each product and machine, the rows that are ticked below "Allowed" or "Approved"."""
    marks = [c for c in table.unused() if is_word(c.label, words.ALLOWED, words.IS_ALLOWED) and is_ticks(c.values)]
    if len(marks) != 1 or not table.candidates("machine") or not any(map(is_ticked, marks[0].values)):
        return table
    kept = [at for at, mark in enumerate(marks[0].texts) if is_ticked(mark)]
    columns = [column.take(kept) for column in table.columns if column is not marks[0]]
    return replace(table, columns=columns, rows=columns[0].rows)


def _table(grid: Grid, options: TableOptions) -> Table | None:
    first = next((row for row in grid.filled if len(grid.rows[row]) > 1), None)
    table = find_table(grid, words.JOBS_TABLE, options) or find_table(grid, words.JOBS_TABLE, options, first)
    if table is None or not table.unused():
        return None
    if parse_header(grid.sheet or "").tier(words.INITIAL) is not None:  # its "Setup" or "Time" is the initial one
        for column in table.candidates("setup") or table.candidates("duration"):
            header = replace(column.header, text=f"{grid.sheet}: {column.label}", keys=frozenset(["initialsetup"]))
            table.columns[table.columns.index(column)] = replace(column, header=header)
    table = _allowed_rows(table)
    filled = table.unused()
    if len(filled) != 2 or table.candidates("machine") != filled[1:]:
        return table
    # A row for each product and machine that can run it becomes a list of machines for each product.
    lists: dict[str, list[str]] = {}
    for product, machine in zip(filled[0].texts, filled[1].texts, strict=True):
        lists.setdefault(product, []).append(machine)
    is_barred = "<barred>" in parse_header(grid.sheet or Path(grid.name.strip("'")).stem).keys
    rows = [
        (filled[0].label, "excluded machines" if is_barred else "eligible machines"),
        *((name, "|".join(some)) for name, some in lists.items()),
    ]
    return find_table(Grid(f"{grid.name} (gathered by product)", rows, grid.sheet), words.JOBS_TABLE, options)
