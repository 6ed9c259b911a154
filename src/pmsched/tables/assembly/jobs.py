"""The jobs table: its rows, and the name of each job."""

from dataclasses import dataclass

import numpy as np

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_JOBS_IN_FAMILIES
from pmsched.tables.assembly.pivot import pivot
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_table
from pmsched.tables.messages import TEMPLATE_ADVICE, check_limit, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Floats, StatedTimes
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import is_time_units, read_amounts, read_times
from pmsched.tables.values.text import has_word

_NO_NAMES = (words.DATES, words.PRIORITY, "weight penalty")


@dataclass(frozen=True)
class Jobs:
    """`table` has one row for each job. `pivoted` are its columns that were made from a row per job and machine."""

    table: Table
    names: list[str]
    pivoted: dict[Column, str]
    by_job: set[Grid]  # that have a row for each job, not for each product

    def where(self, column: Column, at: int) -> str:
        return f"{column.where(at)}, {quote(column.label)} of job {quote(self.names[at])}"

    def times(self, column: Column, role: str) -> StatedTimes:
        units = [c for c in self.table.candidates("unit") if c.grid is column.grid and is_time_units(c)]
        stated = self.table.use(units[0], "unit") if units and not column.header.unit else None
        return read_times(column, self.table.options, role, lambda at: self.where(column, at), stated)

    def amounts(self, column: Column) -> Floats:
        return read_amounts(column, self.table.options, lambda at: self.where(column, at))

    def check_filled(self, column: Column, values: Floats) -> None:
        if not (finite := np.isfinite(values)).all():
            at = int(finite.argmin())
            fault = f"{quote(column.texts[at])} is not a number" if column.texts[at] else "the cell is empty"
            raise InputError(f"{self.where(column, at)}: {fault}.")


def jobs_table(grid: Grid, options: TableOptions) -> Table:
    table = find_table(grid, words.JOBS_TABLE, options)
    if table is None or not table.rows:
        start = f" It starts with {quote(grid.line(grid.filled[0]))}." if grid.filled and not table else ""
        raise InputError(
            f"{grid.name} has no jobs below a header such as 'job, duration'.{start} "
            f"Name other headers with --column job=HEADER --column duration=HEADER. {TEMPLATE_ADVICE}"
        )
    return table


def read_jobs(table: Table) -> Jobs:
    check_job_count(table)
    ids = _id_column(table)
    pivoted: dict[Column, str] = {}
    if ids is not None and not ids.is_unique and (turned := pivot(table, ids)):
        ids, pivoted = turned
    check_limit(table.grid.name, "jobs", len(table.rows), MAX_JOBS_IN_FAMILIES)
    return Jobs(table, _names(table, ids), pivoted, {table.grid})


def check_job_count(table: Table) -> None:
    """Refuse too many jobs, in a table that may be only the beginning of its file."""
    count = len(table.rows)
    if count > MAX_JOBS_IN_FAMILIES and table.candidates("machine") and (ids := _id_column(table)):
        count = len(ids.values)  # there may be a row for each job and machine
    if count > MAX_JOBS_IN_FAMILIES:
        raise InputError(
            f"{table.grid.name} is too large: it has more jobs than the limit of {MAX_JOBS_IN_FAMILIES:,}."
        )


def _id_column(table: Table) -> Column | None:
    """The column of names. They only label the plan, so among equals the first that tells all jobs apart will do."""
    found = table.candidates("job")
    if not found and "job" not in table.options.columns:
        timed = ("duration", "quantity", "rate", "cycle", "eligible", "machine", "setup", "initial", "final", "unit")
        others = {column for role in timed for column in table.candidates(role)}
        others |= {c for c in table.columns if c.has_numbers and has_word(c.label, *_NO_NAMES)}
        first = [c for c in table.columns if c not in others and any(c.texts) and (c.header.text or c.texts[0] != "0")]
        named = [c for c in first[:1] if c.index < min((other.index for other in others), default=1)]
        found = [column for column in named if all(column.values) and column.is_unique]
        # A column that repeats is no name, nor is one of dates.
        is_passed_over = named or any(has_word(c.label, *_NO_NAMES) for c in table.columns[1:2])
        if is_passed_over and not found and not table.candidates("family"):
            found = [column for column in table.columns[:1] if is_index(column)]
    best = next((column for column in found if column.is_unique), found[0] if found else None)
    return table.use(best, "job") if best else None


def is_index(column: Column) -> bool:
    """Whether it is the row numbers that a data frame writes."""
    unnamed = not column.header.text or column.header.text.startswith("Unnamed: ")
    return unnamed and column.texts == list(map(str, range(len(column.rows))))


def _names(table: Table, ids: Column | None) -> list[str]:
    if ids is None:
        family = next(iter(table.candidates("family")), None)
        return [
            f"{family.texts[at]} (row {row + 1})" if family else f"row {row + 1}" for at, row in enumerate(table.rows)
        ]
    first: dict[str, int] = {}
    for at, name in enumerate(ids.texts):
        if not name:
            raise InputError(f"{ids.where(at)}: the job has no name. If this row is a total or a remark, delete it.")
        if first.setdefault(name, at) != at:
            raise InputError(
                f"{ids.where(at)}: the job {quote(name)} is already in row {ids.rows[first[name]] + 1}. Give each job "
                "its own name, choose another column with --column job=HEADER, or use row numbers with --column job="
            )
    return ids.texts
