"""The column that says how many pieces a mould makes in one cycle."""

import itertools
from collections.abc import Iterable

from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_code, parse_header
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word, tokens

_OTHER_THINGS = "max weight peso gewicht pressure id code"
_PLACES = "plant site werk warehouse week month version revision planner"
_USUAL = frozenset(map(str, (*range(1, 7), 8, 10, 12, 16, 18, 20, 24, 32, 36, 48, 64, 72, 96, 128, 144)))


def holds_cavities(column: Column) -> bool:
    """Such as "Cavities" or "Parts per shot"."""
    label, named = column.label, tokens(column.label)
    if column.header.unit or has_word(label, *words.DURATION[:2], _OTHER_THINGS) or not 0 < len(named) < 5:
        return False
    is_headed = has_word(label, words.CAVITIES) or (_is_per_stroke(label) and is_word(named[0], words.PIECES))
    return is_headed and column.has_numbers


def may_hold_cavities(column: Column, pace: Column) -> bool:
    """Whatever its header: the numbers that moulds and dies usually have, beside the time or the rate of a cycle."""
    label, counts = column.label, set(column.values) - {""}
    if not (_counts_cycles(pace) and counts <= _USUAL) or counts == {"1"} or column.header.unit:
        return False
    numbers_rows = len(column.texts) > 2 and all(text == str(row) for row, text in enumerate(column.texts, start=1))
    is_name = is_code(label) or is_word(label, words.NUMBERING, *words.FAMILY, _PLACES)
    return not (numbers_rows or is_name or has_word(label, words.URGENCY, words.SEQUENCE, words.MONEY, _OTHER_THINGS))


def cavity_columns(table: Table) -> list[Column]:
    return table.chosen("cavities", filter(holds_cavities, table.unused()))


def use_cavities(tables: Iterable[Table], pace: Column) -> None:
    """They count if the `pace`, a time or a rate, is plainly that of cycles and not of pieces. Else `review` asks."""
    found = {column: table for table in tables for column in cavity_columns(table)}
    is_wanted = _counts_cycles(pace) or any(table.named("cavities") for table in found.values())
    if is_wanted and (column := only(list(found), "cavities")):
        found[column].use(column, "cavities")


def _counts_cycles(pace: Column) -> bool:
    header = parse_header(pace.header.text)
    counts_pieces = header.measure or (header.per_piece and not _is_per_stroke(pace.label))
    return any(has_word(text, words.STROKES) for text in (pace.label, *pace.titles)) and not counts_pieces


def _is_per_stroke(label: str) -> bool:
    pairs = itertools.pairwise(tokens(label))
    return any(
        word in ("/", "per", "por", "pro", "je", "par") and is_word(after, words.STROKES) for word, after in pairs
    )
