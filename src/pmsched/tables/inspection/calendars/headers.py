"""The headers of a calendar: which row has them, and which of them begin or end something."""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import heads, parse_header
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import TITLE_ROWS
from pmsched.tables.values.clock import looks_like_date, names_a_day
from pmsched.tables.values.names import is_named
from pmsched.tables.values.text import has_word, is_word, tokens, word_set
from pmsched.tables.values.weekdays import names_weekdays

MACHINE = (*words.MACHINE, *words.GROUP[:1])
_WIDEST = 400  # cells of a row that are looked at

IsMachine = Callable[[str], bool]


class Edge(NamedTuple):
    """What a header such as "Maintenance start" says."""

    side: str  # "from" or "to"
    subject: str  # a key of `words.SUBJECTS`, "shift", "other", or "" for none


class CalendarHeader(NamedTuple):
    row: int
    across: str | None = None  # "days" or "machines", in a grid
    has_two_rows: bool = False  # weekdays, and below each its date, or "From" and "To"


def edge_of(header: str) -> Edge | None:
    named = set(tokens(re.sub(r"(?i)(?<=[^\W\d_]{4})(beginn|anfang|ende)\b", r" \1", header[:200])))
    tiers = {"from": words.BEGINS, "to": words.ENDS}
    if side := next((side for side, tier in tiers.items() if heads(header, tier)), None):
        return Edge(side, "shift" if named & word_set(words.SHIFT) else "")
    sides = [side for side, tier in tiers.items() if (named - word_set(words.ONLY_ALONE)) & word_set(tier)]
    if len(sides) != 1 or len(named) > 5:
        return None
    subjects = {**words.SUBJECTS, "": words.VALID, "shift": words.SHIFT}
    return Edge(sides[0], next((subject for subject, own in subjects.items() if named & word_set(own)), "other"))


def weekday_in(header: str) -> str | None:
    """The "Monday" of "Monday start"."""
    rest = [word for word in re.findall(r"[^\W_]+", header) if not is_word(word, words.BEGINS, words.ENDS, "time")]
    return rest[0] if len(rest) == 1 and edge_of(header) and names_weekdays(rest[0]) else None


def subject_of(header: str) -> str | None:
    """Whether the header speaks of a break, a stop or overtime."""
    return next((subject for subject, own in words.SUBJECTS.items() if has_word(header, own)), None)


def find_calendar_header(grid: Grid, is_machine: IsMachine, options: TableOptions) -> CalendarHeader | None:
    """The first row that heads a calendar and is no title; failing that, the first with a header such as "Days"."""
    last_width = len(grid.rows[grid.filled[-1]]) if grid.filled else 0
    weaker = None
    for row, below in itertools.zip_longest(grid.filled[:TITLE_ROWS], grid.filled[1 : TITLE_ROWS + 1]):
        texts, under = grid.texts(row, _WIDEST), [] if below is None else grid.texts(below, _WIDEST)
        filled = [text for text in texts if text]
        if (len(filled) == 1 and last_width > 1 and len(under) != 1) or (
            filled[0].endswith(":") and len(filled) < len(under)
        ):
            continue
        if (days := _days(texts)) and all(at + 1 < len(under) and all(map(edge_of, under[at : at + 2])) for at in days):
            return CalendarHeader(row, has_two_rows=True)
        if _has_days_across(texts, under):
            has_two_rows = all(at < len(under) and names_a_day(under[at]) for at in _days(texts))
            return CalendarHeader(row, "days", has_two_rows)
        if _days(texts):
            continue  # a title such as "From | 1 March", or the rows of a list
        has_days_below = bool(_days(under)) or heads(texts[0], words.DATE, words.DAYS)
        if has_days_below and any(map(is_machine, filter(None, texts[1:]))):
            return CalendarHeader(row, "machines")
        named = [options.columns.get(role, "") for role in ("from", "days")]
        if any(heads(text, words.BEGINS, words.DATE) or any(is_named(text, name) for name in named) for text in filled):
            return CalendarHeader(row)
        sides = {edge.side for edge in map(edge_of, filled) if edge}
        if weaker is None and (len(sides) == 2 or any(heads(text, words.DAYS) for text in filled)):
            weaker = CalendarHeader(row)
            if _days(under):
                break
    return weaker


def _days(texts: list[str]) -> list[int]:
    """Where the days are. "Weekdays" alone heads a column of them."""
    days = [at for at, text in enumerate(texts) if names_a_day(text) and not weekday_in(text)]
    return [] if len(days) == 1 and heads(texts[days[0]], words.DAYS) else days


def _has_days_across(texts: list[str], under: list[str]) -> bool:
    days = _days(texts)
    if not days or not under:
        return False
    kinds = [(looks_like_date(texts[at]), at < len(under) and looks_like_date(under[at])) for at in days]
    if (True, True) in kinds or len(set(kinds)) > 1:
        return False  # a list whose rows have dates
    if any(later == at + 1 for at, later in itertools.pairwise(days)):
        return True
    others = (text for text in texts if text)
    is_headed = any(heads(text, words.BEGINS) or parse_header(text).tier(MACHINE) is not None for text in others)
    return (
        is_headed
        and not _days(under)
        and len(under) <= len(texts)
        and not any(heads(text, words.BEGINS) for text in under)
    )
