"""Product master data: tables with a row for each product or job, whose columns are looked up for each job."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pmsched.problem import InputError
from pmsched.tables.building.products import first_rows, machine_lists
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.jobs import JobsDraft, pivot, without_ignored
from pmsched.tables.inspection.keys import Key, find_key
from pmsched.tables.inspection.left_over import may_matter
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import any_table
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_machine_name, loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.text import is_word

_RULES = ("eligible", "setup", "initial", "final", "teardown")


class ProductTable(NamedTuple):
    """`names` is its column that holds the values of the jobs' column `key`."""

    table: Table
    layout: str
    names: Column
    key: Key


def join_products(
    jobs: JobsDraft, grids: Sequence[Grid], spare: Sequence[Grid], is_needed: bool, findings: Findings
) -> list[Grid]:
    """Add the columns of `grids` to the jobs, in whichever order their keys allow. Returns those that fit none.

    A `spare` sheet, whose name says nothing, may be last week's plan or the stock. It counts only if it
    `is_needed` for the plan to be read at all, or if it restricts the jobs in a way that they do not themselves.
    """
    waiting = [*grids, *spare]
    while found := next(filter(None, (_usable(jobs, grid, grid in spare, is_needed) for grid in waiting)), None):
        waiting.remove(found.table.grid)
        _join(jobs, found, findings)
    return [grid for grid in waiting if grid not in spare]


def product_table(jobs: JobsDraft, grid: Grid) -> ProductTable | None:
    """Its key is its first column, unless another one that is headed like a product or a job fits more jobs."""
    if (read := _table(grid, jobs.table.options)) is None:
        return None
    table, layout = read
    own = {loose(column.label) for column in jobs.table.columns}
    # Machines and products may be numbered alike, so the column that is named as the machines' is no key.
    first, *rest = [column for column in table.unused() if column not in table.named("machine")] or table.unused()
    others = [c for c in rest if loose(c.label) in own or c.header.tier((*words.FAMILY, *words.JOB)) is not None]
    others = [column for column in others if column.header.tier((*words.DURATION, *words.QUANTITY)) is None]
    found = []
    for column in (first, *others):
        if key := find_key(jobs.table, column.values, grid.name, column.header.text):
            found.append(ProductTable(table, layout, column, key))
            if key.share == 1 and column.is_unique and loose(column.label) == loose(key.column.label):
                break  # none can fit better

    def fit(one: ProductTable) -> tuple[float, int, bool]:
        return one.key.share, len(one.names.values), loose(one.names.label) == loose(one.key.column.label)

    return max(found, key=fit, default=None)


def _usable(jobs: JobsDraft, grid: Grid, is_spare: bool, is_needed: bool) -> ProductTable | None:
    try:
        found = product_table(jobs, grid)
    except InputError:
        if is_spare:
            return None
        raise
    if found is None or not is_spare:
        return found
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
    if found.layout == "pairs" and not bars and not any("|" in text for text in rest[0].values):
        return None
    is_old_plan |= bool(table.candidates("machine"))
    return found if fits and (is_needed or (restricts and not is_old_plan)) else None


def _only_bars(found: ProductTable) -> bool:
    """Whether it only lists what is not allowed, and so need not name every product."""
    rest = [column for column in found.table.unused() if column is not found.names and may_matter(column.label, ())]
    return bool(rest) and all("<barred>" in column.header.keys for column in rest)


def _join(jobs: JobsDraft, found: ProductTable, findings: Findings) -> None:
    table, layout, names, key = found
    labels, by_job = names.values, jobs.table.role_of(key.column) == "job"
    table.use(names, "key", **key.link(jobs.table))
    pivoted: dict[Column, list[str]] = {}
    if not names.is_unique or (table.candidates("machine") and table.candidates("rate")):
        table, pivoted = pivot(table, names) or (table, {})
        names = table.having("key")[0]
    row_of = {name: at for at, name in enumerate(names.texts)}
    rows = [None if at is None else row_of[labels[at]] for at in key.by_job]
    present = {loose(column.label) for column in jobs.table.columns if any(column.values)}
    for column in table.columns:
        if column is names or table.role_of(column) in ("machine", "allowed"):
            continue
        joined = column.take(rows)
        if column in table.used:
            jobs.table.used[joined] = table.used[column]
            jobs.table.reserved.update([joined] if column in pivoted else ())
            jobs.pivoted.update({joined: pivoted[column]} if column in pivoted else {})
        elif loose(column.label) in present:  # the first of that name counts, and `review` compares them
            continue
        jobs.table.columns.append(joined)
    jobs.products.append((table, layout))
    if by_job and key.column.header.tier(words.FAMILY) is None:
        jobs.by_job.add(table.grid)
    key.report_prefix(table.grid, findings)


def no_product_error(grid: Grid, jobs: Table) -> InputError:
    return refuse(
        "no-key",
        grid,
        f"{grid.name} was given as the products, but none of its columns names a product or job of "
        f"{jobs.grid.name}. Give both tables a column such as 'product', with the same names.",
    )


def _table(grid: Grid, options: TableOptions) -> tuple[Table, str] | None:
    """The table, and its layout."""
    table = any_table(grid, JOBS_TABLE, options)
    if table is None or not (table := without_ignored(table)).unused():
        return None
    if parse_header(grid.sheet or "").tier(words.INITIAL) is not None:  # its "Setup" or "Time" is the initial one
        for column in table.candidates("setup") or table.candidates("duration"):
            header = replace(column.header, text=f"{grid.sheet}: {column.label}", keys=frozenset(["initialsetup"]))
            table.columns[table.columns.index(column)] = column.understood(header=header)
    table = _allowed_rows(table)
    filled = table.unused()
    if len(filled) != 2 or table.candidates("machine") != filled[1:]:
        return table, "rows"
    # A row for each product and machine that can run it is a list of machines for each product.
    is_barred = "<barred>" in parse_header(grid.sheet or Path(grid.name.strip("'")).stem).keys
    header = parse_header("excluded machines" if is_barred else "eligible machines")
    at, table = table.columns.index(filled[1]), table.take(first_rows(filled[0]))
    table.columns[at] = replace(table.columns[at], header=header, given=machine_lists(*filled))
    return table, "pairs"


def _allowed_rows(table: Table) -> Table:
    """Of a table with a row for each product and machine, the rows that are ticked below "Allowed" or "Approved"."""
    guessed = (c for c in table.unused() if is_word(c.label, words.ALLOWED, words.IS_ALLOWED) and is_ticks(c.values))
    marks = table.chosen("allowed", guessed)
    if len(marks) != 1 or not table.candidates("machine") or not any(map(is_ticked, marks[0].values)):
        return table
    table.reserved.add(table.use(marks[0], "allowed"))
    return table.take([at for at, mark in enumerate(marks[0].texts) if is_ticked(mark)])
