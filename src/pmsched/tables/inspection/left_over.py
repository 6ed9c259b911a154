"""Telling whether what was not read looks as if it should have been: a time, a setup, a date or a restriction."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pmsched.tables.cells.grid import Grid, Place, column_letters
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, is_code, is_money, parse_header
from pmsched.tables.issues import Fix, Severity
from pmsched.tables.messages import listed, quote
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.names import is_machine_name
from pmsched.tables.values.text import has_word, is_word

_DATE_OR_CLOCK = re.compile(r"\d{1,4}([-./])\d\d?\1\d{2,4}\b|\d+:\d\d\b|PT\d")
_SPAN = re.compile(r"\d ?(?:min|mins|h|hrs?|std|hours?|minutes|minutos|minuten|horas|stunden)\b", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_RULES = (
    "only must cannot not never forbidden blocked frozen fixed locked hold restriction restrictions constraint "
    "constraints maintenance downtime nur muss nicht gesperrt somente apenas solo seulement"
)
_RESTRICTIONS = (words.CONSTRAINTS, words.ALLOWED, _RULES)
_CAPTIONS = "week year version revision page plant site kw woche jahr semana ano semaine"
_TIMES = (*words.SETUP, *words.INITIAL, *words.FINAL, *words.DURATION[:2], *words.CYCLE, *words.RATE, *words.SPEED)


class Doubt(NamedTuple):
    """Why a column that is not read matters, in words that follow its name. A note says that it does not."""

    reason: str
    fixes: Sequence[Fix] = ()
    severity: Severity = "warning"
    code: str = "unread-column"


HARMLESS = Doubt("", severity="note")


def concern(header: str, values: Sequence[str]) -> str | None:
    """Why a column that is not read could change the plan; None if nothing suggests so."""
    filled = [text for text in values[:200] if text]
    parsed, bare = parse_header(header), re.sub(r"\d+$", "", header)
    names_machines = parsed.tier((*words.MACHINE, *words.CURRENT)) is not None
    if is_code(header):
        return "it may name machines, or what they are set up for" if names_machines else None
    if rule := next(filter(states_a_rule, filled), None):
        return f"it says {quote(rule)}"
    if is_bookkeeping(header):
        return None
    if heads_status(header):
        is_alike = len(set(values)) == 1 or all(is_word(text, cell_words.UNFINISHED) for text in filled)
        is_over = any(is_word(text, cell_words.FINISHED) for text in filled)
        return None if is_alike and not is_over else f"it holds {listed(dict.fromkeys(filled), 5)}"
    if has_word(bare, words.DATES) or is_word(header, "r d"):  # the textbooks' release and due date
        return "it may hold due dates or releases"
    if has_word(bare, words.BATCHES) or parsed.tier([words.BASE_QUANTITY, words.BATCH_SIZE]) is not None:
        return "it may change how much work there is"
    if parsed.unit or has_word(bare, *_TIMES) or parsed.tier(words.INITIAL) is not None:
        return "it may hold a time or a rate"
    if "<barred>" in parsed.keys or has_word(bare, *_RESTRICTIONS, *words.ELIGIBLE):
        return "it may restrict the plan or change its times"
    if _sets_rows_apart(values[:200]) or any(is_word(text, cell_words.FINISHED) for text in filled):
        return f"it sets some rows apart: {listed(dict.fromkeys(filled), 5)}"
    if names_machines or is_machine_name(bare_name(header)):
        return "it seems to be about a machine"
    return "it holds dates or times" if any(map(_DATE_OR_CLOCK.search, filled)) else None


def may_matter(header: str, values: Sequence[str]) -> bool:
    """For a column, or any text with the values that it heads."""
    return concern(header, values) is not None


def heads_status(header: str) -> bool:
    """Such as "Order status", but not "Setup state"."""
    return has_word(header, words.STATUS) and not has_word(header, *words.SETUP)


def is_bookkeeping(header: str) -> bool:
    """When a record was made, or the price of goods. "Posted complete" and what lateness costs may well matter."""
    if has_word(header, words.BOOKKEEPING) or is_word(header, words.BOOKKEEPING):
        return not has_word(header, cell_words.FINISHED)
    return is_money(header) and not has_word(header, *_TIMES, words.DATES, "late lateness delay hour h")


def _sets_rows_apart(texts: Sequence[str]) -> bool:
    """Yes for some and no for others, as below "In service", whatever the language of the header."""
    marks = set(texts)
    yes, no = ({text for text in marks if is_word(text, tier)} for tier in (cell_words.YES, cell_words.NO))
    no |= marks & {""} if yes != {"1"} else set()  # a tick or nothing; a lone 1 may be any number
    return bool(yes and no) and marks == {*yes, *no}


def states_a_rule(text: str) -> bool:
    """For a remark, such as "Line 2 only" or "add 30 min for cleaning"."""
    return has_word(text, _RULES, words.CAVITIES) or bool(_SPAN.search(text) and not has_word(text, cell_words.TOTALS))


def data_above(grid: Grid, rows: Sequence[int]) -> list[Place]:
    """The cells of those rows above a table that are more than titles."""
    return [(row, at) for row in rows if has_data(grid, row) for at, text in enumerate(grid.texts(row, 50)) if text]


def has_data(grid: Grid, row: int) -> bool:
    """Whether a row outside the table is more than a title."""
    texts = [text for text in grid.texts(row, 50) if text]
    numbers = sum(bool(_NUMBER.fullmatch(text)) for text in texts)
    return numbers > has_word(texts[0] if texts else "", _CAPTIONS) or states_a_rule(" ".join(texts))


def stray_cells(grid: Grid, cells: Sequence[Place]) -> tuple[str, bool]:
    """A list of cells that belong to no table, and whether one may matter. Nothing says what a number there means."""
    texts = {f"{column_letters(column)}{row + 1}": grid.text(row, column) for row, column in cells[:1000]}
    suspects = {
        place: text
        for place, text in texts.items()
        if _NUMBER.fullmatch(text) or _DATE_OR_CLOCK.search(text) or states_a_rule(text)
    }
    shown = dict(list(texts.items())[:6]) | suspects
    return listed(f"{at}: {text}" for at, text in shown.items()), bool(suspects)
