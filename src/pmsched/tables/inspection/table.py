"""A table while its columns are being given their roles."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Grid, Place
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_code, parse_header
from pmsched.tables.inspection.left_over import may_matter, stray_cells
from pmsched.tables.inspection.roles import declared
from pmsched.tables.inspection.words import Vocabulary
from pmsched.tables.issues import Ask, Fix, TableError, refuse
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import looks_like_date
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_named
from pmsched.tables.values.numbers import is_time_units
from pmsched.tables.values.text import is_word
from pmsched.tables.values.unit_cells import is_rate_units, measure_in, rate_unit_in

_NUMERIC_KINDS = ("time", "time per piece", "rate", "quantity", "number")


@dataclass(eq=False)
class Table:
    """Columns below a header. `used` has what was decided of them so far."""

    grid: Grid
    columns: list[Column]
    rows: Sequence[int]
    vocabulary: Vocabulary
    options: TableOptions
    skipped: Sequence[int] = ()
    stray: Sequence[Place] = ()  # cells above and beside it, by row and column
    header: str = "one row"
    used: dict[Column, ColumnMapping] = field(default_factory=dict)
    reserved: set[Column] = field(default_factory=set)  # for a role that comes later, whatever their headers say

    def named(self, role: str) -> list[Column]:
        """The columns that the user names for the role."""
        if not (name := self.options.columns.get(role)):
            return []
        exact = [column for column in self.columns if column.name == name]
        return exact or [column for column in self.columns if is_named(column.header.text, name)]

    def candidates(self, role: str) -> list[Column]:
        """The columns that fit the role best: the one that the user names, or those of the best tier."""
        # One option serves all tables, so a table without that header keeps its own.
        if (named := self.named(role)) or self.options.columns.get(role) == "":
            return named
        taken = {c for other in self.options.columns if other in self.vocabulary for c in self.named(other)}
        free = [column for column in self.columns if column not in self.reserved and column not in taken]
        tiers = (
            [column for column in free if column.header.tier([tier]) is not None and any(column.values)]
            for tier in self.vocabulary.get(role, ())
        )
        fitting = [found for found in tiers if found]
        if role == "quantity":  # an order's own "Volume" goes before its product's "Batch size"
            own = [[column for column in _amounts(found) if column.grid is self.grid] for found in fitting]
            fitting = list(filter(None, own)) or fitting
        if (known := declared(role)) and known.kind in _NUMERIC_KINDS:
            # Values vote: a column of text counts only if there is no other, so that its fault can be named.
            fitting = [found for found in map(_amounts, fitting) if found] or fitting
        return fitting[0] if fitting else []

    def chosen(self, role: str, guessed: Iterable[Column]) -> list[Column]:
        """For a role that is known by other signs than words: the user's choice, or else the columns `guessed`."""
        named = self.named(role)
        return named if named or self.options.columns.get(role) == "" else list(guessed)

    def column(self, role: str) -> Column | None:
        """Give the role to the one column that fits it best, if there is any."""
        found = only(self.candidates(role), role)
        return found and self.use(found, role)

    def require(self, role: str) -> Column:
        if column := self.column(role):
            return column
        message = f"{self.grid.name} has no {role} column among {listed(column.label for column in self.columns)}."
        raise refuse("no-column", self.grid, message, Fix("name it", columns={role: Ask("HEADER")}))

    def use(self, column: Column, role: str, **details: Any) -> Column:
        """Give the column a role, with the unit that its table states. The first role stays, unless it is "key"."""
        known = self.used.get(column)
        if known is None or (known.role == "key" and not known.matches):
            self.used[column] = ColumnMapping(role, **self._unit_of(column, role) | details)
        elif role == "family" and known.role != role:
            self.used[column] = replace(known, is_family=True)
        return column

    def use_if_empty(self, role: str, headed: Iterable[Column]) -> None:
        """Give a role that has no column to an empty one with its header, which next week's export may fill."""
        found = [column for column in headed if column not in self.used and not any(column.values)]
        if len(found) == 1 and not self.having(role) and role not in self.options.columns:
            self.use(found[0], role)

    def refer(self, column: Column) -> str:
        """The name by which the mapping refers to a column, which is thus used."""
        return self.use(column, "key").name

    def role_of(self, column: Column) -> str:
        return self.used[column].role if column in self.used else ""

    def having(self, *roles: str) -> list[Column]:
        return [column for column, mapped in self.used.items() if mapped.role in roles]

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column not in self.used and any(column.values)]

    def take(self, positions: Sequence[int]) -> "Table":
        """The table with only these of its rows."""
        taken = {column: column.take(positions) for column in self.columns}
        return replace(
            self,
            columns=list(taken.values()),
            rows=[self.rows[at] for at in positions],
            used={taken.get(column, column): mapped for column, mapped in self.used.items()},
            reserved={taken[column] for column in self.reserved if column in taken},
        )

    def mapping(self, holds: str, joined: "Table | None" = None, **details: Any) -> TableMapping:
        """All but its file and sheet. Its columns may have got their roles in the table that they were `joined` to."""
        used = self.used | (joined.used if joined else {})
        own = sorted((column for column in used if column.grid is self.grid), key=lambda column: column.index)
        return TableMapping(holds, "", header=self.header, columns={c.name: used[c] for c in own}, **details)

    def as_mapped(self) -> MappedTable:
        """The table as `building` would find it, by what is decided so far."""
        columns = [c.understood(mapped=self.used[c]) if c in self.used else c for c in self.columns]
        return MappedTable(self.grid, self.mapping(""), columns, self.rows)

    def describe(self, what: str) -> list[str]:
        """Sentences on what was read and what was not, for a table that has no mapping, such as a schedule."""
        roles = ", ".join(f"{mapped.role} = {quote(column.label)}" for column, mapped in self.used.items())
        notes = [f"{source_note(self.grid, what)}: {roles}."]
        suspects = [column for column in self.unused() if may_matter(column.label, column.values)]
        for lead, columns in (
            ("Warning: ignored", suspects),
            ("Ignored", [c for c in self.unused() if c not in suspects]),
        ):
            notes += [f"{lead} columns of {self.grid.name}: {listed((c.label for c in columns), 40)}."] * bool(columns)
        if lines := [f"{row + 1}: {self.grid.line(row)}" for row in self.skipped]:
            notes.append(f"Skipped as totals, headings or remarks, these rows of {self.grid.name}: {listed(lines, 5)}.")
        if self.stray:
            cells, matters = stray_cells(self.grid, self.stray)
            notes.append(
                f"{'Warning: ignored' if matters else 'Ignored'} cells outside the table in {self.grid.name}: {cells}."
            )
        return notes

    def _unit_of(self, column: Column, role: str) -> dict[str, Any]:
        """The fields of `ColumnMapping` that say what the column's numbers count."""
        kind, header = getattr(declared(role), "kind", None), column.header
        if kind not in ("time", "time per piece", "rate", "quantity", "date"):
            return {}

        def is_beside(other: Column) -> bool:
            return other.grid is column.grid and other is not column

        stating = (header, *map(parse_header, column.titles))
        if kind == "date":
            return {"unit": date_unit(column)}
        if kind == "quantity":
            units = self._measures_beside(column) if role in ("quantity", "open") and not header.measure else None
            return {"measure": header.measure, "multiple": header.multiple, "unit_in": units}
        if kind == "rate":
            if not header.unit and (units_in := next(filter(_holds_rate_units, filter(is_beside, self.columns)), None)):
                return {"unit_in": self.use(units_in, "unit").name}
            header = header if header.unit else next((own for own in stating if "<rate>" in own.keys), header)
            return {
                "unit": header.unit,
                "measure": header.measure,
                "multiple": header.multiple,
                "period": header.period,
            }
        is_stated = header.unit and "from" not in self.vocabulary
        found = [] if is_stated else [c for c in self.candidates("unit") if is_beside(c) and is_time_units(c)]
        fields = {"unit": column.unit, "unit_in": self.use(found[0], "unit").name if found else None}
        # Only "per kg" or "/100" says what a time is for: the "M2" of "Cycle time M2" is a machine.
        piece = next((own for own in stating if own.per_piece), None) if kind == "time per piece" else None
        return fields | ({"measure": piece.measure, "multiple": piece.multiple} if piece else {})

    def _measures_beside(self, quantity: Column) -> str | None:
        found = [c for c in self.columns if is_word(c.label, *words.UNIT, words.MEASURE_UNIT) and not is_time_units(c)]
        found = [column for column in found if column.grid is quantity.grid] or found
        return self.use(found[0], "unit").name if len(found) == 1 and any(map(measure_in, found[0].values)) else None


