"""The hours of one day as a calendar's cell gives them: "06:00-14:00", "6-10, 10:30-14", "16", "off"."""

import datetime as dt
import re

from pmsched.tables.cells.grid import Cell, as_text
from pmsched.tables.values import date_words as words
from pmsched.tables.values.clock import cell_time
from pmsched.tables.values.spelling import DAY, time_of_day
from pmsched.tables.values.text import is_word, tokens, word_set
from pmsched.tables.values.weekdays import plain

Hours = tuple[dt.timedelta, dt.timedelta]  # from the day's beginning; a night shift ends after 24 hours
WHOLE_DAY: Hours = (dt.timedelta(), DAY)

_APART = re.compile(rf"[,;/+&|\n]| (?:{'|'.join(words.AND.split()[:5])}) |(?<=\d) (?=\d[\d:.h]*-)")
_THROUGH = re.compile(rf"-|\.\.|~| (?:{'|'.join(words.THROUGH.split())}|as|alle) ")
_LONGEST = 200  # characters


def clock_time(cell: Cell) -> dt.timedelta | None:
    """Here a bare 6, 0600 or 14.30 can only be a time of day. 6.5 and 0.25 could be fractions of an hour or a day."""
    bare = re.fullmatch(r"(\d\d?)(?:\.(00|15|30|45)|(\d\d))?", as_text(cell))
    return time_of_day(f"{bare[1]}:{bare[2] or bare[3] or '00'}") if bare else cell_time(cell)


def between(begin: dt.timedelta, end: dt.timedelta) -> Hours:
    """An earlier end is on the next day, and the same time twice is 24 hours."""
    return begin, begin + ((end - begin) % DAY or DAY)


def read_ranges(text: str) -> list[Hours] | None:
    """None unless the whole text is one range of times or several."""
    if is_word(text, words.ALL_DAY) or text == "24/7":
        return [WHOLE_DAY]
    if named := re.fullmatch(r"[^\W\d_]+ \((.+)\)", text[:_LONGEST]):  # "Early (06:00-14:00)"
        text = named[1]
    ranges: list[Hours] = []
    for part in filter(str.strip, _APART.split(plain(text)) if len(text) <= _LONGEST else ()):
        ends = [clock_time(end.strip()) for end in _THROUGH.split(part)]
        if len(ends) != 2 or ends[0] is None or ends[1] is None:
            return None
        # In "22:00-02:00, 02:30-06:00" the second range goes on in the same night.
        is_same_night = bool(ranges) and ranges[-1][1] >= DAY and ranges[-1][1] - DAY <= ends[0] < ranges[0][0]
        is_same_night = is_same_night and between(ends[0], ends[1])[1] < ranges[0][0]
        ranges.append(between(ends[0] + DAY * is_same_night, ends[1]))
    return ranges or None


def hour_count(cell: Cell) -> float | None:
    """The number in a cell such as 16, "7,5" or "8 h"."""
    if isinstance(cell, str):
        match = re.fullmatch(r"(\d{1,5}(?:[.,]\d{1,2})?) ?(?:h|hs|hrs?|hours|horas|std\.?)?", cell.lower())
        return float(match[1].replace(",", ".")) if match else None
    return cell if isinstance(cell, float) else None


def without_hours(header: str) -> str:
    """The "Kiln 1" of "Kiln 1 (h)" or "Kiln 1 hours"."""
    return re.sub(r"(?i)[ _](?:[(\[](?:h|hrs?|hours|horas|std)[)\]]|hours|hrs|horas|stunden|heures)$", "", header)


def is_called(text: str, names: str) -> bool:
    """Whether the text is such a name, as "Lunch" and "Break 1" are of a break, but not "After lunch"."""
    named = [word for word in tokens(text) if not word.isdigit()]
    return not word_set(names).isdisjoint(named) and word_set(names, words.BESIDE_A_NAME).issuperset(named)


def is_closed(text: str) -> bool:
    return is_word(text, words.CLOSED) or is_called(text, words.STOP)
