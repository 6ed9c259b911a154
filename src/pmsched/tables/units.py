"""Units of time and of quantity, and times whose unit may still be open."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
# Clocks that are typed without a colon, and the number that stands for one hour or minute in them.
BARE_CLOCKS = {"h.mm": 1, "hhmm": 100, "m.ss": 1}
CLOCKS = {"h:mm": "h", "m:ss": "min", "h.mm": "h", "hhmm": "h", "m.ss": "min"}
SEVERAL_UNITS = "several"  # what a title states that names more than one

_SPELLINGS = {
    "s": "s sec secs second seconds seg segundo segundos sek sekunde sekunden seconde secondes secondi",
    "min": "min mins minute minutes minuto minutos minuten minuti mn",
    "h": "h hr hrs hour hours hourly hora horas hs std stunde stunden heure heures ora ore",
    "d": "d day days dia dias tag tage jour jours giorno giorni",
}
TIME_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# Known so that they are refused, not overlooked.
ODD_UNITS = frozenset(
    ("ms", "shift", "shifts", "week", "weeks", "turno", "turnos", "semana", "semanas", "schicht", "woche", "wochen")
)

THOUSANDS = "k 000 1000 thousand thousands mil miles tsd"
_MEASURES = {
    "mass": {"g": 1, "kg kilo kilos": 1000, "t ton tons tonne tonnes tonnen tonelada toneladas": 10**6},
    "length": {"mm": 1, "cm": 10, "m meter meters metre metres metros": 1000, "km": 10**6},
    "volume": {"ml": 1, "l liter liters litre litres litros": 1000, "hl": 10**5, "m3": 10**6},
    "area": {"cm2": 1, "m2 sqm qm": 10**4},
    "count": {"pc pcs piece pieces unit units un stk bottles garrafas botellas flaschen": 1, THOUSANDS: 1000},
    "cases": {"cases boxes cartons caixas cajas kartons kisten": 1},
    "pallets": {"pallets paletes palets paletten": 1},
    "gallons": {"gal gallons": 1},
    "pounds": {"lb lbs": 1},
    "feet": {"ft feet": 1},
}
MEASURES = {
    spelling: (dimension, size)
    for dimension, sizes in _MEASURES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
ANY_MEASURE = frozenset(("unit", "units", "un"))  # a piece, or whatever the product is counted in
# As ERP systems shorten them in a column of units. In a header they would be other words.
MEASURE_CODES = {
    code: word
    for word, codes in {"pcs": "ea each st stuck pz pza", "t": "to", "cases": "cs cx", "pallets": "pal"}.items()
    for code in codes.split()
}


@dataclass(frozen=True)
class StatedTimes:
    """Times as read: NaN where a cell is empty, infinity where it forbids.

    Cells that carry their own unit (1:30, "90 min") are held `in_seconds`. They are then divided
    just once, which keeps them fractions that `Instance.grain` recognises.
    """

    values: Floats
    unit: str | None
    in_seconds: Mask | None = None

    def __getitem__(self, index: Any) -> "StatedTimes":
        return StatedTimes(self.values[index], self.unit, None if self.in_seconds is None else self.in_seconds[index])

    def to(self, unit: str | None, unstated: str | None = None) -> Floats:
        """The times in `unit`. Those that state none are taken to be in `unstated`, or else in `unit`."""
        if unit is None:
            return self.values
        plain = scaled(self.values, Fraction(SECONDS[self.unit or unstated or unit], SECONDS[unit]))
        return plain if self.in_seconds is None else np.where(self.in_seconds, self.values / SECONDS[unit], plain)


def stacked(rows: list[StatedTimes]) -> StatedTimes:
    """The rows below each other, in the first unit that one of them states."""
    unit = next((row.unit for row in rows if row.unit), None)
    return StatedTimes(np.array([row.to(unit) for row in rows]), unit)


def scaled(values: Floats, factor: Fraction) -> Floats:
    return values if factor == 1 else values * factor.numerator / factor.denominator


def measure_ratio(first: str | None, second: str | None) -> Fraction | None:
    """How many of `second` make one `first`; None if they measure different things. No measure fits any."""
    one, other = MEASURES.get(first or ""), MEASURES.get(second or "")
    if one and other:
        if not ANY_MEASURE.isdisjoint((first, second)) and {one[0], other[0]} & {"cases", "pallets"}:
            return Fraction(1)
        return Fraction(one[1], other[1]) if one[0] == other[0] else None
    return Fraction(*(size[1] if size and size[0] == "count" else 1 for size in (one, other)))
