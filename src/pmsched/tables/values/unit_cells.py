"""Units as cells and headers spell them: "kg", "1000 pcs", "kg/h", "pcs per 8 h"."""

import re
from collections.abc import Sequence

from pmsched.tables.units import MEASURE_CODES, MEASURES, ODD_UNITS, THOUSANDS, TIME_UNITS
from pmsched.tables.values.column import Header
from pmsched.tables.values.text import tokens

# "(1000 kg)" and "per 100 pcs", but not "Line 100 (kg/h)".
_MULTIPLE = re.compile(
    r"(?:[(\[/×]|(?<![a-z])(?:per|por|pro|je|par|in|em|en|x))[ _]*(1[.,' ]000|10+|'?000s?|k|mil|miles)(?![^\W_]|[.,]\d)"
    r"|(?<![a-z])(?:thousands?|tsd)(?![a-z])"
)
_SHORT_RATE = re.compile(r"(?:\b|_)[bcfimpsu]p([hm])\b")  # pph, bpm
_RATE = re.compile(
    r"(?P<what>.*?)(?:/|_|\b(?:per|por|pro|je|par)\b) ?(?P<period>[1-9]\d{0,2})?[ -]?(?P<unit>[a-z]+)\W*"
)


def measure_in(text: str) -> str | None:
    """The measure that a cell names, such as "kg" or "EA"."""
    word = "".join(tokens(text))
    return word if word in MEASURES else MEASURE_CODES.get(word)


def counted_measure(text: str, measures: Sequence[str]) -> tuple[str | None, int]:
    """The last of the `measures`, and how many of it the text counts in. "Thousands" alone is a measure itself."""
    plain = [word for word in measures if word not in THOUSANDS.split()]
    if (match := _MULTIPLE.search(text[:300].lower())) is None or (measures and not plain):
        return next(reversed(measures), None), 1
    return next(reversed(plain), None), int(match[1][:10]) if re.fullmatch("10+", match[1] or "") else 1000


def short_rate(text: str) -> str | None:
    """The unit of time in an abbreviation such as "pph" or "bpm"."""
    match = _SHORT_RATE.search(text.lower())
    return match and {"h": "h", "m": "min"}[match[1]]


def rate_in(text: str) -> Header | None:
    """The unit of a rate that a cell names; None if it names none."""
    if unit := short_rate(text):
        return Header(text, unit=unit)
    match = _RATE.fullmatch(text[:80].lower())
    if not match or text[0].isdigit() or not (match["unit"] in TIME_UNITS or match["unit"] in ODD_UNITS):
        return None
    measure, multiple = counted_measure(match["what"], [word for word in tokens(match["what"]) if word in MEASURES])
    unit = TIME_UNITS.get(match["unit"], match["unit"])
    return Header(text, frozenset(), unit, measure, multiple, period=int(match["period"] or 1))


def rate_unit_in(text: str) -> Header | None:
    """As `rate_in`, in a column that is known to hold the units of rates. There "hour" or "8 h" alone is one too."""
    return (rate_in(text) or rate_in(f"/{text}")) if text else None


def is_rate_units(texts: Sequence[str]) -> bool:
    return any(texts) and all(not text or rate_in(text) for text in texts)
