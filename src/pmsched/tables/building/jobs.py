"""The jobs: the orders that are to be planned, with their names and the columns that are looked up for them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmsched.problem.limits import MAX_JOBS_IN_FAMILIES
from pmsched.tables.building.products import look_up, pivot
from pmsched.tables.building.selection import Progress, progress_of, selected_rows
from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Ask, Findings, Fix, TableError, refuse
from pmsched.tables.messages import TEMPLATE_ADVICE, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Floats, StatedTimes
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_amounts, read_times


@dataclass(frozen=True)
class Jobs:
    """`table` has a row for each job, and `left_out` one for each order that is not planned.

    The file lists `listed` orders, and the jobs are at `positions` among them. `sources` are the whole tables.
    """

    table: MappedTable
    names: list[str]
    options: TableOptions
    listed: int
    positions: Sequence[int]
    left_out: MappedTable
    progress: Progress | None
    sources: Sequence[MappedTable]
    unknown: frozenset[int] = frozenset()  # the jobs whose product is not listed, which is an error

    def known(self) -> "Jobs":
        """Without the `unknown`, so that the others can still be checked."""
        if not self.unknown:
            return self
        kept = [at for at in range(len(self.names)) if at not in self.unknown]
        return replace(
            self,
            table=self.table.take(kept),
            names=[self.names[at] for at in kept],
            positions=[self.positions[at] for at in kept],
            progress=self.progress and self.progress.take(kept),
            unknown=frozenset(),
        )

    @property
    def family(self) -> Column | None:
        """The column that the setups go by."""
        return self.table.column("family") or next((c for c in self.table.columns if c.mapped.is_family), None)

    def where(self, column: Column, at: int) -> str:
        return f"{column.where(at)}, {quote(column.label)} of job {quote(self.names[at])}"

    def times(self, column: Column, role: str) -> StatedTimes:
        units = self.table.named(column.mapped.unit_in, column) if column.mapped.unit_in else None
        return read_times(column, self.options, role, lambda at: self.where(column, at), units)

    def amounts(self, column: Column) -> Floats:
        """The column's numbers, of which every job must have one."""
        values = read_amounts(column, self.options, lambda at: self.where(column, at))
        self.check_filled(column, values)
        return values

    def check_filled(self, column: Column, values: Floats) -> None:
        if not (finite := np.isfinite(values)).all():
            at = int(finite.argmin())
            fault = f"{quote(column.texts[at])} is not a number" if column.texts[at] else "the cell is empty"
            more = f" (and so in {others:,} more rows)" if (others := int((~finite).sum()) - 1) else ""
            raise refuse("no-number", (column, at), f"{self.where(column, at)}: {fault}{more}.")

    def labels(self, column: Column) -> Column:
        """A column that the setups depend on, and that must thus be filled."""
        if "" in column.values:
            at = column.texts.index("")
            message = f"{self.where(column, at)}: the cell is empty, and the setups depend on it."
            raise refuse("no-family", (column, at), message)
        return column


def read_jobs(orders: MappedTable, products: Sequence[MappedTable], options: TableOptions, findings: Findings) -> Jobs:
    if not orders.rows:
        raise refuse("no-jobs", orders.grid, f"{orders.grid.name} has no jobs below its header. {TEMPLATE_ADVICE}")
    table = orders
    if orders.column("machine") and (ids := orders.column("job")):
        table = pivot(orders, ids)
    if (count := len(table.rows)) > MAX_JOBS_IN_FAMILIES and not options.where:
        raise too_many_jobs(orders.grid)
    kept = selected_rows(table, options.where, findings)
    progress = progress_of(table if len(kept) == count else table.take(kept), options, findings)
    if progress is not None:
        kept, progress = [kept[at] for at in progress.open_rows], progress.take(progress.open_rows)
    if not kept:
        raise refuse("no-jobs", orders.grid, f"{orders.grid.name} has no order left to plan.")
    if len(kept) > MAX_JOBS_IN_FAMILIES:
        raise too_many_jobs(orders.grid)
    left_out = table.take(sorted(set(range(count)).difference(kept)) if len(kept) < count else [])
    table = table if len(kept) == count else table.take(kept)
    names = _names(table, findings)
    table, unknown = look_up(table, products, names, findings)
    if left_out.rows:
        left_out = look_up(left_out, products, row_names(left_out), Findings())[0]
    return Jobs(table, names, options, count, kept, left_out, progress, [orders, *products], frozenset(unknown))


def order_count(orders: MappedTable) -> int:
    """How many the table lists, planned or not. It may have a row for each order and machine."""
    ids = orders.having("job")
    return len(ids[0].values) if ids and orders.having("machine") else len(orders.rows)


def too_many_jobs(grid: Grid) -> TableError:
    message = f"{grid.name} is too large: it has more jobs than the limit of {MAX_JOBS_IN_FAMILIES:,}."
    return refuse("too-large", grid, message)


def row_names(table: MappedTable) -> list[str]:
    """Each row's name: its own, or else one made of its number."""
    if ids := table.column("job"):
        return ids.texts
    if table.mapping.named_by is None:
        return [f"row {row + 1}" for row in table.rows]
    texts = table.named(table.mapping.named_by).texts
    return [f"{text} (row {row + 1})" for text, row in zip(texts, table.rows, strict=True)]


def _names(table: MappedTable, findings: Findings) -> list[str]:
    ids = table.column("job")
    if ids is not None and "" in ids.values:
        at = ids.texts.index("")
        message = f"{ids.where(at)}: the job has no name. If this row is a total or a remark, delete it."
        findings.error("no-name", (ids, at), message)
    if ids is not None and (twice := [name for name, count in Counter(ids.texts).items() if name and count > 1]):
        first = ids.texts.index(twice[0])
        at = ids.texts.index(twice[0], first + 1)
        others = [own for own in table.columns if not own.mapped.role and own.is_unique and all(own.values)][:1]
        more = f" So are {listed(twice[1:], 5)}." if twice[1:] else ""
        findings.error(
            "name-twice",
            (ids, at),
            f"{ids.where(at)}: the job {quote(twice[0])} is already in row {ids.rows[first] + 1}.{more} "
            "Give each job its own name.",
            *(Fix(f"name the jobs by {quote(own.label)}", columns={"job": own.name}) for own in others),
            Fix("name them by their rows", columns={"job": ""}),
            Fix("take the names from another column", columns={"job": Ask("HEADER")}),
        )
    return row_names(table)
