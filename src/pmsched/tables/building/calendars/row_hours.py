"""The hours that a row gives in pairs of columns, and the breaks, stops and overtime beside them."""

import datetime as dt
import re
from collections.abc import Sequence

from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Findings
from pmsched.tables.messages import quote
from pmsched.tables.values.clock import is_blank, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.spelling import DAY
from pmsched.tables.values.working_hours import Hours, between, clock_time, is_closed, read_ranges

_LATEST_NIGHT_END = DAY + dt.timedelta(hours=3)  # of a shift that began in the morning


def column_pairs(table: MappedTable, prefix: str = "") -> list[tuple[Column, Column]]:
    """The columns "from" and "to" with this prefix. The mapping's order pairs several, wherever they stand."""
    order = list(table.mapping.columns)
    begins, ends = (sorted(table.having(prefix + side), key=lambda c: order.index(c.name)) for side in ("from", "to"))
    return list(zip(begins, ends, strict=False))


def paired_hours(table: MappedTable, at: int, findings: Findings, prefix: str = "") -> list[Hours]:
    """Those of all such pairs. A shift from 0:00 to 0:00 is a whole day, but such a break is none."""
    found = (own for begin, end in column_pairs(table, prefix) for own in hours_between(begin, end, at, findings))
    return [(begin, end) for begin, end in found if end - begin < DAY or not prefix]


def hours_between(begin: Column, end: Column, at: int, findings: Findings) -> list[Hours]:
    """There are none where both cells are empty or say "off"."""
    if all(is_blank(column.cells[at]) or is_closed(column.texts[at]) for column in (begin, end)):
        return []
    hours = [between(time_in(begin, at), time_in(end, at))]
    doubt_next_morning(end, at, hours, findings)
    return hours


def part_hours(table: MappedTable, at: int, part: str, shift: Sequence[Hours], findings: Findings) -> list[Hours]:
    """The row's "break", "stop" or "overtime". Beside a `shift` from 22:00 to 06:00, 02:00 is on the next day."""
    found = paired_hours(table, at, findings, f"{part}_")
    for column in table.having(part):
        if not is_blank(text := column.texts[at]) and text != "0":
            if (ranges := read_ranges(text)) is None:
                raise refusal(column, at, "is not a range of times, such as 12:00-12:30.")
            found += ranges
    is_next_day = [any(begin < first and begin + DAY <= last for first, last in shift) for begin, _ in found]
    return [(begin + DAY * later, end + DAY * later) for (begin, end), later in zip(found, is_next_day, strict=True)]


def less_breaks(table: MappedTable, at: int, shift: list[Hours], findings: Findings) -> list[Hours]:
    """In a grid, the row's break is for those of its days whose hours it meets."""
    hours = shift
    is_for_one_day = table.mapping.layout != "grid" and not any(column.mapped.days for column in table.columns)
    for begin, end in part_hours(table, at, "break", shift, findings) if shift else ():
        if is_for_one_day and not any(first <= begin and end <= last for first, last in shift):
            column = table.having("break_from", "break")[0]
            raise refusal(column, at, "begins a break that does not lie within its shift.")
        pieces = (piece for first, last in hours for piece in ((first, min(last, begin)), (max(first, end), last)))
        hours = [(first, last) for first, last in pieces if first < last]
    return hours


def time_in(column: Column, at: int) -> dt.timedelta:
    if (time := clock_time(column.cells[at])) is None:
        raise refusal(column, at, "is not a time of day, such as 06:00 or 2:30 PM.")
    return time


def doubt_next_morning(column: Column, at: int, ranges: Sequence[Hours], findings: Findings) -> None:
    """From 8:00 to 4:30 is hardly a shift of 20 hours, though one from 6:00 to 2:00 may be."""
    is_doubtful = any(begin < DAY / 2 and _LATEST_NIGHT_END <= end < begin + DAY for begin, end in ranges)
    if is_doubtful and not re.search(r"a\.? ?m", column.texts[at].lower()):
        message = (
            f"{column.where(at)}: {quote(column.texts[at])} is taken to end the next morning. If it ends in the "
            "afternoon, add PM."
        )
        findings.warn("long-shift", (column, at), message)
