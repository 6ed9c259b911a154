"""The cells of one sheet, text file or frame, before any meaning is given to them."""

import contextlib
import datetime as dt
import itertools
import unicodedata
from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, TypeVar

import numpy as np

Place = tuple[int, int]  # row and column, from 0
Cell = str | float | dt.timedelta  # an empty cell is ""
Found = TypeVar("Found")

ABSENT = -1  # in place of a row: its cells are empty

MAX_FILE_BYTES = 512 * 2**20  # also of a workbook once unpacked
MAX_ROWS = 30_000_000
MAX_COLUMNS = 16_384
PREVIEW_ROWS = 52_000  # a little more than the most jobs
_NEAR_COLUMNS = 8  # those in which the labels and the first times of a matrix are looked for

# Invisible marks go; no-break spaces and full-width digits become ordinary ones.
_PLAINER = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad")),
    **{0xA0: " ", 0xFF0E: "."},
    **{0xFF10 + digit: str(digit) for digit in range(10)},
}


class EarlyDate(dt.timedelta):
    """A date just after the spreadsheet's day 0. It can be a length of time that is shown as a date, but is no date."""


class WideRow:
    """A long line of text whose tail stays unsplit, so that a large matrix never becomes millions of strings."""

    def __init__(self, head: tuple[str, ...], tail: str, separator: str) -> None:
        self.head, self.tail, self.separator = head, tail, separator
        self._width = len(head) + tail.count(separator) + 1

    def split(self) -> list[str]:
        return [*self.head, *self.tail.split(self.separator)]

    def __len__(self) -> int:
        return self._width

    def __iter__(self) -> Iterator[str]:
        return map(clean, self.split())

    def __getitem__(self, index: int) -> str:
        if index >= _NEAR_COLUMNS:
            return self._cells[index]
        index -= len(self.head)
        return self.head[index] if index < 0 else clean(self.tail.split(self.separator, index + 1)[index])

    @cached_property
    def _cells(self) -> tuple[str, ...]:
        """Kept once a cell far to the right is asked for, as happens in a table of many columns."""
        return tuple(self)


Cells = tuple[Cell, ...] | WideRow  # without its trailing empty cells


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, numbered as a spreadsheet shows them. `name` and `remarks` are for messages.

    `shown_units` has, by row and column, the units such as "kg" that a number format shows beside a cell's number.
    `doubts` are sentences on why its cells may be wrong. Whoever uses the grid passes them on as warnings.
    """

    name: str
    rows: Sequence[Cells]
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    remarks: list[str] = field(default_factory=list)
    shown_units: Mapping[Place, str] = field(default_factory=dict)
    doubts: Sequence[str] = ()
    is_open_ended: bool = False  # its first line of text ends with an empty cell
    _found: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def once(self, key: Hashable, find: Callable[[], Found]) -> Found:
        """What `find` gave the first time for this key. Many steps ask the same of a grid."""
        if key not in self._found:
            self._found[key] = find()
        found: Found = self._found[key]
        return found

    @cached_property
    def filled(self) -> list[int]:
        """The rows that are not empty."""
        return list(itertools.compress(itertools.count(), self.rows))

    @cached_property
    def width(self) -> int:
        """The number of cells in its longest row."""
        return max(map(len, self.rows), default=0)

    def filled_below(self, row: int) -> list[int]:
        return self.filled[bisect(self.filled, row) :]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row != ABSENT else ()
        return cells[column] if 0 <= column < len(cells) else ""

    def column(self, column: int, rows: Sequence[int]) -> list[Cell]:
        """The column's cells in these rows."""
        lines = self.rows
        if ABSENT not in rows:
            with contextlib.suppress(IndexError):  # quicker, while no row ends before it
                return [lines[row][column] for row in rows]
        return [lines[row][column] if row != ABSENT and column < len(lines[row]) else "" for row in rows]

    def text(self, row: int, column: int) -> str:
        return as_text(self.cell(row, column))

    def texts(self, row: int, most: int | None = None) -> list[str]:
        return list(map(as_text, itertools.islice(self.rows[row], most)))

    def line(self, row: int) -> str:
        return " ".join(filter(None, self.texts(row)))

    def where(self, row: int, column: int) -> str:
        return f"{self.name}, row {row + 1}, cell {column_letters(column)}{row + 1}"


# Is shown the first rows of a long file, so that it can refuse one that is too large before the rest is read.
Preview = Callable[[list[Grid]], None]


def clean(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_PLAINER)).strip()


def trimmed(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    row = tuple(cells)
    end = len(row)
    while end and row[end - 1] == "":
        end -= 1
    return row[:end]


def as_cell(value: Any) -> Cell:
    """Turn a value of a workbook or a frame into a cell."""
    if isinstance(value, float):
        return value if value == value else ""
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, dt.timedelta):
        return value
    if isinstance(value, np.timedelta64 | np.datetime64):
        return as_cell(_from_numpy(value))
    if isinstance(value, int | Real) and not isinstance(value, bool) and -(2**53) < float(value) < 2**53:
        return float(value)
    if isinstance(value, dt.time):
        return dt.datetime.combine(dt.date.min, value.replace(tzinfo=None)) - dt.datetime.min
    if isinstance(value, dt.date) and value.year in (1900, 1904) and value.month <= 2:
        moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
        day_zero = dt.datetime(1899, 12, 31) if value.year == 1900 else dt.datetime(1904, 1, 1)
        return EarlyDate(seconds=(moment.replace(tzinfo=None) - day_zero).total_seconds())
    return "" if value is None else str(value)


def _from_numpy(value: "np.timedelta64 | np.datetime64") -> Any:
    unit = np.datetime_data(value.dtype)[0]
    if unit in ("Y", "M", "generic"):  # neither a day nor a fixed length
        return None if np.isnat(value) else str(value)
    plain = (value if unit == "D" else value.astype(f"{value.dtype.kind}8[us]")).item()
    return str(value) if isinstance(plain, int) else plain  # a number if Python's dates cannot hold it


def as_text(cell: Cell) -> str:
    """The cell as it was typed: an id that a spreadsheet stored as the number 7.0 is "7"."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return f"-{-cell}" if cell.days < 0 else str(cell)


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
