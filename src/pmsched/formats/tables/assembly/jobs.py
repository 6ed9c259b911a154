"""The jobs table: names, repeated rows, columns looked up on other sheets, and the column that labels refer to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmsched.formats.tables import words
from pmsched.formats.tables.cells.grid import Grid
from pmsched.formats.tables.messages import check_limit, listed, quote
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.headers import parse_header
from pmsched.formats.tables.roles.names import loose, match_names
from pmsched.formats.tables.roles.numbers import is_time_units, read_amounts, read_times
from pmsched.formats.tables.roles.table import Column, Table
from pmsched.formats.tables.roles.table_finder import find_table
from pmsched.formats.tables.units import Floats, StatedTimes
from pmsched.problem import InputError
from pmsched.problem.limits import MAX_JOBS, MAX_MACHINES


@dataclass(frozen=True)
class Jobs:
    """`table` has one row for each job. `pivoted` are its columns that were made from a row per job and machine."""

    table: Table
    names: list[str]
    pivoted: dict[Column, str]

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

    def key(self, labels: Sequence[str], place: str) -> Column | None:
        """The column whose values are these labels (of setups, or of products); None if none has any of them."""
        table = self.table
        found = {column: match_names(column.texts, labels) for column in table.columns}
        shares = {column: 1 - matches.count(None) / len(matches) for column, matches in found.items()}
        if table.options.columns.get("family"):
            chosen = table.candidates("family")
            if chosen and shares[chosen[0]]:
                return chosen[0]
        known = [c for c in table.columns if c.header.tier((*words.FAMILY, *words.JOB)) is not None or _is_id(table, c)]
        other = [c for c in table.unused() if c.header.tier((*words.DURATION, *words.QUANTITY)) is None]
        pool = [column for column in known if shares[column]] or [column for column in other if shares[column] > 0.5]
        exact = set(labels)
        fit = {column: (shares[column], exact.issuperset(column.texts)) for column in pool}
        best = [column for column in pool if fit[column] == max(fit.values())]
        if any(found[column] != found[best[0]] for column in best):
            raise InputError(
                f"{place}: its labels fit each of the columns {listed(column.label for column in best)} "
                f"of {table.grid.name}. Choose with --column family=HEADER."
            )
        return best[0] if best else None


def read_jobs(grid: Grid, lookups: Sequence[Grid], options: TableOptions, notes: list[str]) -> Jobs:
    table = find_table(grid, words.JOBS_TABLE, options)
    if table is None or not table.rows:
        start = f" It starts with {quote(grid.line(grid.filled[0]))}." if grid.filled and not table else ""
        raise InputError(
            f"{grid.name} has no jobs below a header such as 'job, duration'.{start} "
            "Name other headers with --column job=HEADER --column duration=HEADER."
        )
    check_limit(grid.name, "rows of jobs", len(table.rows), MAX_JOBS * (100 if table.candidates("machine") else 1))
    ids = _id_column(table)
    pivoted: dict[Column, str] = {}
    if ids is not None and len(set(ids.texts)) < len(ids.texts) and (pivot := _pivot(table, ids)):
        ids, pivoted = pivot
    check_limit(grid.name, "jobs", len(table.rows), MAX_JOBS)
    jobs = Jobs(table, _names(table, ids), pivoted)
    for lookup in lookups:
        _join(jobs, lookup, notes)
    return jobs


def _is_id(table: Table, column: Column) -> bool:
    return table.used.get(column) == "job"


def _id_column(table: Table) -> Column | None:
    """The column of names. They only label the plan, so among equals the first that tells all jobs apart will do."""
    found = table.candidates("job")
    if not found and "job" not in table.options.columns:
        timed = ("duration", "quantity", "rate", "cycle", "eligible", "machine", "setup", "initial", "final", "unit")
        others = {column for role in timed for column in table.candidates(role)}
        first = [c for c in table.columns if c not in others and any(c.texts) and (c.header.text or c.texts[0] != "0")]
        named = [c for c in first[:1] if c.index < min((other.index for other in others), default=1)]
        found = [column for column in named if all(column.texts) and len(set(column.texts)) == len(column.texts)]
    best = next(
        (column for column in found if len(set(column.texts)) == len(column.texts)), found[0] if found else None
    )
    return table.use(best, "job") if best else None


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


def _pivot(table: Table, key: Column) -> tuple[Column, dict[Column, str]] | None:
    """Turn a row for each key and machine into a row for each key, with a column of times or rates per machine."""
    machines = table.candidates("machine")
    values = table.candidates("duration") or table.candidates("rate") or table.candidates("cycle")
    if len(machines) != 1 or len(values) != 1 or not all(machines[0].texts):
        return None
    position = {pair: at for at, pair in enumerate(zip(key.texts, machines[0].texts, strict=True))}
    if len(position) < len(key.texts):
        return None
    firsts = {name: at for at, name in reversed(list(enumerate(key.texts)))}
    kept = [column for column in table.columns if column not in (machines[0], values[0])]
    for column in kept:
        if column.header.tier((*words.FAMILY, *words.QUANTITY)) is not None and any(
            text != column.texts[firsts[name]] for name, text in zip(key.texts, column.texts, strict=True)
        ):
            return None  # different orders that share a name
    names, order = list(dict.fromkeys(machines[0].texts)), sorted(firsts.values())
    check_limit(table.grid.name, "machines", len(names), MAX_MACHINES)
    check_limit(table.grid.name, "jobs", len(order), MAX_JOBS)
    pivoted = {}
    for name in names:
        header = replace(values[0].header, text=f"{values[0].label} {name}", keys=frozenset())
        pivoted[replace(values[0], header=header).take([position.get((key.texts[at], name)) for at in order])] = name
    taken = {column: column.take(order) for column in kept}
    table.columns, table.rows = [*taken.values(), *pivoted], taken[key].rows
    table.used = {taken[column]: role for column, role in table.used.items()}
    return taken[key], pivoted


def _join(jobs: Jobs, grid: Grid, notes: list[str]) -> None:
    """Add the columns of a sheet that has a row for each product or job."""
    table = _lookup_table(grid, jobs.table.options)
    key = next((column for column in table.columns if any(column.texts)), None) if table else None
    if table is None or key is None or (own := jobs.key(key.texts, grid.name)) is None:
        notes.append(f"Warning: ignored {grid.name}, as its first column names no product or job of the plan.")
        return
    pivoted: dict[Column, str] = {}
    if len(set(key.texts)) < len(key.texts) or (table.candidates("machine") and table.candidates("rate")):
        key, pivoted = _pivot(table, key) or (key, {})
    if (most := Counter(key.texts).most_common(1)[0])[1] > 1:
        raise InputError(f"{grid.name} has {quote(most[0])} twice. Keep one, or leave it out with --sheet products=")
    found = match_names(own.texts, key.texts)
    if None in found:
        at = found.index(None)
        raise InputError(
            f"{jobs.where(own, at)}: {quote(own.texts[at])} is not in {grid.name}. "
            "Add it, or leave that sheet out with --sheet products="
        )
    present = {loose(column.label) for column in jobs.table.columns}
    for column in table.columns:
        if column is not key and loose(column.label) not in present:
            jobs.table.columns.append(joined := column.take(found))
            if column in pivoted:
                jobs.pivoted[joined] = pivoted[column]
    jobs.table.use(own, "family")
    notes.append(f"Looked up each job's {quote(own.label)} in {grid.name}, and took its columns as the job's own.")


def _lookup_table(grid: Grid, options: TableOptions) -> Table | None:
    table = find_table(grid, words.JOBS_TABLE, options)
    if table is None:
        return None
    if parse_header(grid.sheet or "").tier(words.INITIAL) is not None:  # its "Setup" or "Time" is the initial one
        for column in table.candidates("setup") or table.candidates("duration"):
            header = replace(column.header, text=f"{grid.sheet}: {column.label}", keys=frozenset(["initialsetup"]))
            table.columns[column.index] = replace(column, header=header)
    filled = table.unused()
    if len(filled) != 2 or table.candidates("machine") != filled[1:]:
        return table
    # A row for each product and machine that can run it becomes a list of machines for each product.
    lists: dict[str, list[str]] = {}
    for product, machine in zip(filled[0].texts, filled[1].texts, strict=True):
        lists.setdefault(product, []).append(machine)
    rows = [(filled[0].label, "eligible machines"), *((name, "|".join(some)) for name, some in lists.items())]
    return find_table(Grid(f"{grid.name} (gathered by product)", rows), words.JOBS_TABLE, options)
