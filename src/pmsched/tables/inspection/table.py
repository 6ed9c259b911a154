"""A table with a header, and which of its columns plays which role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid, Place
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_code
from pmsched.tables.inspection.left_over import may_matter, states_a_rule, stray_notes
from pmsched.tables.inspection.words import Vocabulary
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose


@dataclass(eq=False)
class Table:
    """Columns below a header. `used` gathers the roles that were read, so that the rest can be reported."""

    grid: Grid
    columns: list[Column]
    rows: Sequence[int]
    vocabulary: Vocabulary
    options: TableOptions
    skipped: Sequence[int] = ()
    stray: Sequence[Place] = ()  # cells above and beside it, by row and column
    used: dict[Column, str] = field(default_factory=dict)
    reserved: set[Column] = field(default_factory=set)  # for one machine or product, whatever their headers say

    def named(self, role: str) -> list[Column]:
        """The columns that --column names for the role."""
        return [column for column in self.columns if is_named(column.header.text, self.options.columns.get(role, ""))]

    def candidates(self, role: str) -> list[Column]:
        """The columns that fit the role best: the one named by an option, or those of the best tier."""
        chosen = self.options.columns
        # One option serves all tables, so a table without that header keeps its own.
        if (named := self.named(role)) or chosen.get(role) == "":
            return named
        taken = [name for other, name in chosen.items() if other in self.vocabulary]
        free = [c for c in self.columns if c not in self.reserved and not any(is_named(c.label, n) for n in taken)]
        tiers = (
            [column for column in free if column.header.tier([tier]) is not None and any(column.values)]
            for tier in self.vocabulary[role]
        )
        fitting = [found for found in tiers if found]
        if role == "quantity":  # an order's own "Volume" goes before its product's "Batch size"
            fitting = [
                own for found in fitting if (own := [c for c in _amounts(found) if c.grid is self.grid])
            ] or fitting
        if role in words.NUMBER_ROLES:
            # Values vote: a column of text counts only if there is no other, so that its fault can be named.
            fitting = [found for found in map(_amounts, fitting) if found] or fitting
        return fitting[0] if fitting else []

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
        return [column for column in self.columns if column not in self.used and any(column.values)]

    def _is_alias(self, column: Column) -> bool:
        """In a list of machines: their second name, or the one work centre that they all belong to."""
        is_about_machines = self.vocabulary is words.MACHINES_TABLE and column.header.tier(words.MACHINE) is not None
        return is_about_machines and (column.is_unique or len(column.values) == 1)

    def describe(self, what: str) -> list[str]:
        """What was read, and all that was not."""
        roles = ", ".join(f"{role} = {quote(column.label)}" for column, role in list(self.used.items())[:20])
        notes = [f"{source_note(self.grid, what)}: {roles}."]
        left = self.unused()
        suspects = [column for column in left if may_matter(column.label, column.values) and not self._is_alias(column)]
        for lead, columns in (
            ("Warning: ignored", suspects),
            ("Ignored", [c for c in left if c not in suspects]),
        ):
            for grid in dict.fromkeys(column.grid for column in columns):
                labels = [column.label for column in columns if column.grid is grid]
                notes.append(f"{lead} columns of {grid.name}: {listed(labels, 40)}.")
        if self.skipped:
            lines = [f"{row + 1}: {self.grid.line(row)}" for row in self.skipped]
            lead = "Warning: skipped" if any(map(states_a_rule, lines)) else "Skipped"
            notes.append(f"{lead} as totals, headings or remarks, these rows of {self.grid.name}: {listed(lines, 5)}.")
        return notes + stray_notes(self.grid, self.stray)


def _amounts(columns: list[Column]) -> list[Column]:
    """Those that hold amounts: neither text nor codes, nor flags beside a rival that is more than that."""
    numeric = [c for c in columns if c.has_numbers and not is_code(c.label)]
    return [column for column in numeric if set(column.values) != {"0", "1"}] or numeric


def source_note(grid: Grid, what: str) -> str:
    return f"Read {what} from {grid.name}" + (f" ({', '.join(grid.remarks)})" if grid.remarks else "")


def is_named(header: str, name: str) -> bool:
    """Whether an option names this header, with or without its unit."""
    return bool(name) and loose(name) in (loose(header), loose(re.split(r"[(\[]", header)[0]))
