"""From a column of dates, or of numbers, to times from the plan's start."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from pmsched.tables.cells.grid import Cell, EarlyDate, Grid, as_text
from pmsched.tables.issues import Ask, Findings, Fix, TableError, refuse
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import SECONDS, Floats, Mask
from pmsched.tables.values import date_words as words
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import EMPTY, CellError, Decoder, unit_fixes
from pmsched.tables.values.spelling import DAY, ORDERS, WrittenDate, read_date, time_of_day
from pmsched.tables.values.text import has_word
from pmsched.tables.values.weekdays import names_weekdays, plain

START_YEARS = range(1950, 3000)
ASK_START = Ask("2027-03-01 06:00")
NEEDS_START = Fix("say when the plan begins", plan_start=ASK_START)
_ORDER_FIXES = {
    "dmy": Fix("read the day first", date_order="dmy"),
    "mdy": Fix("read the month first", date_order="mdy"),
}
_SERIAL_DAYS = range(42_000, 55_000)  # what a spreadsheet stores for the years 2015 to 2050
_UNIX_SECONDS = range(1_420_000_000, 2_530_000_000)  # and what a database does
_MINUS = ("-", "−", "–")
_PADDING = re.compile(r"[ t](?:00?:00:00(?:[.,]0+)?|0:00|12:00(?::00(?:[.,]0+)?)? ?a\.? ?m\.?|00\.00\.00)$")
_DAY_DOT_MONTH = re.compile(r"(\d\d?)[.,](\d\d?)")
_LONGEST_OVERDUE = 20 * 365 * DAY  # before it lie the days 0 of spreadsheets and databases


def parse_plan_start(given: object, date_order: str | None = None) -> dt.datetime:
    """From a text, a date or a datetime. Nothing else in the input settles it, since it is typed apart from that."""
    text = str(given)
    try:
        written = read_date(text, None) if re.search(r"\d{4}", text) else None
        if written is None:
            raise CellError("is not a date with its year.", NEEDS_START)
        if written.is_ambiguous and date_order is None:
            raise CellError(
                "can have its day or its month first, unless it begins with the year.", *_ORDER_FIXES.values()
            )
    except CellError as error:
        raise refuse("plan-start", None, f"The plan start {quote(text)} {error}", *error.fixes) from None
    day = written.days.get(date_order or "") or next(iter(written.days.values()))
    if day.year not in START_YEARS:
        message = f"The plan start {quote(text)} must lie in the years {START_YEARS[0]} to {START_YEARS[-1]}."
        raise refuse("plan-start", None, message, NEEDS_START)
    return _midnight(day) + (written.time or dt.timedelta())


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in EMPTY


def cell_time(cell: Cell) -> dt.timedelta | None:
    """The time of day in a cell, if that is all that it holds."""
    if isinstance(cell, dt.timedelta):
        return dt.timedelta(seconds=round(cell.total_seconds())) if dt.timedelta() <= cell <= DAY else None
    return time_of_day(cell) if isinstance(cell, str) else None


def has_only_hours(column: Column) -> bool:
    return all(is_blank(cell) or cell_time(cell) is not None for cell in column.cells)


def is_padded(column: Column) -> bool:
    """Whether every time is midnight as programs add it to a bare day. People who mean midnight write 00:00."""
    return all(is_blank(text) or _PADDING.search(plain(text[-40:])) for text in column.values)


def _is_plain_number(text: str) -> bool:
    """Unlike 20270301, the number of a delivery note is no date, not even a faulty one."""
    return text.isdigit() and not re.fullmatch(r"20[1-5]\d[01]\d[0-3]\d", text)


def looks_like_date(text: str) -> bool:
    try:
        return not _is_plain_number(text) and read_date(text, None) is not None
    except CellError:
        return True  # a faulty one, as reading it will say


@lru_cache(maxsize=4096)
def names_a_day(text: str) -> bool:
    return looks_like_date(text) or names_weekdays(text)


def about_cell(column: Column, at: int, cause: object) -> str:
    return f"{column.where(at)}: {quote(column.texts[at])} in {quote(column.label)} {cause}"


def refusal(column: Column, at: int, cause: object, *fixes: Fix) -> TableError:
    return refuse("unreadable-cell", (column, at), about_cell(column, at, cause), *fixes)


@dataclass
class PlanClock:
    """Time 0 and the instance's unit."""

    start: dt.datetime | None
    unit: str | None
    options: TableOptions
    findings: Findings
    _parsed: dict[Column, dict[str, WrittenDate]] = field(default_factory=dict)

    def time_of(self, span: dt.timedelta) -> float:
        return span.total_seconds() / SECONDS[self.require_unit()]

    def require_unit(self) -> str:
        if self.unit is None:
            message = "Dates and calendars need the unit of the durations, as a header 'Duration (min)' gives it."
            raise refuse("no-unit", None, message, *unit_fixes("duration", "min", "h"))
        return self.unit

    def require_start(self, grid: Grid, what: str) -> dt.datetime:
        if self.start is None:
            raise refuse("no-plan-start", grid, f"{grid.name} has {what}, which go by the clock.", NEEDS_START)
        return self.start

    def moment(self, time: float) -> dt.datetime:
        """The date of a time from the plan's start, or the calendar's last."""
        start = self.start or dt.datetime.min
        seconds = min(round(time * SECONDS[self.require_unit()]), (dt.datetime.max - start).days * SECONDS["d"])
        return start + dt.timedelta(seconds=seconds)

    def bare_days(self, column: Column, hours: Column | None = None) -> Mask:
        """Which cells are a day with no time, neither in them nor in `hours`."""
        written, padded = self._written(column), is_padded(column)
        bare = [text in written and (padded or written[text].time is None) for text in column.texts]
        return np.array([own and (hours is None or is_blank(hours.cells[at])) for at, own in enumerate(bare)], bool)

    def times(self, column: Column, role: str, *, day_end: bool, hours: Column | None = None) -> Floats:
        """NaN for an empty cell. A bare day counts at its end or its beginning, unless `hours` has its time."""
        moments = self.dates(column, day_end=day_end, hours=hours)
        if moments and self.start is None:
            raise refusal(column, min(moments), "is a date, and times count from the plan's start.", NEEDS_START)
        times = np.full(len(column.cells), math.nan)
        for at, moment in moments.items():
            if role == "due" and self.start and self.start - moment > _LONGEST_OVERDUE:
                raise refusal(column, at, "is too long ago to be a due date. For none, leave the cell empty.")
            times[at] = self.time_of(moment - (self.start or moment))
        if rest := [at for at, cell in enumerate(column.cells) if at not in moments and not is_blank(cell)]:
            times[rest] = self._numbers(column.take(rest), role, among_dates=bool(moments))
        return times

    def dates(self, column: Column, *, day_end: bool, hours: Column | None = None) -> dict[int, dt.datetime]:
        """The cells that hold a date, by their position."""
        written = self._written(column)
        if not written:
            return {}
        order = self._order(column, written)
        days = {text: date.days[order] for text, date in written.items()}
        self._check_not_swapped(column, written, days)
        padded = is_padded(column)
        if padded and day_end and hours is None:
            self.findings.warn(
                "padded-days",
                column,
                f"every time in {quote(column.label)} of {column.grid.name} is midnight, as exports write a "
                "day alone, so each is taken as the end of its day. For its beginning, write the time as 00:00; give "
                "date cells a format without seconds.",
            )
        moments = {}
        for at, text in enumerate(column.texts):
            if text in written:
                time = None if padded else written[text].time
                if hours is not None and not is_blank(hours.cells[at]):
                    if time:
                        raise refusal(hours, at, f"is a second time of day for {quote(text)}.")
                    time = cell_time(hours.cells[at])
                moments[at] = _midnight(days[text]) + (DAY * day_end if time is None else time)
        return moments

    def _written(self, column: Column) -> dict[str, WrittenDate]:
        if column in self._parsed:
            return self._parsed[column]
        near, found = self.start and self.start.date(), {}
        for text in dict.fromkeys(column.texts):
            if _is_plain_number(text) or (text.isdigit() and column.header.unit):
                continue
            try:
                date = read_date(text, near)
                earliest = min(1901, near.year) if near else 1901  # an earlier year stands for "no date"
                if date and not all(earliest <= day.year < 9999 for day in date.days.values()):
                    raise CellError("is too far away. For no date, leave the cell empty.")
            except CellError as error:
                raise refusal(column, column.texts.index(text), error) from None
            if date:
                found[text] = date
        self._parsed[column] = found
        return found

    def _order(self, column: Column, written: dict[str, WrittenDate]) -> str:
        def first(fits: Callable[[WrittenDate], bool]) -> int | None:
            return next((column.texts.index(text) for text, date in written.items() if fits(date)), None)

        against = {order: first(lambda date: order not in date.days) for order in ORDERS}  # noqa: B023
        if self.options.date_order is None and against["dmy"] is not None and against["mdy"] is not None:
            other = f"{quote(column.texts[against['mdy']])} in row {column.rows[against['mdy']] + 1}"
            raise refusal(column, against["dmy"], f"has its month first, but {other} its day. Write all dates alike.")
        if given := self.options.date_order or column.mapped.date_order:
            if (at := against[given]) is not None:
                first_part, other_order = ("day", "mdy") if given == "dmy" else ("month", "dmy")
                fixes = [_ORDER_FIXES[other_order]] if against[other_order] is None else []
                raise refusal(column, at, f"is no date with the {first_part} first.", *fixes)
            return given
        if (at := first(lambda date: date.is_ambiguous)) is None:  # each date has one reading, so nothing is decided
            return next(order for order in ORDERS if against[order] is None)
        one, other = (f"{day.day} {day:%B}" for day in written[column.texts[at]].days.values())
        raise refusal(column, at, f"can be {one} or {other}.", *_ORDER_FIXES.values())

    def _check_not_swapped(self, column: Column, written: dict[str, WrittenDate], days: dict[str, dt.date]) -> None:
        """A spreadsheet set to the other order misreads the dates that it can, and leaves the rest as text."""
        typed = [days[text] for text, date in written.items() if len(date.days) == 1]
        cells = {text: days[text] for text in written if re.match(r"\d{4}-", text)}
        if not typed or not cells or len(typed) + len(cells) < len(written) or max(d.day for d in cells.values()) > 12:
            return
        as_is = [*typed, *cells.values()]
        swapped = [*typed, *(day.replace(month=day.day, day=day.month) for day in cells.values())]
        if 2 * (max(swapped) - min(swapped)) < max(as_is) - min(as_is):
            at = column.texts.index(max(cells, key=lambda text: abs(cells[text] - typed[0])))
            raise refusal(
                column, at, "stands among dates that stayed text, and a spreadsheet seems to have swapped its day and "
                "month. Enter all dates of the column in one form, such as 2027-03-01.",
            )  # fmt: skip

    def _numbers(self, column: Column, role: str, among_dates: bool) -> Floats:
        """Times from the plan's start, which may be negative, in their own unit or else the durations'."""
        decoder = Decoder(column.grid, column.cells, self.options, role, column.unit, column.mapped.decimal)
        counted = Fix("if it counts from the plan's start, give its unit", units={role: Ask("UNIT")})
        if decoder.unit == "d" and has_word(column.label, words.WORKING):
            raise refusal(column, 0, "counts working days, but times run on the calendar. Give the date.")
        for at in (at for at, cell in enumerate(column.cells) if isinstance(cell, EarlyDate)):
            raise refuse(
                "unreadable-cell",
                (column, at),
                f"{column.where(at)}: the date in {quote(column.label)} is a number near 0, which is what a lookup of "
                "an empty cell leaves. Give the date, or leave the cell empty.",
            )
        if decoder.unit is None:
            self._check_not_days_and_months(column, counted)
            for at, cell in enumerate(column.cells):
                is_clock = ":" in column.texts[at] and cell_time(cell) is not None
                if is_clock and (among_dates or self.start is None or self.start.time() != dt.time()):
                    raise refusal(column, at, "can be a time of day. If so, add its date.", counted)
            bare = [at for at, text in enumerate(column.texts) if re.fullmatch(r"-?[\d.,]+", text)]
            serial = [at for at in bare if _is_stored_date(column.texts[at], self.start)]
            if bare and (among_dates or serial == bare):
                raise refusal(column, bare[0], "can be a date that has lost its format. If so, restore it.", counted)
        sizes, signs = zip(*map(_without_sign, column.cells), strict=True)
        for at, cell in enumerate(sizes):
            try:
                if decoder[cell] == math.inf:
                    raise CellError("is not a number.")
            except CellError as error:
                unknown = "is neither a date, such as 2027-03-01 14:30, nor a number. For none, leave the cell empty."
                cause = unknown if str(error).startswith("is not a number") else error
                raise refusal(column, at, cause, *error.fixes) from None
        stated = decoder.times(decoder.read(sizes, column.where), sizes, f"{column.grid.name}, {quote(column.label)}")
        return np.asarray(stated.to(self.require_unit() if stated.unit else None) * signs + 0.0)

    def _check_not_days_and_months(self, column: Column, counted: Fix) -> None:
        """Numbers such as 12.3 and 1203, if all of them would be days of the same few months."""
        if not _are_days_and_months(column.values, self.start):
            return
        cause = "can be a day and a month. If so, add the year, as in 12.3.2027."
        if self.start and has_word(column.label, words.DATE_WORDS):
            raise refusal(column, 0, cause, counted)
        if self.start or has_word(column.label, words.DATE_WORDS):
            self.findings.warn("day-and-month", column, about_cell(column, 0, cause), counted)


