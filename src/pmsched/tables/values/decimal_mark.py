"""Telling a decimal mark from a thousands separator."""

import re
from collections.abc import Iterable, Iterator

PLAIN = re.compile(r"(?:\d++[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
GROUPED = re.compile(r"([1-9]\d{0,2}(?:([.,'’ \xa0\u202f\u2009])\d{3})(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?", re.ASCII)
SAMPLE = 20_000  # cells in which the decimal mark is looked for


def shown_marks(texts: Iterable[str]) -> Iterator[str]:
    """The decimal mark of each number that shows one beyond doubt."""
    for text in texts:
        if AMBIGUOUS.fullmatch(text):
            continue
        if PLAIN.fullmatch(text):
            yield from set(text) & {".", ","}
        elif match := GROUPED.fullmatch(text):
            yield from match[3] or {".": ",", ",": "."}.get(match[2], "")
