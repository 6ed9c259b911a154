"""Columns that belong to one machine or to one product: times, rates, or ticks for what can run where."""

import itertools
import re
from collections.abc import Iterable

from pmsched.tables.building.machines import Machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, parse_header
from pmsched.tables.inspection.jobs import JobsDraft
from pmsched.tables.inspection.keys import Key, find_key
from pmsched.tables.inspection.left_over import may_matter
from pmsched.tables.inspection.roles import JOBS_TABLE, MACHINES_TABLE
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Fix, refuse
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_machine_name
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word

Owned = dict[Column, str]  # each column's machine or product


def header_machines(jobs: JobsDraft) -> list[str]:
    """The machines that the jobs' headers name by themselves, such as "Time M1" and "Line 2 (min)"."""
    if jobs.pivoted:
        return list(dict.fromkeys(name for names in jobs.pivoted.values() for name in names))
    names = {column: bare_name(column.label) for column in _free_columns(jobs.table)}
    nouns = [name for name in names.values() if is_machine_name(name)]
    if nouns or jobs.table.candidates("duration") or jobs.table.candidates("quantity"):
        return list(dict.fromkeys(nouns))
    timed = [name for column, name in names.items() if has_word(column.label, words.DURATION[0]) and name]
    return timed if len(timed) > 1 else []


def machines_across(jobs: JobsDraft, grid: Grid) -> list[str]:
    """The machines of a table that has a row for each product, and that was joined to the jobs."""
    roles = (*words.FAMILY, *words.JOB, *words.QUANTITY[:2], *words.SETUP)
    columns = [c for c in jobs.table.columns if c.grid is grid and c.header.text and c.header.tier(roles) is None]
    names = [bare_name(column.label) for column in columns if column.has_numbers or is_ticks(column.values)]
    return header_machines(jobs) or list(filter(None, names))


def machine_columns(jobs: JobsDraft, machines: Machines) -> dict[str, Owned]:
    """Those columns by what they hold: duration, rate, cycle or eligible. An empty one holds what the others do."""
    owners = {column: name for column in _free_columns(jobs.table) if (name := _owner(column, machines))}
    found: dict[str, Owned] = {}
    for _, beside in itertools.groupby(owners, key=lambda column: column.grid):
        siblings = list(beside)
        are_ticks = all(is_ticks(column.values) for column in siblings)
        for column in siblings:
            kind = _kind(jobs.table, column, owners[column], siblings, are_ticks)
            found.setdefault(kind, {})[column] = owners[column]
    jobs.table.reserved.update(owners)
    blank = found.pop("empty", {})
    for own in found.values():
        covered = {machine for name in own.values() for machine in machines.named(name)}
        own.update({column: name for column, name in blank.items() if covered.isdisjoint(machines.named(name))})
    return found


def use_end_columns(table: Table, machines: Machines, role: str) -> bool:
    """Each machine's column of "initial" or "final" setups, such as "Initial setup Line 1", if there are such."""
    found = False
    for column in table.columns:
        parts = _without_unit(column.label).split(maxsplit=2)
        is_headed = len(parts) == 3 and parse_header(" ".join(parts[:2])).tier(JOBS_TABLE[role]) is not None
        if is_headed and machines.named(parts[2]):
            table.use(column, role, machine=parts[2])
            found = True
    return found


def product_columns(jobs: Table, table: Table | None) -> tuple[Owned, Key] | None:
    """If the machines' table has a column for each product: those, the ordered ones first, and the jobs' key."""
    columns = [column for column in table.columns if column not in table.used and column.header.text] if table else []
    for labels in ([c.label for c in columns], [bare_name(c.label) for c in columns]):
        if labels and (key := find_key(jobs, labels, columns[0].grid.name)):
            ordered = {columns[at]: labels[at] for at in key.positions.values() if at is not None}
            others = {c: label for c, label in zip(columns, labels, strict=True) if label and _is_like(c, ordered)}
            return ordered | others, key
    return None


def _is_like(column: Column, ordered: Iterable[Column]) -> bool:
    """Whether it is for a product that has no order today. "Green (pcs/h)" is no more the rate than "Red (pcs/h)"."""
    first = next(iter(ordered))
    if column.grid is not first.grid or bool(first.header.unit) != bool(column.header.unit):
        return False
    holds_the_same = is_ticks(column.values) if all(is_ticks(c.values) for c in ordered) else column.has_numbers
    has_role = any(column.header.tier(tiers) is not None for tiers in MACHINES_TABLE.values())
    return holds_the_same and (bool(first.header.unit) or not (has_role or may_matter(column.label, ())))


def _without_unit(header: str) -> str:
    return re.sub(r"\s*\([^()]*\)$", "", header)


def _owner(column: Column, machines: Machines) -> str | None:
    name, short = column.label, _without_unit(column.label)
    spellings = (short,) if short in machines.names and name not in machines.names else (name, bare_name(name) or name)
    return next((spelling for spelling in spellings if machines.named(spelling)), None)


def _free_columns(table: Table) -> list[Column]:
    return [c for c in table.columns if c.header.text and c not in table.used and not has_word(c.label, *words.SETUP)]


def _kind(table: Table, column: Column, machine: str, siblings: list[Column], are_ticks: bool) -> str:
    options = table.options
    if all(text.lower() in EMPTY for text in column.values):
        return "empty"
    if are_ticks and table.named("duration"):
        return "eligible"
    # A "High speed line" is a name, and says nothing of what its column holds.
    label = column.label if machine == column.label else column.label.replace(machine, "M")
    for text in (label, *column.titles):
        keys = parse_header(text).keys
        if "<cycle>" in keys or has_word(text, *words.CYCLE):
            return "cycle"
        if "<rate>" in keys or has_word(text, *words.RATE, *words.SPEED, "taxas tasas velocidades leistungen"):
            return "rate"
        if text == label and (column.header.unit or has_word(text, *words.DURATION[:2])):
            return "duration"
    has_time = table.candidates("duration") or table.candidates("quantity")
    # Ones alone may be jobs of one unit of time, unless another column could hold the times.
    are_ones = all(other.values == ["1"] for other in siblings)
    are_ones = are_ones and not any(other.has_numbers for other in set(table.unused()).difference(siblings))
    if are_ticks and (has_time or not (are_ones or column.unit or options.unit("duration"))):
        return "eligible"
    if not table.candidates("quantity") or column.unit or options.unit("duration"):
        return "duration"
    if options.unit("rate"):
        return "rate"
    raise refuse(
        "two-meanings",
        column,
        f"{column.grid.name}: the machines' columns, such as {quote(column.label)}, can hold durations or rates.",
        Fix("take them for minutes", units={"duration": "min"}),
        Fix("take them for hours", units={"duration": "h"}),
        Fix("take them for rates per hour", units={"rate": "h"}),
    )
