"""What a quantity counts, and what a rate or a time per piece is for: kg, tonnes, cases, a hundred pieces."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import quote
from pmsched.tables.units import ANY_MEASURE, MEASURE_CODES, MEASURES, measure_ratio
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.numbers import is_time_units
from pmsched.tables.values.text import is_word, tokens


class Measure(NamedTuple):
    """Such as 100 "pcs". `place` is for messages. A `word` in a cell, unlike one in a header, may be called "unit"."""

    word: str | None
    multiple: int
    place: str
    in_cell: bool = False

    @classmethod
    def of(cls, header: Header, column: Column) -> "Measure":
        return cls(header.measure, header.multiple, f"{quote(header.text)} in {column.grid.name}")


def quantity_measures(table: Table, quantity: Column) -> tuple[list[Measure], NDArray[np.int64]]:
    """The different measures of the jobs' quantities, and each job's: the header's, or that of a column beside it."""
    own = Measure.of(quantity.header, quantity)
    found = [c for c in table.columns if is_word(c.label, *words.UNIT, words.MEASURE_UNIT) and not is_time_units(c)]
    found = [column for column in found if column.grid is quantity.grid] or found
    if own.word or len(found) != 1 or not any(map(_spelled, found[0].values)):
        return [own], np.zeros(len(table.rows), dtype=np.int64)
    units = table.use(found[0], "unit")
    places = (f"{quote(text)} in {units.where(units.texts.index(text))}" for text in units.values)
    measures = zip(map(_spelled, units.values), places, strict=True)
    return [Measure(word, own.multiple, place, in_cell=True) for word, place in measures], units.codes


def _spelled(text: str) -> str | None:
    word = "".join(tokens(text))
    return word if word in MEASURES else MEASURE_CODES.get(word)


def how_many(quantity: Measure, pace: Measure) -> Fraction:
    """How many of the `quantity`'s measure make one of the `pace`'s."""
    is_loose = quantity.in_cell and not ANY_MEASURE.isdisjoint((quantity.word, pace.word))
    ratio = measure_ratio(pace.word, quantity.word) or (Fraction(1) if is_loose else None)
    if ratio is None:
        raise InputError(
            f"{pace.place} and {quantity.place} measure different things. Give both in one measure, "
            "or name another quantity with --column quantity=HEADER."
        )
    return ratio * Fraction(pace.multiple, quantity.multiple)
