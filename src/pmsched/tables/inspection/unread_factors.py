"""Unread columns by which a time or a rate may have to be multiplied or divided."""

import re
from collections.abc import Iterator

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.table import MappedTable
from pmsched.tables.inspection import words
from pmsched.tables.inspection.cavities import holds_cavities, may_hold_cavities
from pmsched.tables.inspection.doubt import Doubt
from pmsched.tables.issues import Fix
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word

_PACKING = "packsize casesize casepack packqty packquantity caseqty casequantity conversion conversionfactor vpe"


def doubt_cavities(column: Column, plan: BuiltPlan) -> Iterator[Doubt]:
    if holds_cavities(column) and (paces := _paces(plan)):
        reason = f"is not read, as {quote(paces[0].label)} is taken to count pieces and not cycles."
        yield Doubt("unread-column", "warning", reason, [_count_cavities(column)])


def doubt_factors(column: Column, table: MappedTable, plan: BuiltPlan) -> Iterator[Doubt]:
    """For a column whose header alone gives no cause for concern."""
    times = table.having("cycle", "rate", "duration")
    if times and is_word(column.label, words.PER, words.RATE_PERIOD) and set(column.values) - {"", "1"}:
        reason = (
            f"is not read, though it may say how much {quote(times[0].label)} is for. Convert that to one amount, and "
            "name it in the header, as in 'Hours per 100 pcs'."
        )
        yield Doubt("unread-column", "warning", reason)
    if not (paces := _paces(plan)):
        return
    quantities = plan.jobs.table.having("quantity", "open") if plan.jobs else []
    is_unstated = not all(own.mapped.measure or own.mapped.unit_in for own in (*paces, *quantities))
    if is_word(column.label, _PACKING) and column.has_numbers and is_unstated:
        reason = f"is not read, so {quote(paces[0].label)} is taken to count the same as the quantities."
        yield Doubt("unread-column", "warning", reason)
    if any(own.having("cavities") for own in plan.tables):
        return
    if text := next(filter(_states_cavities, column.values[:200]), None):
        yield Doubt("unread-column", "warning", f"says {quote(text)}, which is not read. Add a column Cavities.")
    for pace in table.having("cycle", "rate")[:1]:
        if may_hold_cavities(column, pace):
            reason = f"is not read, though it may say how many pieces a cycle of {quote(pace.label)} makes."
            yield Doubt("unread-column", "warning", reason, [_count_cavities(column)])


def _paces(plan: BuiltPlan) -> list[Column]:
    return [column for table in plan.tables for column in table.having("cycle", "rate")]


def _count_cavities(column: Column) -> Fix:
    return Fix("count so many pieces for each cycle", columns={"cavities": column.name})


def _states_cavities(text: str) -> bool:
    """As "4-cavity" or "T1, 8 cav." do."""
    return any(has_word(word, words.CAVITIES, "fach") for word in re.findall(r"\d[ -]?([^\W\d_]+)", text[:100]))
