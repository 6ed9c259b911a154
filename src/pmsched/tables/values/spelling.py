"""One date or time of day as people write it. Nothing is guessed here: a text keeps every reading that it has."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple

from pmsched.tables.values import date_words as words
from pmsched.tables.values.numbers import CellError
from pmsched.tables.values.text import is_word
from pmsched.tables.values.weekdays import days_named, plain

DAY = dt.timedelta(days=1)
ORDERS = ("dmy", "mdy")

_MONTHS = {name: number for number, names in enumerate(words.MONTHS, start=1) for name in names.split()}
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.h])(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?P<suffix>[ap]\.? ?m\.?|h|hs|hrs?|horas|uhr|min)?\.?",
    re.ASCII,
)
_BEFORE_TIME = re.compile(r"(?:,? (?:at|as|a las?|um|alle|ore|a|-) |, ?| |(?<=\d)t)(?=\d|[nm])")
_ZONE = re.compile(r"\d:\d\d(?:\.\d+)? ?(?:z|utc|gmt|[ce][ed]?s?t|[-+]\d\d:?(?:\d\d)?)$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)?)?", re.ASCII)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:de|del|of|the|den|le|el|il)\b")
_NEAR_WITHOUT_YEAR = 120 * DAY  # further from the plan's start, another year could be meant
_YEARS_BACK, _YEARS_AHEAD = 1, 5  # of a two-digit year; beyond them, 27-03-01 more likely has its year first


class WrittenDate(NamedTuple):
    """The day under each order of day and month that gives one, and the time of day if there is one."""

    days: dict[str, dt.date]
    time: dt.timedelta | None

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.days.values())) > 1


@lru_cache(maxsize=4096)  # a long column has few different times, and few different days
def time_of_day(text: str) -> dt.timedelta | None:
    """Such as 14:30, 2:30 PM, 14h30 or 14.30 Uhr, up to 24:00. A bare number is none."""
    text = plain(text)
    if not text[:1].isdigit() and is_word(text, words.NOON, words.MIDNIGHT):
        return DAY / 2 if is_word(text, words.NOON) else DAY
    match = _TIME.fullmatch(text)
    if not match or not (match["suffix"] or match["mark"] in (":", "h")):
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second, suffix = float((match["second"] or "0").replace(",", ".")), match["suffix"] or " "
    if suffix[0] in "ap":
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (suffix[0] == "p")
    elif suffix == "min" and match["mark"] != "h":
        return None
    time = dt.timedelta(hours=hour, minutes=minute, seconds=round(second))  # a date cell is exact to the second only
    return time if minute < 60 and second < 60 and time <= DAY else None


def read_date(text: str, near: dt.date | None) -> WrittenDate | None:
    """None if the text does not look like a date. `near` supplies a century or a year that is left out."""
    text = " ".join(plain(text).removeprefix("'").split())
    if len(text) > 80:
        return None
    if _ZONE.search(text) and re.match(r"\d+[-/.]\d+[-/.]\d", text):
        raise CellError("has a time zone. Write it as the plant's own clock shows it, without one.")
    for gap in _BEFORE_TIME.finditer(text):
        clock = text[gap.end() :]
        if "." in clock and re.fullmatch(r"\d\d?\.\d\d", clock):  # after a date, 14.30 is no number
            clock = clock.replace(".", ":")
        if (time := time_of_day(clock)) is not None and (days := _days(text[: gap.start()], near)):
            return WrittenDate(days, time)
    return WrittenDate(days, None) if (days := _days(text, near)) else None


@lru_cache(maxsize=4096)
def _days(text: str, near: dt.date | None) -> dict[str, dt.date] | None:
    if days := _without_weekday(text, near):
        return days
    # Only now, since "mar" is a month before it is a Tuesday.
    named = re.fullmatch(r"(?P<name>[a-z]+)(?:-feira)?\.?,? (?P<rest>.+)", text) or re.fullmatch(
        r"(?P<rest>.+?),? \(?(?P<name>[a-z]+)\.?\)?", text
    )
    if not named or not (weekdays := days_named(named["name"])) or not (days := _without_weekday(named["rest"], near)):
        return None
    if fitting := {order: day for order, day in days.items() if day.weekday() in weekdays}:
        return fitting
    raise CellError("does not fall on that day of the week.")


def _without_weekday(text: str, near: dt.date | None) -> dict[str, dt.date] | None:
    if (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
        return _existing(dict.fromkeys(ORDERS, (int(match[3]), int(match[4]))), match[1], near)
    if (match := _YEAR_LAST.fullmatch(text)) and (match[4] or match[2] == "/" or text.endswith(".")):
        first, second = int(match[1]), int(match[3])
        return _existing({"dmy": (second, first), "mdy": (first, second)}, match[4], near)
    parts = re.findall(r"[0-9]+|[a-z]+|[^-/.,' ]", _FILLER.sub(" ", text))
    months, numbers = [part for part in parts if part in _MONTHS], [part for part in parts if part.isdecimal()]
    if len(months) != 1 or len(numbers) != len(parts) - 1 or len(numbers) not in (1, 2):
        return None
    day, year = (*sorted(numbers, key=lambda number: len(number) > 2), None)[:2]
    if len(day or "") > 2 or len(year or "..") not in (2, 4) or re.fullmatch(r"[a-z]+[-/]\d\d", text):
        return None  # Mar-27 is how a spreadsheet shows a month of 2027
    return _existing(dict.fromkeys(ORDERS, (_MONTHS[months[0]], int(day or 0))), year, near)


def _existing(readings: dict[str, tuple[int, int]], year: str | None, near: dt.date | None) -> dict[str, dt.date]:
    """Of the (month, day) under each order, those that the calendar has."""
    if year and len(year) == 4:
        years = [int(year)]
    elif near is None:
        years = [2000 + int(year or 0)]  # the caller asks for a plan start before it uses the day
    elif year:
        years = [
            full for full in range(near.year - _YEARS_BACK, near.year + _YEARS_AHEAD + 1) if full % 100 == int(year)
        ]
        if not years:
            raise CellError("may have its year first or last. Write the year with four digits.")
    else:
        years = [near.year - 1, near.year, near.year + 1]
    days = {}
    for order, (month, day) in readings.items():
        if found := [date for full in years if (date := _date(full, month, day))]:
            days[order] = min(found, key=lambda date: abs(date - (near or date)))
    if not days:
        raise CellError("is not a day of the calendar.")
    if near and not year and all(abs(day - near) > _NEAR_WITHOUT_YEAR for day in days.values()):
        raise CellError("is months from the plan's start, so it needs its year.")
    return days


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None
