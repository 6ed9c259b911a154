"""The column that says how many pieces a mould makes in one cycle."""

import itertools
from collections.abc import Iterable

from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word, tokens

_OTHER_THINGS = "max weight peso gewicht pressure id code"


def holds_cavities(column: Column) -> bool:
    """Such as "Cavities" or "Parts per shot"."""
    label, named = column.label, tokens(column.label)
    if column.header.unit or has_word(label, *words.DURATION[:2], _OTHER_THINGS) or not 0 < len(named) < 5:
        return False
    is_headed = has_word(label, words.CAVITIES) or (_is_per_stroke(label) and is_word(named[0], words.PIECES))
    return is_headed and column.has_numbers


def cavity_columns(table: Table) -> list[Column]:
    return table.chosen("cavities", filter(holds_cavities, table.unused()))


def use_cavities(tables: Iterable[Table], pace: Column) -> None:
    """They count if the `pace`, a time or a rate, is plainly that of cycles and not of pieces. Else `review` asks."""
    found = {column: table for table in tables for column in cavity_columns(table)}
    counts_cycles = any(has_word(text, words.STROKES) for text in (pace.label, *pace.titles))
    counts_pieces = pace.header.measure or (pace.header.per_piece and not _is_per_stroke(pace.label))
    is_wanted = (counts_cycles and not counts_pieces) or any(table.named("cavities") for table in found.values())
    if is_wanted and (column := only(list(found), "cavities")):
        found[column].use(column, "cavities")


def _is_per_stroke(label: str) -> bool:
    pairs = itertools.pairwise(tokens(label))
    return any(
        word in ("/", "per", "por", "pro", "je", "par") and is_word(after, words.STROKES) for word, after in pairs
    )
