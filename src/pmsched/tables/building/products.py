"""Looking up each job's columns in the tables of products, and turning a row for each machine into a column."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pmsched.problem.limits import MAX_MACHINES
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import check_limit, listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_labels
from pmsched.tables.values.numbers import is_ticked

TIME_ROLES = ("duration", "rate", "cycle")


def look_up(
    jobs: MappedTable, products: Sequence[MappedTable], names: Sequence[str], findings: Findings
) -> tuple[MappedTable, set[int]]:
    """The jobs with the columns of their products, and the positions of those whose product is not listed."""
    unknown: set[int] = set()
    for table in products:
        table = _by_product(table)
        key = key_of(table)
        own = jobs.named(key.mapped.matches)
        positions = match_labels(own.values, key.texts, key.mapped.prefix)
        roles = {column.mapped.role for column in table.columns if column is not key} - {""}
        lacking = [at for at, text in enumerate(own.texts) if positions[text] is None and at not in unknown]
        if lacking and roles - {"excluded"}:  # a list of what is barred need not name them all
            first, *others = dict.fromkeys(own.texts[at] for at in lacking)
            findings.error(
                "unknown-product",
                (own, lacking[0]),
                f"{own.where(lacking[0])}, {quote(own.label)} of job {quote(names[lacking[0]])}: {quote(first)} is not "
                f"in {table.grid.name}.{f' Nor are {listed(others, 5)}.' if others else ''} Add it there.",
            )
            unknown.update(lacking)
        rows = [positions[text] for text in own.texts]
        present = {loose(column.label) for column in jobs.columns if any(column.values)}
        added = [c for c in table.columns if c is not key and (c.mapped.role or loose(c.label) not in present)]
        jobs = replace(jobs, columns=[*jobs.columns, *(column.take(rows) for column in added)])
        message = (
            f"Looked up each job's {quote(own.label)} in {table.grid.name}, and took its columns as the job's own."
        )
        findings.note("looked-up", table.grid, message)
    return jobs, unknown


def key_of(products: MappedTable) -> Column:
    """The column that names the products."""
    keys = [column for column in products.columns if column.mapped.matches]
    if len(keys) != 1:
        message = f'The mapping of {products.grid.name} needs one column with "matches", to join it to the jobs.'
        raise refuse("incomplete", products.grid, message)
    return keys[0]


def _by_product(table: MappedTable) -> MappedTable:
    """The table with one row for each product."""
    if allowed := table.column("allowed"):
        table = table.take([at for at, mark in enumerate(allowed.texts) if is_ticked(mark)])
    key = key_of(table)
    if table.mapping.layout == "pairs":
        return gathered(table, key)
    if table.column("machine"):
        return pivot(table, key)
    if twice := [name for name, count in Counter(key.texts).items() if name and count > 1]:
        raise refuse(
            "name-twice",
            key,
            f"{table.grid.name} has {quote(twice[0])} twice. Keep one.",
            Fix("if its rows are for different machines, name their column", columns={"machine": Ask("HEADER")}),
        )
    return table


def first_rows(key: Column) -> list[int]:
    """The position of each value's first row."""
    return sorted({name: at for at, name in reversed(list(enumerate(key.texts)))}.values())


def gathered(table: MappedTable, key: Column) -> MappedTable:
    """A row for each product and machine becomes a list of machines for each product."""
    firsts = table.take(first_rows(key))
    columns = [
        replace(first, given=machine_lists(key, whole)) if whole.mapped.role in ("eligible", "excluded") else first
        for first, whole in zip(firsts.columns, table.columns, strict=True)
    ]
    return replace(firsts, columns=columns)


def machine_lists(key: Column, machines: Column) -> list[str]:
    lists: dict[str, list[str]] = {}
    for product, machine in zip(key.texts, machines.texts, strict=True):
        lists.setdefault(product, []).append(machine)
    return ["|".join(some) for some in lists.values()]


def pivot(table: MappedTable, key: Column) -> MappedTable:
    """A row for each key and machine becomes a row for each key, with a column of times or rates for each machine."""
    machine, timed = table.require("machine"), table.having(*TIME_ROLES)
    if len(timed) != 1:
        message = f"{table.grid.name} has a row for each machine, and needs one column of durations, rates or cycles."
        raise refuse("incomplete", table.grid, message)
    position: dict[tuple[str, str], int] = {}
    for at, pair in enumerate(zip(key.texts, machine.texts, strict=True)):
        if not pair[1] or position.setdefault(pair, at) != at:
            fault = f"{quote(pair[0])} is listed again for {quote(pair[1])}" if pair[1] else "the row names no machine"
            raise refuse("name-twice", (machine, at), f"{machine.where(at)}: {fault}.")
    check_limit(table.grid.name, "machines", len(machine.values), MAX_MACHINES)
    spread = [*timed, *(column for column in table.having("cavities") if not key.determines(column))]
    kept = [column for column in table.columns if column not in (machine, *spread)]
    for column in kept:
        if column.mapped.role not in ("", "allowed", "key") and not key.determines(column):
            raise refuse("differs-by-machine", column, _differs(column, key, machine))
    order = first_rows(key)
    columns = [column.take(order) for column in kept]
    for column, name in itertools.product(spread, machine.values):
        own = column.take([position.get((key.texts[at], name)) for at in order])
        header = replace(own.header, text=f"{own.label} {name}")
        columns.append(own.understood(header=header, mapped=replace(own.mapped, machine=name)))
    return replace(table, columns=columns, rows=[table.rows[at] for at in order])


def _differs(column: Column, key: Column, machine: Column) -> str:
    advice = f"Give all the rows of one {quote(key.label)} the same."
    if column.mapped.role in ("setup", "initial", "final"):
        advice = f"Move it to a table of setups with the columns {listed([key.label, machine.label, column.label])}."
    return f"{column.grid.name}: {quote(column.label)} differs by machine. {advice}"