def _are_days_and_months(texts: list[str], start: dt.datetime | None) -> bool:
    pairs = [_DAY_DOT_MONTH.fullmatch(text) or re.fullmatch(r"(\d\d)(\d\d)", text) for text in texts]
    numbers = [(int(pair[1]), int(pair[2])) for pair in pairs if pair]
    if len(numbers) < len(texts):
        return False
    for days, months in (zip(*numbers, strict=True), zip(*map(reversed, numbers), strict=True)):
        if min(days + months) >= 1 and max(days) <= 31 and max(months) <= 12:
            if start is None:
                return len(set(months)) <= 2
            # As a number, 12.10 has become 12.1.
            near = {(start.month + step - 1) % 12 + 1 for step in range(-1, 4)}
            if all(month in near or (month == 1 and 10 in near) for month in months):
                return True
    return False


def _is_stored_date(text: str, start: dt.datetime | None) -> bool:
    """Whether a number is a date as programs store it, or one such as 270302 in the year of the plan's start."""
    digits = re.sub(r"\D.*", "", text)[:20]
    is_packed = start and re.fullmatch(rf"{start:%y}[01]\d[0-3]\d|[0-3]\d[0-3]\d{start:%y}|\d{{3,4}}{start:%Y}", digits)
    return bool(is_packed) or int(digits or 0) in _SERIAL_DAYS or int(digits or 0) in _UNIX_SECONDS


def _without_sign(cell: Cell) -> tuple[Cell, int]:
    if not as_text(cell).startswith(_MINUS):
        return cell, 1
    return (cell[1:].strip() if isinstance(cell, str) else -cell), -1


def _midnight(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, dt.time())
