"""One column of a table: its cells, and the unit that they are in."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.cells.grid import ABSENT, Cell, Grid, as_text, column_letters
from pmsched.tables.mapping import ColumnMapping
from pmsched.tables.values.text import word_set

_NUMERIC = re.compile(r"[-+'\[(]?[.,]?\d|#[A-Z]|PT\d|P\d+D|inf$")
_UNMAPPED = ColumnMapping()


@dataclass(frozen=True)
class Header:
    """A header's text, and the unit of time that it states: for a rate, the one that it is per.

    It counts in a `multiple` of its `measure`, such as 1000 "kg". A time `per_piece` is for that much. A rate is for a
    `period` of that many units of time, as in "pcs/8 h". `keys` are what `inspection` looks up in its vocabulary.
    """

    text: str
    keys: frozenset[str] = frozenset()
    unit: str | None = None
    measure: str | None = None
    multiple: int = 1
    per_piece: bool = False
    period: float = 1

    def tier(self, tiers: Iterable[str]) -> int | None:
        """The rank of the first list of words that has one of the keys."""
        for rank, tier in enumerate(tiers):
            if not self.keys.isdisjoint(word_set(tier)):
                return rank
        return None


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of the grid's column `index` in its `rows`, or those `given` in their place.

    `name` is how a mapping calls it, and `mapped` what a mapping says of it. `titles` stand above its table.
    """

    grid: Grid
    index: int
    header: Header
    rows: Sequence[int]
    titles: Sequence[str] = ()
    title_unit: str | None = None
    name: str = ""
    mapped: ColumnMapping = _UNMAPPED
    given: Sequence[Cell] | None = None
    _read: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    def understood(self, **meaning: Any) -> "Column":
        """The same cells with another header, name or mapping. What was read of them is shared."""
        column = replace(self, **meaning)
        object.__setattr__(column, "_read", self._read)
        return column

    @cached_property
    def cells(self) -> list[Cell]:
        if self.given is not None:
            return list(self.given)
        if "cells" not in self._read:
            self._read["cells"] = self.grid.column(self.index, self.rows)
        return self._read["cells"]  # type: ignore[no-any-return]

    @cached_property
    def texts(self) -> list[str]:
        if self.grid.separator and self.given is None:  # a text file has nothing else
            return self.cells  # type: ignore[return-value]
        if "texts" not in self._read:
            self._read["texts"] = list(map(as_text, self.cells))
        return self._read["texts"]  # type: ignore[no-any-return]

    @property
    def label(self) -> str:
        return self.header.text or f"column {column_letters(self.index)}"

    @property
    def unit(self) -> str | None:
        return self.header.unit or self.title_unit

    @cached_property
    def values(self) -> list[str]:
        """The different texts, in their order."""
        if "values" not in self._read:
            self._read["values"] = list(dict.fromkeys(self.texts))
        return self._read["values"]  # type: ignore[no-any-return]

    @cached_property
    def codes(self) -> NDArray[np.int64]:
        """Each row's position among the `values`."""
        position = {text: at for at, text in enumerate(self.values)}
        return np.fromiter(map(position.__getitem__, self.texts), np.int64, len(self.rows))

    @cached_property
    def shown_units(self) -> list[str]:
        shown = self.grid.shown_units
        return sorted({shown[row, self.index] for row in self.rows if (row, self.index) in shown}) if shown else []

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.rows)

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree here agree there too, as those of one product do in its family."""
        return len(set(zip(self.texts, other.texts, strict=True))) == len(self.values)

    @cached_property
    def has_numbers(self) -> bool:
        """Whether some cell is a number or a time, or a formula that failed to give one."""
        return any(map(_NUMERIC.match, self.values))

    def where(self, at: int) -> str:
        return self.grid.name if self.rows[at] == ABSENT else self.grid.where(self.rows[at], self.index)

    def take(self, positions: Sequence[int | None]) -> "Column":
        """The column with only these of its rows. None gives an empty cell."""
        given = self.given and ["" if at is None else self.given[at] for at in positions]
        return replace(self, rows=[ABSENT if at is None else self.rows[at] for at in positions], given=given)
