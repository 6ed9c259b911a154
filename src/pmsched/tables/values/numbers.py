"""Numbers and times as people type them: 1.234,5, 1:30, "90 min", x."""

import datetime as dt
import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from pmsched.problem.limits import MAX_TIME, MIN_TIME
from pmsched.tables.cells.grid import Cell, Grid, as_text, clean
from pmsched.tables.issues import Ask, Fix, Where, refuse
from pmsched.tables.messages import RECALCULATE, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import BARE_CLOCKS, CLOCKS, SECONDS, SEVERAL_UNITS, TIME_UNITS, Floats, StatedTimes
from pmsched.tables.values import words
from pmsched.tables.values.column import Column
from pmsched.tables.values.decimal_mark import AMBIGUOUS, GROUPED, PLAIN, SAMPLE, shown_marks
from pmsched.tables.values.text import is_word

EMPTY = frozenset(("", "-", "--", "---", "–", "—", "−", ".", "/", "\\", "n/a", "n.a.", "na", "nan", "null", "none"))

_TICKS = ("✓", "✔", "☑")
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(h?)")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([a-z]*)\.? ?")
_ISO_8601 = re.compile(r"p(?=.*\d)([\d.,]+d)?(?:t([\d.,]+h)?([\d.,]+m)?([\d.,]+s)?)?")
_LIST = re.compile(r"[\[({].*\d[ ,;]+\d.*[\])}]|[\d.,]+(?:(?: ?[;|] ?|, )[\d.,]+)+|\d+(?:,\d+){2,}")
_SPACED = re.compile(r"[1-9]\d{1,2}(?: [1-9]\d\d)+|[1-9](?: [1-9]\d\d){2,}")  # one number, or several
_READ_AS = {
    "s": "as seconds", "min": "as minutes", "h": "as hours", "d": "as days",
    "h:mm": "as hours and minutes", "m:ss": "as minutes and seconds",
}  # fmt: skip
_OUTLIER = 30  # times the largest of its column
_LONGEST = 400  # characters of a number


class CellError(Exception):
    """Why a cell cannot be read. Whoever knows the cell's place turns it into an issue, with these fixes."""

    def __init__(self, cause: str, *fixes: Fix) -> None:
        super().__init__(cause)
        self.fixes = fixes


def unit_fixes(role: str | None, *units: str) -> list[Fix]:
    """A fix for each of these units of the role's times."""
    return [Fix(f"read them {_READ_AS[unit]}", units={role: unit}) for unit in units]