def date_unit(column: Column) -> str | None:
    """That of any numbers in a column of dates. In "Due date/hour" or "Data e hora", the hour is none."""
    if re.search(r"\b(date|data|fecha|datum)\b\W+(\w{1,3} )?(h?ora|hour|heure)\b", column.label.lower()):
        return None
    return column.header.unit if any(map(looks_like_date, column.values[:200])) else column.unit


def only(found: Sequence[Column], role: str) -> Column | None:
    """The one column that was found for a role. Between several, the user must choose."""
    if len(found) > 1:
        labels = listed(column.label for column in found)
        raise choice(f"{found[0].grid.name}: the columns {labels} could each be the {role}.", role, found)
    return found[0] if found else None


def choice(message: str, role: str, columns: Sequence[Column]) -> TableError:
    fixes = (Fix(f"take {quote(c.label)}", columns={role: c.name or c.label}) for c in columns[:5])
    return refuse("several-columns", columns[0], message, *fixes)


def source_note(grid: Grid, what: str) -> str:
    return f"Read {what} from {grid.name}" + (f" ({', '.join(grid.remarks)})" if grid.remarks else "")


def _amounts(columns: list[Column]) -> list[Column]:
    """Those that hold amounts: neither text nor codes, nor flags beside a rival that is more than that."""
    numeric = [c for c in columns if c.has_numbers and not is_code(c.label)]
    return [column for column in numeric if set(column.values) != {"0", "1"}] or numeric


def _holds_rate_units(column: Column) -> bool:
    """Such as "kg/h"; or "hour" and "shift" below "Per"."""
    is_headed = is_word(column.label, words.PER, words.RATE_PERIOD) and any(column.values)
    return is_rate_units(column.values) or (is_headed and all(rate_unit_in(text) for text in column.values if text))
