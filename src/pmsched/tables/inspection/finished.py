"""Unread columns which say that orders are finished, or made in part."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.inspection import words
from pmsched.tables.inspection.amounts import progress_role
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.left_over import HARMLESS, Doubt, heads_status
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.conditions import Condition
from pmsched.tables.values.names import is_named, loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.words import CANCELLED, FINISHED, HELD, UNFINISHED

_STATUS_CODE = re.compile(r"^(?:\d+\W*|\w{1,4} ?[-=:] )|\s*\(\w{1,4}\)$")


def doubt_status(column: Column, mapping: PlantMapping) -> Iterator[Doubt]:
    """Orders that are finished or on hold among those that would be planned, or a status that is not understood."""
    conditions, texts = conditions_on(column, mapping), column.values[:200]
    if any(not condition.is_negated for condition in conditions):
        yield HARMLESS
    is_marks = is_word(column.label, FINISHED) and is_ticks(texts)
    is_status = heads_status(column.label)
    over = [text for text in texts if (is_ticked(text) if is_marks else _says(text, FINISHED))]
    odd = over or [text for text in texts if _says(text, HELD) or has_word(text, CANCELLED)]
    if odd and (conditions or len(odd) < len(column.values)):
        is_sure = over and (is_marks or is_status or any(_says(text, UNFINISHED) for text in texts))
        parts = odd if any("," in text for text in odd) else [",".join(odd)]
        fix = Fix("leave them out", where=[*mapping.where, *(f"{column.name}!={part}" for part in parts)])
        count = sum(map(set(odd).__contains__, column.texts))
        reason = f"is {listed(odd)} for {count:,} of the orders, which would be planned all the same."
        yield Doubt(reason, [fix], "error" if is_sure else "warning", "finished-orders")
    is_alike = len(texts) == 1 or all(_says(text, UNFINISHED) for text in texts if text)
    if conditions or (is_status and is_alike and not odd):
        yield HARMLESS
    if is_status:
        reason = f"is not read, so all orders are planned, though it holds {listed(filter(None, texts), 5)}."
        yield Doubt(reason, [Fix("plan only some", where=Ask(f"{column.name}=A,B"))], code="finished-orders")


def doubt_new_statuses(plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    """A saved condition says nothing of a status that nobody had seen then. The mapping keeps those met so far."""
    for column in (own for table in plan.holding("jobs") for own in table.columns if plan.mapping.where):
        conditions, known = conditions_on(column, plan.mapping), plan.mapping.statuses.get(column.name)
        is_status = has_word(column.label, words.STATUS) or all(len(text) < 3 for text in column.values)
        if not conditions or not is_status or column.name in plan.mapping.ignore:
            continue
        met = {loose(text.strip()) for text in (*(known or ()), *",".join(own.values for own in conditions).split(","))}
        new = [text for text in column.values[:200] if loose(text) not in met]
        plan.mapping = replace(plan.mapping, statuses={**plan.mapping.statuses, column.name: (*(known or ()), *new)})
        passes = all(own.is_negated for own in conditions)  # then `doubt_status` tells of the finished ones
        new = [text for text in new if not (_says(text, f"{FINISHED} {HELD}") or (passes and _says(text, UNFINISHED)))]
        if new and known is not None and not options.where:
            fate = "planned" if passes else "left out"
            message = f"{column.grid.name}: orders with the new {quote(column.label)} {listed(new)} are {fate}."
            confirm = Fix("confirm it", where=list(plan.mapping.where))
            findings.warn(
                "new-status", column, message, confirm, Fix("say which to plan", where=Ask(f"{column.name}=A,B"))
            )


def conditions_on(column: Column, mapping: PlantMapping) -> list[Condition]:
    conditions = map(Condition.parse, mapping.where)
    return [own for own in conditions if own.header == column.name or is_named(column.header.text, own.header)]


def _says(text: str, statuses: str) -> bool:
    """With or without the status's code, as in "90 - Shipped" or "Closed (C)", or among several: "REL TECO"."""
    is_list = re.fullmatch(r"(?!NOT )[A-Z\d]{3,5}(?: +[A-Z\d]{3,5})+", text[:200])
    return has_word(text, statuses) if is_list else len(text) < 40 and is_word(_STATUS_CODE.sub("", text), statuses)


def doubt_progress(column: Column, jobs: Jobs) -> Iterator[Doubt]:
    """A column that is headed like what is made already, or still to make."""
    if (role := progress_role(column)) is None or any(re.search(r"\d[-/:]\d", text) for text in column.values[:20]):
        return
    headed = (c for c in jobs.table.columns if parse_header(c.label).tier(words.QUANTITY[:1]) == 0 and c.has_numbers)
    whole = next(iter(jobs.table.having("quantity")), None) or next(headed, None)
    is_nil = not any(text.strip("0.,-") for text in column.values)
    is_whole = whole is not None and len({re.sub(r"[.,]00?\b", "", str(c.texts)) for c in (column, whole)}) == 1
    # If it has the whole of every order, "Confirmed" more likely counts what was promised to the customer.
    is_untouched = is_whole if role == "open" else is_nil or (is_whole and has_word(column.label, words.PERHAPS_MADE))
    if is_untouched or jobs.progress or (whole and has_word(whole.label, words.STILL_OPEN)):
        yield HARMLESS
    of_what = f" of {quote(whole.label)}" if whole else ""
    reason = f"may be what is {'made already' if role == 'done' else 'still to make'}{of_what}, but all is planned."
    leaves_some = not is_nil if role == "open" else whole is not None and not is_whole
    fixes = [Fix("plan only the rest", columns={role: column.name})] * leaves_some
    yield Doubt(reason, fixes, "error" if whole and fixes else "warning", "progress")
