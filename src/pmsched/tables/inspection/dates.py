"""The columns of due dates, releases, weights and frozen jobs, and of when a machine is free."""

import re
from collections.abc import Iterable

from pmsched.tables.building.machines import Machines
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import heads
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.clock import has_only_hours, is_blank, looks_like_date
from pmsched.tables.values.column import Column
from pmsched.tables.values.date_words import DATE_WORDS
from pmsched.tables.values.numbers import is_ticks
from pmsched.tables.values.text import has_word, is_word, tokens

_DATED = {name: role for name, role in ROLES["jobs"].items() if role.is_dated}
_LIKELY_WEIGHT = 100  # a bare "Weight" with larger numbers is more likely a mass


def dated_columns(table: Table) -> dict[str, list[Column]]:
    """By role, among the columns that play no other."""
    free = [column for column in table.unused() if not _is_other_thing(column)]
    found = {name: _matching(table, free, name, role.words) for name, role in _DATED.items()}
    return {name: columns for name, columns in found.items() if columns}


def use_dates(table: Table, machines: Machines, findings: Findings) -> None:
    """They are mapped even if this plan has no dates, so that the mapping serves one that has."""
    found = dated_columns(table)
    for role, columns in found.items():
        with findings.step(table.grid):
            if role in ("due", "release") and (pair := _day_and_hour(columns)):
                table.use(pair[0], role)
                table.use(pair[1], f"{role}_time")
            elif column := only(columns, role):
                _use_frozen(table, column, machines) if role == "frozen" else table.use(column, role)
    if table.options.is_dated and "due" in found and "weight" not in (*found, *table.options.columns):
        _use_bare_weight(table, findings)


def use_available(table: Table) -> None:
    found = _matching(table, filter(_says_when, table.unused()), "available", words.AVAILABLE)
    if column := only(found, "available"):
        table.use(column, "available")


def _matching(table: Table, columns: Iterable[Column], role: str, tiers: Iterable[str]) -> list[Column]:
    """The columns that the user names for the role, or else those of the best tier."""
    taken = {column for other in table.options.columns for column in table.named(other)}
    free = [column for column in columns if column not in taken]
    fitting = ([column for column in free if heads(column.label, tier)] for tier in tiers)
    return table.chosen(role, next(filter(None, fitting), []))


def _is_other_thing(column: Column) -> bool:
    """Such as "Delivery" above addresses, "Material" above article numbers, "Released" above flags, or "Fixed time"."""
    if heads(column.label, *words.FROZEN):
        return bool(column.header.unit) or has_word(column.label, DATE_WORDS, "time")
    # The second tiers head other things too: a column counts only if it holds dates, or its header says it has times.
    if not heads(column.label, words.DUE[1], words.RELEASE[1]) or any(map(looks_like_date, column.texts[:200])):
        return False
    if not any(text.lstrip("-")[:1].isdigit() for text in column.values):
        return True
    if set(column.values) - {""} <= {"0", "1"} and len(tokens(column.label)) == 1:
        return True
    telling = column.label if column.header.unit else tokens(column.label)[0]  # "Material available" may be an amount
    return not (has_word(column.label, DATE_WORDS) or has_word(telling, words.PLAIN_RELEASE))


def _says_when(column: Column) -> bool:
    """A bare "Available" may stand above yes and no, or above hours a day."""
    if any(map(looks_like_date, column.values)):
        return True
    return column.header.tier([words.BARE_AVAILABLE]) is None and any(text[:1].isdigit() for text in column.values)


def _day_and_hour(columns: list[Column]) -> tuple[Column, Column] | None:
    """A pair such as "Due date" and "Due time"."""
    if len(columns) != 2:
        return None
    hours = list(filter(has_only_hours, columns))
    days = [c for c in columns if all(is_blank(text) or looks_like_date(text) for text in c.values)]
    return (days[0], hours[0]) if len(hours) == len(days) == 1 and hours != days else None


def _use_bare_weight(table: Table, findings: Findings) -> None:
    """A "Weight" with no unit and small numbers is used, though not without a warning."""
    for column in (column for column in table.unused() if is_word(column.label, words.BARE_WEIGHT)):
        numbers = [re.fullmatch(r"(\d{1,9})(?:[.,]\d\d?)?", text) for text in column.values if text]
        if all(number and int(number[1]) <= _LIKELY_WEIGHT for number in numbers):
            findings.warn(
                "two-meanings",
                table.use(column, "weight"),
                f"{quote(column.label)} is taken as the weight of lateness, though it may be a mass.",
                Fix("confirm it", columns={"weight": column.name}),
                Fix("leave it out", columns={"weight": ""}),
            )
            return


def _use_frozen(table: Table, column: Column, machines: Machines) -> None:
    """Its cells are machines, or else marks beside a column of the planned machines."""
    filled = [text for text in column.values if not is_blank(text)]
    # Below a bare "Frozen", a number may be a yes or a position as well as a machine.
    is_bare = len(tokens(column.label)) == 1 and "frozen" not in table.options.columns
    if is_ticks(column.values) and (is_bare or not all(map(machines.named, filled))):
        table.use(column, "frozen_mark")
        for planned in [own for own in table.candidates("machine") if own not in table.used][:1]:
            table.use(planned, "frozen")
    elif is_bare and (number := next((text for text in filled if text.isdigit() and text != "0"), None)):
        raise refuse(
            "two-meanings",
            column,
            f"{column.where(column.texts.index(number))}: {quote(number)} in {quote(column.label)} must name the "
            f"machine that the job is frozen on: one of {listed(machines.names)}.",
            Fix("take its numbers for machines", columns={"frozen": column.name}),
            Fix("leave it out", columns={"frozen": ""}),
        )
    else:
        table.use(column, "frozen")
