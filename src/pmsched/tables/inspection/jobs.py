"""The jobs' table: its rows, the column of names, and whether it has a row for each job and machine."""

from dataclasses import dataclass, field, replace

from pmsched.problem.limits import MAX_JOBS_IN_FAMILIES
from pmsched.tables.building.jobs import too_many_jobs
from pmsched.tables.building.products import first_rows
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.inspection.sheet_roles import lies_on_its_side
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_table
from pmsched.tables.issues import Ask, Fix, refuse
from pmsched.tables.mapping import TableMapping
from pmsched.tables.messages import TEMPLATE_ADVICE, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import turned
from pmsched.tables.values.column import Column
from pmsched.tables.values.conditions import Condition
from pmsched.tables.values.names import is_named
from pmsched.tables.values.text import has_word

_NO_NAMES = (words.DATES, words.PRIORITY, "weight penalty")


@dataclass
class JobsDraft:
    """`table` has a row for each job, and gains the columns of the `products`, each with its layout.

    `pivoted` has the machines of each column of times that stands in a row for each machine.
    """

    table: Table
    listed: int  # orders in the file, planned or not
    layout: str = "rows"
    named_by: str | None = None
    pivoted: dict[Column, list[str]] = field(default_factory=dict)
    products: list[tuple[Table, str]] = field(default_factory=list)
    by_job: set[Grid] = field(default_factory=set)  # those with a row for each job, not for each product

    def mapping(self) -> TableMapping:
        return self.table.mapping("jobs", layout=self.layout, named_by=self.named_by)


def draft_jobs(grid: Grid, options: TableOptions) -> JobsDraft:
    layout = "columns" if lies_on_its_side(grid, options) else "rows"
    table = without_ignored(jobs_table(turned(grid) if layout == "columns" else grid, options), is_orders=True)
    check_job_count(table)
    ids = _id_column(table)
    pivoted: dict[Column, list[str]] = {}
    if ids is not None and not ids.is_unique and (found := pivot(table, ids)):
        table, pivoted = found
    draft = JobsDraft(table, len(table.rows), layout, pivoted=pivoted, by_job={table.grid})
    if not table.having("job") and (families := table.candidates("family")):
        draft.named_by = table.refer(families[0])
    for condition in map(Condition.parse, options.where):  # the rows that are left out have no say in what follows
        for column in (c for c in draft.table.columns if is_named(c.header.text, condition.header)):
            allowed = condition.allowed(column)
            if kept := [at for at, text in enumerate(column.texts) if text in allowed]:
                before, draft.table = draft.table, draft.table.take(kept)
                same = dict(zip(before.columns, draft.table.columns, strict=True))
                draft.pivoted = {same[own]: names for own, names in draft.pivoted.items()}
            break
    return draft


def jobs_table(grid: Grid, options: TableOptions) -> Table:
    table = find_table(grid, JOBS_TABLE, options)
    if table is None or not table.rows:
        start = f" It starts with {quote(grid.line(grid.filled[0]))}." if grid.filled and not table else ""
        raise refuse(
            "no-jobs",
            grid,
            f"{grid.name} has no jobs below a header such as 'job, duration'.{start} {TEMPLATE_ADVICE}",
            Fix("name other headers", columns={"job": Ask("HEADER"), "duration": Ask("HEADER")}),
        )
    return table


def without_ignored(table: Table, is_orders: bool = False) -> Table:
    """The orders' "Line" may be ignored while another table's is what its rows are about."""
    kept = [
        column
        for column in table.columns
        if not is_ignored(column, table.options) or (not is_orders and column.header.tier(words.MACHINE) is not None)
    ]
    return replace(table, columns=kept)


def is_ignored(column: Column, options: TableOptions) -> bool:
    return any(column.name == name or is_named(column.header.text, name) for name in options.ignore)


def check_job_count(table: Table) -> None:
    """Refuse too many jobs, in a table that may be only the beginning of its file."""
    count = 0 if table.options.where else len(table.rows)
    if count > MAX_JOBS_IN_FAMILIES and table.candidates("machine") and (ids := _id_column(table)):
        count = len(ids.values)  # there may be a row for each job and machine
    if count > MAX_JOBS_IN_FAMILIES:
        raise too_many_jobs(table.grid)


def pivot(table: Table, key: Column) -> tuple[Table, dict[Column, list[str]]] | None:
    """If there is a row for each key and machine: the table of each key's first row, and its column of times."""
    machines = table.candidates("machine")
    role = next((role for role in ("duration", "rate", "cycle") if table.candidates(role)), "duration")
    values = table.candidates(role)
    if len(machines) != 1 or len(values) != 1 or not all(machines[0].texts):
        return None
    if len(set(zip(key.texts, machines[0].texts, strict=True))) < len(key.texts):
        return None
    telling = [c for c in table.columns if c.header.tier((*words.FAMILY, *words.QUANTITY)) is not None]
    if not all(key.determines(column) for column in telling if column not in (machines[0], values[0])):
        return None  # different orders that share a name
    if role == "duration" and values == table.candidates("cycle") and not table.named(role):
        role = "cycle"
    table.use(machines[0], "machine")
    table.use(values[0], role)
    table.reserved.update((machines[0], values[0]))
    firsts = table.take(first_rows(key))
    return firsts, {firsts.columns[table.columns.index(values[0])]: machines[0].values}


def is_index(column: Column) -> bool:
    """Whether it is the row numbers that a data frame writes."""
    unnamed = not column.header.text or column.header.text.startswith("Unnamed: ")
    return unnamed and column.texts == list(map(str, range(len(column.rows))))


def _id_column(table: Table) -> Column | None:
    """The column of names. They only label the plan, so among equals the first that tells all jobs apart will do."""
    found = table.candidates("job")
    if not found and "job" not in table.options.columns:
        found = _unknown_names(table)
    best = next((column for column in found if column.is_unique), found[0] if found else None)
    return table.use(best, "job") if best else None


def _unknown_names(table: Table) -> list[Column]:
    """The first column, if it tells the jobs apart and plays no other role."""
    others = {column for role in JOBS_TABLE if role not in ("job", "family") for column in table.candidates(role)}
    others |= {c for c in table.columns if c.has_numbers and has_word(c.label, *_NO_NAMES)}
    first = [c for c in table.columns if c not in others and any(c.texts) and (c.header.text or c.texts[0] != "0")]
    named = [c for c in first[:1] if c.index < min((other.index for other in others), default=1)]
    found = [column for column in named if all(column.values) and column.is_unique]
    # A column that repeats is no name, nor is one of dates.
    is_passed_over = named or any(has_word(c.label, *_NO_NAMES) for c in table.columns[1:2])
    if is_passed_over and not found and not table.candidates("family"):
        return [column for column in table.columns[:1] if is_index(column)]
    return found
