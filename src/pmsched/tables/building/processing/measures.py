"""What a quantity counts, and what a rate or a time per piece is for: kg, tonnes, cases, a hundred pieces."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Ask, Fix, refuse
from pmsched.tables.messages import quote
from pmsched.tables.units import ANY_MEASURE, measure_ratio
from pmsched.tables.values.column import Column
from pmsched.tables.values.unit_cells import measure_in


class Measure(NamedTuple):
    """Such as 100 "pcs". `place` is for messages. A `word` in a cell, unlike one in a header, may be called "unit"."""

    word: str | None
    multiple: int
    place: str
    in_cell: bool = False

    @classmethod
    def of(cls, column: Column) -> "Measure":
        return cls(column.mapped.measure, column.mapped.multiple, f"{quote(column.label)} in {column.grid.name}")


def quantity_measures(table: MappedTable, quantity: Column) -> tuple[list[Measure], NDArray[np.int64]]:
    """The different measures of the jobs' quantities, and each job's: the column's, or that of a column of units."""
    own = Measure.of(quantity)
    if quantity.mapped.unit_in is None:
        return [own], np.zeros(len(table.rows), dtype=np.int64)
    units = table.named(quantity.mapped.unit_in, quantity)
    firsts = np.unique(units.codes, return_index=True)[1].tolist()
    places = (f"{quote(text)} in {units.where(at)}" for text, at in zip(units.values, firsts, strict=True))
    measures = zip(map(measure_in, units.values), places, strict=True)
    return [Measure(word, own.multiple, place, in_cell=True) for word, place in measures], units.codes


def how_many(quantity: Measure, pace: Measure) -> Fraction:
    """How many of the `quantity`'s measure make one of the `pace`'s."""
    is_loose = quantity.in_cell and not ANY_MEASURE.isdisjoint((quantity.word, pace.word))
    ratio = measure_ratio(pace.word, quantity.word) or (Fraction(1) if is_loose else None)
    if ratio is None:
        message = f"{pace.place} and {quantity.place} measure different things. Give both in one measure."
        raise refuse(
            "measures-differ", None, message, Fix("name another quantity", columns={"quantity": Ask("HEADER")})
        )
    return ratio * Fraction(pace.multiple, quantity.multiple)
