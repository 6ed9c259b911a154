"""A table with a header, and which of its columns plays which role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pmsched.formats.tables import words
from pmsched.formats.tables.cells.grid import ABSENT, Cell, Grid, as_text, column_letters
from pmsched.formats.tables.messages import listed, quote
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.headers import Header, has_word, title_unit
from pmsched.formats.tables.roles.names import loose
from pmsched.formats.tables.words import Vocabulary
from pmsched.problem import InputError


@dataclass(frozen=True, eq=False)
class Column:
    grid: Grid
    index: int
    header: Header
    rows: Sequence[int]
    titles: Sequence[str] = ()

    @cached_property
    def cells(self) -> list[Cell]:
        return [self.grid.cell(row, self.index) for row in self.rows]

    @cached_property
    def texts(self) -> list[str]:
        return list(map(as_text, self.cells))

    @property
    def label(self) -> str:
        return self.header.text or f"column {column_letters(self.index)}"

    @property
    def unit(self) -> str | None:
        return self.header.unit or title_unit(self.titles)

    def where(self, at: int) -> str:
        return self.grid.name if self.rows[at] == ABSENT else self.grid.where(self.rows[at], self.index)

    def take(self, positions: Sequence[int | None]) -> "Column":
        return replace(self, rows=[ABSENT if at is None else self.rows[at] for at in positions])


@dataclass(eq=False)
class Table:
    """Columns below a header. `used` gathers the roles that were read, so that the rest can be reported."""

    grid: Grid
    columns: list[Column]
    rows: Sequence[int]
    vocabulary: Vocabulary
    options: TableOptions
    skipped: Sequence[int] = ()
    used: dict[Column, str] = field(default_factory=dict)
    reserved: set[Column] = field(default_factory=set)  # for one machine or product, whatever their headers say

    def candidates(self, role: str) -> list[Column]:
        """The columns that fit the role best: the one named by an option, or those of the best tier."""
        chosen = self.options.columns
        if role in chosen:
            named = [column for column in self.columns if is_named(column.header.text, chosen[role])]
            # One option serves all tables, so a table without that header keeps its own.
            if named or not chosen[role]:
                return named
        taken = [name for other, name in chosen.items() if other in self.vocabulary]
        free = [c for c in self.columns if c not in self.reserved and not any(is_named(c.label, n) for n in taken)]
        for tier in self.vocabulary[role]:
            if found := [column for column in free if column.header.tier([tier]) is not None and any(column.texts)]:
                return found
        return []

    def column(self, role: str) -> Column | None:
        found = self.candidates(role)
        if len(found) > 1:
            raise InputError(
                f"{self.grid.name}: the columns {listed(column.label for column in found)} could each be the {role}. "
                f"Choose with --column {role}=HEADER."
            )
        return self.use(found[0], role) if found else None

    def require(self, role: str) -> Column:
        if column := self.column(role):
            return column
        raise InputError(
            f"{self.grid.name} has no {role} column among {listed(column.label for column in self.columns)}. "
            f"Name it with --column {role}=HEADER."
        )

    def use(self, column: Column, role: str) -> Column:
        self.used.setdefault(column, role)
        return column

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column not in self.used and any(column.texts)]

    def describe(self, what: str) -> list[str]:
        roles = ", ".join(f"{role} = {quote(column.label)}" for column, role in list(self.used.items())[:20])
        notes = [f"{source_note(self.grid, what)}: {roles}."]
        dates = [column.label for column in self.unused() if has_word(column.label, words.DATES) or _is_date(column)]
        if others := [column.label for column in self.unused() if column.label not in dates]:
            lead = (
                "Warning: ignored"
                if any(has_word(label, words.CONSTRAINTS, *words.SETUP) for label in others)
                else "Ignored"
            )
            notes.append(f"{lead} columns of {self.grid.name}: {listed(others, 40)}.")
        if dates:
            notes.append(
                f"Warning: ignored {listed(dates)} in {self.grid.name}. "
                "The schedule takes no account of due dates, release dates or calendars."
            )
        if self.skipped:
            lines = listed((f"{row + 1}: {self.grid.line(row)}" for row in self.skipped), 5)
            notes.append(f"Skipped as totals, headings or remarks, these rows of {self.grid.name}: {lines}.")
        return notes


def source_note(grid: Grid, what: str) -> str:
    return f"Read {what} from {grid.name}" + (f" ({', '.join(grid.remarks)})" if grid.remarks else "")


def is_named(header: str, name: str) -> bool:
    """Whether an option names this header, with or without its unit."""
    return bool(name) and loose(name) in (loose(header), loose(re.split(r"[(\[]", header)[0]))


def _is_date(column: Column) -> bool:
    return all(re.match(r"\d{1,4}([-./])\d\d?\1\d{2,4}\b", text) for text in column.texts if text)
