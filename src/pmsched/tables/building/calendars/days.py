"""The days that a calendar's rows, or the headers of its grid, stand for."""

import datetime as dt
from collections.abc import Sequence

from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import column_letters
from pmsched.tables.issues import refuse
from pmsched.tables.mapping import ColumnMapping
from pmsched.tables.messages import quote
from pmsched.tables.values import weekdays
from pmsched.tables.values.clock import PlanClock, refusal
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.numbers import CellError

Days = Sequence[int]  # as in `CalendarEntry`: 0 to 6 are weekdays, and dates count on from them
LONGEST_LIST = 3660  # days from a first day to a last


class _HeaderCells(Column):
    """The headers of a grid, as if they stood below each other. Its `rows` are their columns."""

    def where(self, at: int) -> str:
        return f"{self.grid.name}, column {column_letters(self.rows[at])}"


def days_of_headers(columns: Sequence[Column], order: str | None, clock: PlanClock) -> list[Days]:
    places, texts = [column.index for column in columns], [column.header.text for column in columns]
    mapped = ColumnMapping(date_order=order)
    return _days(_HeaderCells(columns[0].grid, 0, Header("the header"), places, mapped=mapped, given=texts), clock)


def mapped_days(column: Column) -> Days:
    """Those of a column such as "Monday start"."""
    if (days := weekdays.days_in([column.mapped.days or ""])) is None:
        message = f"The mapping's days of {quote(column.name)} in {column.grid.name} are no weekdays, such as Mon-Fri."
        raise refuse("incomplete", column, message)
    return sorted(days[0])


def days_by_row(table: MappedTable, clock: PlanClock, ends_next_day: Sequence[bool]) -> list[Days | None]:
    """None for a row that names no days. Of a night shift, the day after its first is no last day but its end."""
    column, first, last = (table.column(role) for role in ("days", "first_day", "last_day"))
    days: list[Days | None] = [None] * len(table.rows) if column is None else [*_days(column, clock)]
    if week := table.column("week"):
        for at, day in _dates(week, clock, needs_dates=True).items():
            days[at] = common_days(days[at], range(day, day + 7))
    firsts, lasts = ({} if own is None else _dates(own, clock, needs_dates=True) for own in (first, last))
    for at in sorted({*firsts, *lasts}):
        if first is None or last is None or at not in firsts or at not in lasts:
            given = first if first and at in firsts else table.require("last_day")
            raise refusal(given, at, "needs both a first and a last day. With neither, the row holds for every week.")
        if not 0 <= lasts[at] - firsts[at] <= LONGEST_LIST:
            raise refusal(last, at, "must lie from the first day up to ten years after it.")
        named = days[at]
        if named is None and table.mapping.layout != "grid":
            if lasts[at] == firsts[at] + 1 and ends_next_day[at]:
                lasts[at] = firsts[at]
            elif lasts[at] > firsts[at]:
                message = (
                    f"{table.grid.name}: the hours hold on each day from {quote(first.label)} to {quote(last.label)}. "
                    "For one unbroken stretch, write each date and its time in one cell."
                )
                clock.findings.warn("each-day", first, message)
        days[at] = [
            day for day in range(firsts[at], lasts[at] + 1) if named is None or day % 7 in named or day in named
        ]
    return days


def common_days(of_column: Days | None, of_row: Days | None) -> Days | None:
    """The days of a grid's cell, such as the Mondays between its row's first and last day."""
    if of_column is None or of_row is None:
        return of_row if of_column is None else of_column
    dates = [day for day in of_row if day >= 7 and day % 7 in of_column]
    return sorted({*dates, *(day for day in of_column if day in of_row or day % 7 in of_row)})


def _days(column: Column, clock: PlanClock) -> list[Days]:
    """Each cell has a date or weekdays."""
    dates = _dates(column, clock)
    others = {text: at for at, text in reversed(list(enumerate(column.texts))) if at not in dates}
    languages, weekly = weekdays.languages_of(others), {}
    for text, at in sorted(others.items(), key=lambda pair: pair[1]):
        if not text:
            message = f"{column.where(at)}: the shift has no days. Write a date, or days as in Mon-Fri or 'daily'."
            raise refuse("incomplete", (column, at), message)
        try:
            weekly[text] = sorted(weekdays.read_days(text, languages))
        except CellError as error:
            is_like_a_date = dates or sum(map(str.isdigit, text)) > 3
            raise refusal(column, at, "is not a date, such as 2027-03-01." if is_like_a_date else error) from None
    return [[dates[at]] if at in dates else weekly[text] for at, text in enumerate(column.texts)]


def _dates(column: Column, clock: PlanClock, needs_dates: bool = False) -> dict[int, int]:
    moments = clock.dates(column, day_end=False)
    for at, text in enumerate(column.texts):
        if at in moments and moments[at].time() != dt.time():
            raise refusal(column, at, "has a time of day, where a day alone is expected.")
        if needs_dates and text and at not in moments:
            raise refusal(column, at, "is not a date, such as 2027-03-01.")
    return {at: moment.toordinal() - 1 for at, moment in moments.items()}
