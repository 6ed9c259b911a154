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
_PARTS = ("break", "stop", "overtime")


class RowHours:
    """Reads the rows of one table. `shift_columns` are its pairs of "from" and "to"."""

    def __init__(self, table: MappedTable, findings: Findings) -> None:
        self.table, self.findings = table, findings
        self.shift_columns = self._pairs("from", "to")
        self._parts = {part: (self._pairs(f"{part}_from", f"{part}_to"), table.having(part)) for part in _PARTS}
        self._has_one_day = table.mapping.layout != "grid" and not any(c.mapped.days for c in table.columns)

    def shift(self, at: int) -> list[Hours]:
        """From 0:00 to 0:00 is a whole day."""
        return [hours for pair in self.shift_columns for hours in self.between(*pair, at)]

    def between(self, begin: Column, end: Column, at: int) -> list[Hours]:
        """There are none where both cells are empty or say "off"."""
        if all(is_blank(column.cells[at]) or is_closed(column.texts[at]) for column in (begin, end)):
            return []
        hours = [between(time_in(begin, at), time_in(end, at))]
        doubt_next_morning(end, at, hours, self.findings)
        return hours

    def part(self, part: str, at: int, shift: Sequence[Hours]) -> list[Hours]:
        """The row's "break", "stop" or "overtime". One from 0:00 to 0:00 is none.

        Beside a `shift` from 22:00 to 06:00, 02:00 is on the next day.
        """
        pairs, columns = self._parts[part]
        found = [(begin, end) for pair in pairs for begin, end in self.between(*pair, at) if end - begin < DAY]
        for column in columns:
            if not is_blank(text := column.texts[at]) and text != "0":
                if (ranges := read_ranges(text)) is None:
                    raise refusal(column, at, "is not a range of times, such as 12:00-12:30.")
                found += ranges
        return [_within(shift, *hours) for hours in found]

    def less_breaks(self, at: int, shift: list[Hours]) -> list[Hours]:
        """In a grid, the row's break is for those of its days whose hours it meets."""
        hours = shift
        for begin, end in self.part("break", at, shift) if shift else ():
            if self._has_one_day and not any(first <= begin and end <= last for first, last in shift):
                column = self.table.having("break_from", "break")[0]
                raise refusal(column, at, "begins a break that does not lie within its shift.")
            pieces = (piece for first, last in hours for piece in ((first, min(last, begin)), (max(first, end), last)))
            hours = [(first, last) for first, last in pieces if first < last]
        return hours

    def _pairs(self, begin: str, end: str) -> list[tuple[Column, Column]]:
        """The columns of these two roles. The mapping's order pairs several, wherever they stand."""
        order = list(self.table.mapping.columns)
        begins, ends = (sorted(self.table.having(role), key=lambda c: order.index(c.name)) for role in (begin, end))
        return list(zip(begins, ends, strict=False))


def _within(shift: Sequence[Hours], begin: dt.timedelta, end: dt.timedelta) -> Hours:
    is_next_day = any(begin < first and begin + DAY <= last for first, last in shift)
    return (begin + DAY, end + DAY) if is_next_day else (begin, end)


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
