"""Telling whether what was not read looks as if it should have been: a time, a setup, a date or a restriction."""

import re
from collections.abc import Sequence

from pmsched.tables.cells.grid import Grid, Place, column_letters
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name, is_code, is_money, parse_header
from pmsched.tables.messages import listed
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Header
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


def may_matter(header: str, values: Sequence[str]) -> bool:
    """For a column, or any text with the values that it heads."""
    filled = [text for text in values[:200] if text]
    parsed = parse_header(header)
    if is_code(header):
        return parsed.tier((*words.MACHINE, *words.CURRENT)) is not None
    if is_word(header, "r d"):  # the textbooks' release and due date
        return True
    if has_word(re.sub(r"\d+$", "", header), words.DATES, words.BATCHES, *_RESTRICTIONS, *_TIMES, *words.ELIGIBLE):
        return True
    if "<barred>" in parsed.keys or _scales_the_work(parsed) or _sets_rows_apart(values[:200]):
        return True
    if any(is_word(text, cell_words.FINISHED) for text in filled):  # a status, whatever its header
        return True
    if parsed.unit or parsed.tier((*words.MACHINE, *words.CURRENT, *words.INITIAL)) is not None:
        return True
    return is_machine_name(bare_name(header)) or any(_DATE_OR_CLOCK.search(t) or states_a_rule(t) for t in filled)


def _sets_rows_apart(texts: Sequence[str]) -> bool:
    """Yes for some and no for others, as below "In service", whatever the language of the header."""
    marks = set(texts)
    yes, no = ({text for text in marks if is_word(text, tier)} for tier in (cell_words.YES, cell_words.NO))
    no |= marks & {""} if yes != {"1"} else set()  # a tick or nothing; a lone 1 may be any number
    return bool(yes and no) and marks == {*yes, *no}


def _scales_the_work(header: Header) -> bool:
    """Such as "Open qty", "Base quantity" or "Bottles per case"."""
    is_open = has_word(header.text, "open offene aberta abierta") and has_word(header.text, words.QUANTITY[0])
    is_packing = bool(header.measure) and has_word(header.text, "per por pro je") and not is_money(header.text)
    return is_open or is_packing or header.tier([words.BASE_QUANTITY, words.BATCH_SIZE]) is not None


def states_a_rule(text: str) -> bool:
    """For a remark, such as "Line 2 only" or "add 30 min for cleaning"."""
    return has_word(text, _RULES) or bool(_SPAN.search(text) and not has_word(text, cell_words.TOTALS))


def has_data(grid: Grid, row: int) -> bool:
    """Whether a row outside the table is more than a title."""
    texts = [text for text in grid.texts(row, 50) if text]
    numbers = sum(bool(_NUMBER.fullmatch(text)) for text in texts)
    return numbers > has_word(texts[0] if texts else "", _CAPTIONS) or states_a_rule(" ".join(texts))


def stray_notes(grid: Grid, cells: Sequence[Place]) -> list[str]:
    """For cells that belong to no table. Nothing says what a number there means, so it is always warned of."""
    texts = {f"{column_letters(column)}{row + 1}": grid.text(row, column) for row, column in cells[:1000]}
    if not texts:
        return []
    suspects = {
        place: text
        for place, text in texts.items()
        if _NUMBER.fullmatch(text) or _DATE_OR_CLOCK.search(text) or states_a_rule(text)
    }
    shown = dict(list(texts.items())[:6]) | suspects
    lead = "Warning: ignored" if suspects else "Ignored"
    return [f"{lead} cells outside the table in {grid.name}: {listed(f'{at}: {text}' for at, text in shown.items())}."]
