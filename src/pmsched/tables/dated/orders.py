"""The dated columns of the jobs table: due date, release, weight of lateness, and the machine a job is frozen on."""

import re
from typing import Any

import numpy as np

from pmsched.problem import InputError, Instance
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.dated import words
from pmsched.tables.dated.headers import heads, matching, only
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats
from pmsched.tables.values import date_words
from pmsched.tables.values.clock import PlanClock, has_only_hours, is_blank, looks_like_date, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import is_ticked, is_ticks, read_amounts
from pmsched.tables.values.text import has_word, is_word, tokens

_LIKELY_WEIGHT = 100  # a bare "Weight" with larger numbers is more likely a mass


def dated_columns(table: Table) -> dict[str, list[Column]]:
    """By role, among the columns that play no other."""
    free = [column for column in table.columns if column not in table.used]
    found = {}
    for role, tiers in words.JOBS_TABLE.items():
        pool = free if role in table.options.columns else [column for column in free if not _is_other_thing(column)]
        if columns := matching(pool, role, tiers, table.options):
            found[role] = columns
    return found


def _is_other_thing(column: Column) -> bool:
    """Such as "Delivery" above addresses, "Material" above article numbers, "Released" above flags, or "Fixed time"."""
    if heads(column.label, *words.JOBS_TABLE["frozen"]):
        return bool(column.header.unit) or has_word(column.label, date_words.DATE_WORDS, "time")
    if not heads(column.label, *words.DOUBTFUL_DATES) or any(map(looks_like_date, column.texts[:200])):
        return False
    if not any(text.lstrip("-")[:1].isdigit() for text in column.texts):
        return True
    if set(column.values) - {""} <= {"0", "1"} and len(tokens(column.label)) == 1:
        return True
    telling = column.label if column.header.unit else tokens(column.label)[0]  # "Material available" may be an amount
    return not (has_word(column.label, date_words.DATE_WORDS) or has_word(telling, words.PLAIN_RELEASE))


def read_orders(
    table: Table, instance: Instance, machines: Machines, clock: PlanClock, notes: list[str]
) -> dict[str, Any]:
    """Keywords of `Instance`."""
    found = dated_columns(table)
    fields: dict[str, Any] = {}
    dates = {role: _day_and_hour(found[role], role) for role in ("due", "release") if role in found}
    clock.survey(*(column for column, _ in dates.values()))
    for role, (column, hours) in dates.items():
        for used in filter(None, (column, hours)):
            table.use(used, role)
        times = clock.times(column, role, day_end=role == "due", hours=hours)
        fields[role] = [None if t != t else t for t in times.tolist()] if role == "due" else np.fmax(times, 0).tolist()
    weights = _weights(table, only(found.get("weight", ()), "weight"), "due" in fields, notes)
    if weights is not None:
        fields["weight"] = weights.tolist()
    if frozen := only(found.get("frozen", ()), "frozen"):
        position = only(found.get("frozen position", ()), "frozen position")
        fields["frozen"] = _frozen(table, frozen, position, instance, machines)
        if position is None and max(map(len, fields["frozen"])) > 1:
            notes += [
                f"Warning: frozen jobs run in the order of their rows. To go by {quote(column.label)}, head it "
                "'Frozen position'."
                for column in table.unused()
                if column.has_numbers and has_word(column.label, words.SEQUENCE)
            ]
    return fields


def _day_and_hour(columns: list[Column], role: str) -> tuple[Column, Column | None]:
    """One column, or a pair such as "Due date" and "Due time"."""
    if len(columns) == 1:
        return columns[0], None
    hours = list(filter(has_only_hours, columns))
    days = [c for c in columns if all(is_blank(text) or looks_like_date(text) for text in set(c.texts))]
    if len(columns) == 2 and len(hours) == len(days) == 1 and hours != days:
        for at, (day, hour) in enumerate(zip(days[0].cells, hours[0].cells, strict=True)):
            if is_blank(day) and not is_blank(hour):
                raise refusal(hours[0], at, f"has no day in {quote(days[0].label)}.")
        return days[0], hours[0]
    return only(columns, role) or columns[0], None


