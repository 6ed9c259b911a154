"""Unread columns which say that orders are finished, or made in part."""

import re
from collections.abc import Iterator

import numpy as np

from pmsched.problem import InputError
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.inspection import words
from pmsched.tables.inspection.amounts import progress_role
from pmsched.tables.inspection.doubt import HARMLESS, Doubt
from pmsched.tables.inspection.headers import is_code, parse_header
from pmsched.tables.inspection.left_over import concern
from pmsched.tables.inspection.notation import with_decimal
from pmsched.tables.issues import Ask, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import measure_ratio
from pmsched.tables.values.column import Column
from pmsched.tables.values.conditions import Condition
from pmsched.tables.values.names import is_named
from pmsched.tables.values.numbers import is_ticked, is_ticks, read_amounts
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.words import CANCELLED, FINISHED, HELD, UNFINISHED

_TELLING = 20  # smaller quantities equal other numbers by chance
_STATUS_CODE = re.compile(r"^(?:\d+\W*|\w{1,4} ?[-=:] )|\s*\(\w{1,4}\)$")


def doubt_status(column: Column, mapping: PlantMapping) -> Iterator[Doubt]:
    """Orders that are finished or on hold, among those that would be planned."""
    own = conditions_on(column, mapping)
    if any(not condition.is_negated for condition in own):
        yield HARMLESS
    is_marks = is_word(column.label, FINISHED) and is_ticks(column.values[:20])
    texts = column.values[:200]
    over = [text for text in texts if (is_ticked(text) if is_marks else _is_finished(text))]
    held = [text for text in texts if _says(text, HELD) or (text not in over and has_word(text, CANCELLED))]
    has_status = has_word(column.label, words.STATUS)
    if (odd := over or held) and len(odd) < len(column.values):
        is_sure = is_marks or has_status or any(_says(text, UNFINISHED) for text in texts)
        fixes = [Fix("leave them out", where=_without(column, odd, mapping))]
        if over and held:
            fixes.append(Fix(f"leave out {listed(held)} too", where=_without(column, over + held, mapping)))
        count = sum(map(set(odd).__contains__, column.texts))
        reason = f"is {listed(odd)} for {count:,} of the orders, which would be planned all the same."
        yield Doubt("finished-orders", "error" if over and is_sure else "warning", reason, fixes)
    if own:
        yield HARMLESS
    if has_status and (why := concern(column.label, column.values)):
        fix = Fix("plan only some", where=Ask(f"{column.name}=A,B"))
        yield Doubt("finished-orders", "warning", f"is not read, so all orders are planned, though {why}.", [fix])


def conditions_on(column: Column, mapping: PlantMapping) -> list[Condition]:
    conditions = map(Condition.parse, mapping.where)
    return [own for own in conditions if own.header == column.name or is_named(column.header.text, own.header)]


def _without(column: Column, texts: list[str], mapping: PlantMapping) -> list[str]:
    """The conditions so far, and those that leave out the orders with these `texts`."""
    parts = texts if any("," in text for text in texts) else [",".join(texts)]
    return [*mapping.where, *(f"{column.name}!={part}" for part in parts)]


def _is_finished(text: str) -> bool:
    """Also in a list of codes, such as "REL TECO"."""
    return _says(text, FINISHED) or (len(text) < 40 and text.isupper() and has_word(text, "teco clsd tabg"))


def _says(text: str, statuses: str) -> bool:
    """With or without the status's code, as in "90 - Shipped" or "Closed (C)"."""
    return len(text) < 40 and is_word(_STATUS_CODE.sub("", text), statuses)


def doubt_progress(column: Column, jobs: Jobs) -> Iterator[Doubt]:
    """A quantity that is made already, or still to make."""
    if (role := progress_role(column)) is None:
        return
    whole = next(iter(jobs.table.having("quantity")), None)
    if jobs.progress or (whole and has_word(whole.label, words.STILL_OPEN)):
        yield HARMLESS
    others = [c for c in jobs.table.columns if c.index != column.index and c.grid is column.grid and c.has_numbers]
    whole = whole or next((c for c in others if parse_header(c.label).tier(words.QUANTITY[:1]) == 0), None)
    try:
        amounts = read_amounts(with_decimal(column), jobs.options)
        totals = read_amounts(with_decimal(whole), jobs.options) if whole else None
    except InputError:
        return
    if totals is None:
        if role == "open" and (amounts == 0).any():
            fix = Fix("leave those out", columns={role: column.name})
            yield Doubt("progress", "error", "is 0 for some orders, which would be planned all the same.", [fix])
        return
    measures = (parse_header(own.label).measure for own in (column, whole or column))
    amounts = amounts * float(measure_ratio(*measures) or 1)
    made = np.nan_to_num(amounts if role == "done" else totals - amounts)
    if not made.any():
        yield HARMLESS
    meaning = "made already" if role == "done" else "still to make"
    fix = Fix("plan only the rest", columns={role: column.name})
    # If it has the whole of every order, it more likely counts what was confirmed to the customer.
    if (made >= totals).all():
        yield (
            HARMLESS
            if has_word(column.label, words.PERHAPS_MADE)
            else Doubt("progress", "warning", f"may be what is {meaning}, which would leave nothing to plan.")
        )
    reason = f"may be what is {meaning} of {quote(whole.label if whole else '')}, all of which would be planned."
    yield Doubt("progress", "error" if (made >= 0).all() else "warning", reason, [fix])


def doubt_part(column: Column, jobs: Jobs) -> Iterator[Doubt]:
    """Whatever its header: numbers that are a part of each order's quantity, and all or none of some."""
    whole = jobs.table.column("quantity")
    is_other = is_code(column.label) or has_word(column.label, words.MONEY, words.URGENCY, words.SEQUENCE, "stock")
    if whole is None or jobs.progress or is_other or column.grid is not whole.grid or not column.has_numbers:
        return
    try:
        amounts, totals = (
            np.nan_to_num(read_amounts(with_decimal(column), jobs.options)),
            read_amounts(with_decimal(whole), jobs.options),
        )
    except InputError:
        return
    shares = amounts[totals >= _TELLING] / totals[totals >= _TELLING]
    is_part = len(shares) > 1 and 0 <= shares.min() < shares.max() <= 1
    if is_part and (shares.max() == 1 or (shares.min() == 0 and shares.max() > 0.2)):
        fixes = [
            Fix("take it for what is made", columns={"done": column.name}),
            Fix("take it for what is left", columns={"open": column.name}),
        ]
        reason = f"may be a part of {quote(whole.label)} that is made or left, but all of that is planned."
        yield Doubt("progress", "warning", reason, fixes)
