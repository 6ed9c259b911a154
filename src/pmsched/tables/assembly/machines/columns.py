"""Columns of the jobs table that belong to one machine: its times, its rates, or ticks for what it can run."""

import re

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, parse_header
from pmsched.tables.inspection.table import is_named
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_machine_name
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word


def column_machines(jobs: Jobs) -> list[str]:
    """The machines that the headers name by themselves, such as "Time M1" and "Line 2 (min)"."""
    if jobs.pivoted:
        return list(dict.fromkeys(jobs.pivoted.values()))
    names = {c: bare_name(c.label) for c in _free_columns(jobs)}
    nouns = [name for name in names.values() if is_machine_name(name)]
    if nouns or jobs.table.candidates("duration") or jobs.table.candidates("quantity"):
        return list(dict.fromkeys(nouns))
    timed = [name for c, name in names.items() if has_word(c.label, words.DURATION[0]) and name]
    return timed if len(timed) > 1 else []


def machine_columns(jobs: Jobs, machines: Machines) -> dict[str, list[Column]]:
    """For each kind that is there (duration, rate, cycle, eligible), the column of every machine."""
    found: dict[str, dict[int, Column]] = {}
    owners = {column: owner for column in _free_columns(jobs) if (owner := _owners(jobs, machines, column))}
    for column, (name, own) in owners.items():
        kind = _kind(jobs, column, name, [other for other in owners if other.grid is column.grid])
        for machine in own:
            if found.setdefault(kind, {}).setdefault(machine, column) is not column:
                raise InputError(
                    f"{column.grid.name}: {quote(column.label)} and {quote(found[kind][machine].label)} "
                    f"are both for the machine {quote(machines.names[machine])}. Keep one."
                )
    jobs.table.reserved.update(column for columns in found.values() for column in columns.values())
    blank = found.pop("empty", {})
    for kind, columns in found.items():
        for machine, name in enumerate(machines.names):
            if machine not in columns and machine not in blank:
                some = next(iter(columns.values()))
                raise InputError(f"{some.grid.name} has the column {quote(some.label)}, but none for {quote(name)}.")
            jobs.table.use(columns.get(machine) or columns.setdefault(machine, blank[machine]), kind)
    return {kind: [columns[at] for at in range(len(machines.names))] for kind, columns in found.items()}


def end_columns(jobs: Jobs, machines: Machines, role: str) -> list[Column]:
    """Each machine's column of "initial" or "final" setups, such as "Initial setup Line 1", if there are such."""
    found: dict[int, Column] = {}
    for column in jobs.table.columns:
        parts = _without_unit(column.label).split(maxsplit=2)
        if len(parts) == 3 and parse_header(" ".join(parts[:2])).tier(words.JOBS_TABLE[role]) is not None:
            found.update(dict.fromkeys(machines.named(parts[2]), column))
    if found and (missing := [name for at, name in enumerate(machines.names) if at not in found]):
        some = next(iter(found.values()))
        raise InputError(f"{some.grid.name} has the column {quote(some.label)}, but none for {quote(missing[0])}.")
    return [jobs.table.use(found[at], role) for at in sorted(found)]


def _without_unit(header: str) -> str:
    return re.sub(r"\s*\([^()]*\)$", "", header)


def _owners(jobs: Jobs, machines: Machines, column: Column) -> tuple[str, list[int]] | None:
    """The name in the column's header, and the machines that it stands for."""
    name = jobs.pivoted.get(column) or column.label
    short = _without_unit(name)
    spellings = (short,) if short in machines.names and name not in machines.names else (name, bare_name(name) or name)
    return next(((spelling, found) for spelling in spellings if (found := machines.named(spelling))), None)


def _free_columns(jobs: Jobs) -> list[Column]:
    table = jobs.table
    return [c for c in table.columns if c.header.text and c not in table.used and not has_word(c.label, *words.SETUP)]


def _kind(jobs: Jobs, column: Column, machine: str, siblings: list[Column]) -> str:
    table, options = jobs.table, jobs.table.options
    if all(text.lower() in EMPTY for text in column.values):
        return "empty"
    are_ticks = all(is_ticks(other.values) for other in siblings)
    if are_ticks and table.named("duration") and column not in jobs.pivoted:
        return "eligible"
    for role in ("duration", "rate", "cycle") if column in jobs.pivoted else ():
        if is_named(column.label.removesuffix(jobs.pivoted[column]), options.columns.get(role, "")):
            return role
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
    has_rival = any(other.has_numbers for other in table.unused() if other not in siblings)
    are_ones = not has_rival and all(other.values == ["1"] for other in siblings)
    if are_ticks and (has_time or not (are_ones or column.unit or options.unit("duration"))):
        return "eligible"
    if not table.candidates("quantity") or column.unit or options.unit("duration"):
        return "duration"
    if options.unit("rate"):
        return "rate"
    raise InputError(
        f"{column.grid.name}: the column {quote(column.label)} can hold durations or rates. "
        "Say which, and the unit of time, with --unit duration=min or --unit rate=h."
    )