class Decoder(dict[Cell, float]):
    """Reads the cells of one column or matrix, each distinct one once.

    `role` is the one whose unit an option may give; without it the cells are plain amounts, not times.
    `decimal` is the mark that the mapping has for these cells.
    """

    def __init__(
        self,
        grid: Grid,
        cells: Iterable[Cell],
        options: TableOptions,
        role: str | None = None,
        unit: str | None = None,
        decimal: str | None = None,
    ) -> None:
        self.decimal = decimal
        self.grid, self.cells, self.options, self.role = grid, cells, options, role
        self.unit = (options.unit(role) if role else None) or unit
        self.own_units: dict[Cell, str] = {}  # of the cells that bring one, whose values are then seconds
        if self.unit == SEVERAL_UNITS:
            fix = Fix("say which applies", units={role: Ask("UNIT")})
            raise refuse("several-units", grid, f"{grid.name}: a title names several units.", fix)
        if self.unit not in (None, *SECONDS, *CLOCKS):
            raise refuse(
                "odd-unit", grid, f"{grid.name}: {self.unit!r} is no unit that can be converted. Use s, min, h or d."
            )

    def __missing__(self, cell: Cell) -> float:
        value = self._read(cell)
        if len(self) < 100_000:
            self[cell] = value
        return value

    def read(self, cells: Sequence[Cell], where: Callable[[int], str], column: Column | None = None) -> Floats:
        """`where` words the place of a cell. If they are those of a `column`, an error has that as its place."""
        try:
            return np.fromiter(map(self.__getitem__, cells), float, len(cells))
        except CellError as error:
            at = next(at for at, cell in enumerate(cells) if self._fails(cell))
            place: Where = self.grid if column is None else (column, at)
            message = f"{where(at)}: {quote(as_text(cells[at]).strip())} {error}"
            raise refuse("unreadable-cell", place, message, *error.fixes) from None

    def times(self, values: Floats, cells: Iterable[Cell], place: str) -> StatedTimes:
        """Give the `values` of `cells` their unit, unless some have one and the others leave theirs open."""
        own_unit = max(self.own_units.values(), key=SECONDS.__getitem__, default=None)
        in_seconds = np.array([cell in self.own_units for cell in cells]).reshape(values.shape) if own_unit else None
        if self.unit in (*CLOCKS, None) and (self.unit or own_unit):
            plain = values.ravel() if in_seconds is None else values[~in_seconds]
            if (plain := plain[(plain > 0) & np.isfinite(plain)]).size:
                message = (
                    f"{place}: the plain number {plain[0]:g} stands where times are written like 1:30 or with a unit. "
                    "Plain numbers need a unit too."
                )
                raise refuse("no-unit", self.grid, message, *unit_fixes(self.role, "h", "min"))
        return StatedTimes(values, CLOCKS.get(self.unit or "", self.unit) or own_unit, in_seconds)

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark. None if the mapping has none, or if the cells have since come to show the other."""
        if self.options.decimal or self.decimal is None:
            return self.options.decimal
        shown = shown_marks(cell for cell in self._sample if isinstance(cell, str))
        return self.decimal if {self.decimal}.issuperset(shown) else None

    @cached_property
    def _sample(self) -> set[Cell]:
        return set(itertools.islice(self.cells, SAMPLE))

    @cached_property
    def _largest(self) -> float:
        """Of the numbers that are surely one number each, without their decimals."""
        texts = (as_text(cell).strip() for cell in self._sample)
        wholes = (re.match(r"\d{1,15}(?:[ .,]\d{3}){0,4}", text) for text in texts if not _SPACED.match(text))
        return max((float(re.sub(r"\D", "", whole[0])) for whole in wholes if whole), default=0.0)

    def _check_is_one_number(self, text: str) -> None:
        """A time of "120 145" is two times, unless its column has others of that size."""
        if self.role and not self.options.decimal and _SPACED.fullmatch(text):
            is_outlier = float(text.replace(" ", "")) > _OUTLIER * self._largest
            if is_outlier and (self._largest or self.unit in ("min", "h", "d")):
                raise CellError(
                    "can be one number or several. Write one without its spaces; "
                    "for different machines, make a column for each."
                )

    def _fails(self, cell: Cell) -> bool:
        try:
            self[cell]
        except CellError:
            return True
        return False

    def _read(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return cell if cell == math.inf else self._plain(cell, cell)
        if isinstance(cell, dt.timedelta):
            return self._own(cell, round(cell.total_seconds(), 3), "h")
        if len(cell) < _LONGEST and cell.isascii() and cell.isdigit():  # most are
            return self._plain(cell, float(cell))
        text = clean(cell).lower().removeprefix("'").removeprefix("+")
        if len(text) > _LONGEST:
            raise CellError("is not a number.")
        if (number := self._number(text)) is not None:
            return self._plain(cell, number)
        if text in EMPTY:
            return math.nan
        if text in ("∞", "×", "✗", "✘") or (text[0].isalpha() and is_word(text, words.FORBIDDEN)):
            return math.inf
        if text[0] in "-−–" and text[1].isdigit():
            return _in_range(-size if (size := self._number(text[1:])) is not None else -math.inf)
        if text == "#uncalculated":
            raise CellError(f"is a formula that was never calculated. {RECALCULATE}")
        if text.endswith("%") and not self.role and (number := self._number(text[:-1].strip())) is not None:
            return _in_range(number / 100)
        if _LIST.fullmatch(text):
            raise CellError(
                "holds several numbers. If they are for different machines, make a column for each machine."
            )
        if text.endswith("%"):
            raise CellError("is a share, not a time.")
        if text[0] == "p" and (iso := _ISO_8601.fullmatch(text)):
            parts = [part for part in iso.groups() if part and part[:-1].strip("0")] or ["0s"]
            text = re.sub(r"[.,](\d+)", r".\g<1>000", "".join(parts))  # never thousands
        single = _WITH_UNIT.fullmatch(text)
        if single and TIME_UNITS.get(single[2], "") == self.unit and (number := self._number(single[1])) is not None:
            return _in_range(number)
        return self._own(cell, *(self._clock(text) if ":" in text else self._spelled(text)))

    def _plain(self, cell: Cell, number: float) -> float:
        """Below "h.mm", 1.30 is an hour and a half. As a due time, it would more likely be a time of day."""
        if self.unit not in BARE_CLOCKS or self.role not in ("duration", "setup"):
            return _in_range(number)
        whole, sixtieths = divmod(round(_in_range(number) * 100 / BARE_CLOCKS[self.unit], 6), 100)
        unit = CLOCKS[self.unit]
        if sixtieths >= 60 or sixtieths % 1:
            raise CellError(f"is no time in {self.unit}. The numbers may be decimal.", *unit_fixes(self.role, unit))
        return self._own(cell, (whole * 60 + sixtieths) * SECONDS[unit] / 60, unit)

    def _number(self, text: str) -> float | None:
        if match := AMBIGUOUS.fullmatch(text):
            if self.mark is None:
                raise CellError(
                    f"can be {float(text.replace(',', '.')):g} or {text.replace(match[1], '')}.",
                    Fix("take the point as the decimal mark", decimal="."),
                    Fix("take the comma", decimal=","),
                )
            return float(text.replace(match[1], "." if self.mark == match[1] else ""))
        if PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if match := GROUPED.fullmatch(text):
            self._check_is_one_number(text)
            return float(f"{match[1].replace(match[2], '')}.{match[4] or 0}")
        return None

    def _clock(self, text: str) -> tuple[float, str]:
        if not (match := _CLOCK.fullmatch(text)):
            raise CellError("is not a number, nor a time such as 1:30.")
        days, first, second, third = (float(part.replace(",", ".")) for part in match.groups("0")[:4])
        if not (match[4] or match[5]):
            if CLOCKS.get(self.unit or "") == "min":
                return first * 60 + second, "min"
            if self.unit in ("min", "s"):
                raise CellError(
                    f"stands among times in {self.unit}, so can be hours and minutes or minutes and seconds.",
                    *unit_fixes(self.role, "h:mm", "m:ss"),
                )
        return ((days * 24 + first) * 60 + second) * 60 + third, "h"

    def _spelled(self, text: str) -> tuple[float, str]:
        """The seconds and the unit of a time such as "90 min", "1h 30m" or "1h30"."""
        parts = _WITH_UNIT.findall(text) if len(text) < 40 and not _WITH_UNIT.sub("", text) else []
        units = [{**TIME_UNITS, "m": "min"}.get(unit) for _, unit in parts]
        if units == ["h", None] and re.fullmatch(r"[0-5]\d", "".join(parts[1])):
            units[1] = "min"
        amounts = [self._number(amount) for amount, _ in parts]
        known = [(amount, unit) for amount, unit in zip(amounts, units, strict=True) if unit and amount is not None]
        if not parts or len({unit for _, unit in known}) < len(parts):
            raise CellError("is not a number.")
        return round(sum(amount * SECONDS[unit] for amount, unit in known), 6), known[0][1]

    def _own(self, cell: Cell, seconds: float, unit: str) -> float:
        if not self.role:
            raise CellError("is not a plain number.")
        self.own_units[cell] = unit
        return _in_range(seconds)


def _in_range(value: float) -> float:
    if value < 0:
        advice = " If it marks what is not allowed, write 'forbidden' or x in its place." * (value == -1)
        raise CellError(f"is negative.{advice}")
    if value and not MIN_TIME <= value <= MAX_TIME:
        raise CellError(f"is beyond the limits: a number must be 0, or from {MIN_TIME:g} to {MAX_TIME:g}.")
    return value + 0.0


def read_amounts(column: Column, options: TableOptions, where: Callable[[int], str] | None = None) -> Floats:
    """Plain numbers: NaN where a cell is empty, infinity where it forbids."""
    if len(column.shown_units) > 1:
        raise refuse(
            "several-units",
            column,
            f"{column.grid.name}: the cells of {quote(column.label)} are formatted in {listed(column.shown_units)}. "
            "Give them all in one unit.",
        )
    return Decoder(column.grid, column.cells, options, decimal=column.mapped.decimal).read(
        column.cells, where or column.where, column
    )


def read_times(
    column: Column, options: TableOptions, role: str, where: Callable[[int], str], units: Column | None = None
) -> StatedTimes:
    """Times, in the unit of the column's header or title, or in those that the column `units` gives row by row."""
    cells = column.cells
    if units is not None:
        cells = [
            f"{_spell(cell)} {unit}" if _is_plain(cell) else cell for cell, unit in zip(cells, units.texts, strict=True)
        ]
    decoder = Decoder(column.grid, column.cells, options, role, column.unit, column.mapped.decimal)
    return decoder.times(decoder.read(cells, where, column), cells, f"{column.grid.name}, {quote(column.label)}")


def _is_plain(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(PLAIN.fullmatch(cell)))


def _spell(cell: Cell) -> str:
    return f"{cell:.9f}" if isinstance(cell, float) else as_text(cell)  # nine decimals are never taken for thousands


def is_ticks(texts: list[str]) -> bool:
    return all(text in _TICKS or text.lower() in EMPTY or is_word(text, words.YES, words.NO) for text in set(texts))


def is_ticked(text: str) -> bool:
    return text in _TICKS or is_word(text, words.YES)


def is_time_units(column: Column) -> bool:
    return any(text.lower().rstrip(".") in TIME_UNITS for text in set(column.texts))