def _weights(table: Table, column: Column | None, has_due: bool, notes: list[str]) -> Floats | None:
    if column is None and has_due and "weight" not in table.options.columns:
        column = _bare_weight(table, notes)
    if column is None:
        return None
    amounts = read_amounts(_without_currency(table.use(column, "weight")), table.options)
    if np.isinf(amounts).any():
        raise refusal(column, int(np.isinf(amounts).argmax()), "is not a number.")
    return np.where(np.isnan(amounts), 1.0, amounts)


def _without_currency(column: Column) -> Column:
    bare = column.take(range(len(column.rows)))
    vars(bare)["cells"] = [re.sub(r"R?\$|[€£]", "", c).strip() if isinstance(c, str) else c for c in column.cells]
    return bare


def _bare_weight(table: Table, notes: list[str]) -> Column | None:
    """A "Weight" with no unit and small numbers is used, a priority never; neither passes without a warning."""
    for column in table.unused():
        option = "--column " + quote(f"weight={column.label}")
        if is_word(column.label, words.BARE_WEIGHT):
            numbers = [re.fullmatch(r"(\d{1,9})(?:[.,]\d\d?)?", text) for text in column.texts if text]
            if all(number and int(number[1]) <= _LIKELY_WEIGHT for number in numbers):
                notes.append(
                    f"Warning: {quote(column.label)} is taken as the weight of lateness. If it is a mass, leave it out "
                    "with --column weight="
                )
                return column
            notes.append(
                f"Warning: {quote(column.label)} may be a mass. If it is the weight of lateness, add {option}."
            )
        elif has_word(column.label, words.PRIORITY):
            notes.append(
                f"Warning: {quote(column.label)} is not used, since 1 may be the highest or the lowest. If a larger "
                f"number means that lateness costs more, add --column weight={quote(column.label)}."
            )
    return None


def _frozen(
    table: Table, column: Column, position: Column | None, instance: Instance, machines: Machines
) -> list[list[int]]:
    table.use(column, "frozen")
    jobs = [job for job, cell in enumerate(column.cells) if not is_blank(cell)]
    if position is not None:
        places = read_amounts(table.use(position, "frozen position"), table.options)
        for job in (job for job in jobs if not np.isfinite(places[job])):
            raise InputError(f"{position.where(job)}: the job is frozen, so it needs a number here.")
        jobs.sort(key=lambda job: places[job])
    # Below a bare "Frozen", a number may be a yes or a position as well as a machine.
    is_bare = len(tokens(column.label)) == 1 and "frozen" not in table.options.columns
    ticks = is_ticks(column.texts) and (is_bare or not all(machines.named(column.texts[job]) for job in jobs))
    planned = next((own for own in table.candidates("machine") if ticks and own not in table.used), None)
    frozen: list[list[int]] = [[] for _ in machines.names]
    for job in jobs:
        text, able = column.texts[job], np.flatnonzero(np.isfinite(instance.processing[:, job])).tolist()
        if not ticks:
            found = [] if is_bare and text.isdigit() else machines.named(text)
        elif is_ticked(text):
            found = able if planned is None else machines.named(table.use(planned, "frozen").texts[job])
        else:
            continue
        if not found and is_ticks([text]) and not is_ticked(text):
            continue
        if len(found) != 1:
            raise refusal(
                column, job, f"must name the machine that the job is frozen on: one of {listed(machines.names)}. "
                "If its numbers are machines, head it 'Frozen on'. If it means something else, add --column frozen=",
            )  # fmt: skip
        if found[0] not in able:
            raise refusal(column, job, f"cannot run the job {quote(instance.job_names[job])}.")
        frozen[found[0]].append(job)
    return frozen
