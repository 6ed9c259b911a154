"""Telling a decimal mark from a thousands separator."""

import itertools
import re
from collections.abc import Iterable

from pmsched.tables.cells.grid import Grid

PLAIN = re.compile(r"(?:\d++[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
GROUPED = re.compile(r"([1-9]\d{0,2}(?:([.,'’ \xa0\u202f\u2009])\d{3})(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?", re.ASCII)
SAMPLE = 20_000  # cells in which the decimal mark is looked for


def is_decimal(mark: str, sample: set[str], grid: Grid) -> bool | None:
    """Whether `mark` is the decimal mark in 1.234 or 1,234, by a `sample` of their column; None if nothing says."""
    if len(shown := _decimal_marks(sample)) > 0:
        return mark in shown if len(shown) == 1 else None
    usual = {",": ".", " ": ".", ";": ","}.get(grid.separator or "")  # as spreadsheets pair them
    if mark == usual:
        return True
    others = itertools.islice(itertools.chain.from_iterable(grid.rows), SAMPLE)
    if usual and _decimal_marks(cell for cell in others if isinstance(cell, str)) == {usual}:
        return False
    # Decimals that end in 0 come from a fixed format, which would have given 950 its decimals too.
    padded = any(AMBIGUOUS.fullmatch(text) and text.endswith("00") for text in sample)
    return False if usual and padded and any(re.fullmatch(r"[1-9]\d\d", text) for text in sample) else None


def _decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that numbers show beyond doubt."""
    marks = set()
    for text in texts:
        if AMBIGUOUS.fullmatch(text):
            continue
        if PLAIN.fullmatch(text):
            marks.update(set(text) & {".", ","})
        elif match := GROUPED.fullmatch(text):
            marks.update(match[3] or {".": ",", ",": "."}.get(match[2], ""))
    return marks
