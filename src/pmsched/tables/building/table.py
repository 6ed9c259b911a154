"""Finding a mapped table in its grid, by the names of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pmsched.tables.cells.grid import Grid, Place
from pmsched.tables.issues import Ask, Fix, Location, TableError, refuse
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.structure.matrix import MatrixArea
from pmsched.tables.structure.rows import (
    TITLE_ROWS,
    area_below,
    area_without_header,
    column_names,
    header_texts,
    turned,
)
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.names import loose, match_names


@dataclass(frozen=True, eq=False)
class MappedTable:
    """All the columns of a table, each with what the mapping says of it. One that it does not name has no role."""

    grid: Grid
    mapping: TableMapping
    columns: Sequence[Column]
    rows: Sequence[int]
    above: Sequence[int] = ()
    skipped: Sequence[int] = ()
    stray: Sequence[Place] = ()
    matrix: MatrixArea | None = None  # in place of the columns

    @cached_property
    def known_names(self) -> frozenset[str]:
        """All its texts, loosely spelled, so that a list of names is not cut within one."""
        return frozenset(loose(text) for column in self.columns for text in column.values)

    @cached_property
    def _with_roles(self) -> list[Column]:
        return [column for column in self.columns if column.mapped.role]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self._with_roles if column.mapped.role in roles]

    def column(self, role: str) -> Column | None:
        """The one column of that role which is not for a particular machine or product."""
        found = [c for c in self.having(role) if c.mapped.machine is None and c.mapped.product is None]
        if len(found) > 1:
            fixes = (Fix(f"take {quote(column.name)}", columns={role: column.name}) for column in found)
            message = f"{self.grid.name}: the mapping has {listed(c.name for c in found)} each as the {role}."
            raise refuse("several-columns", found[0], message, *fixes)
        return found[0] if found else None

    def require(self, role: str) -> Column:
        if column := self.column(role):
            return column
        message = f"{self.grid.name} has no {role} column among {listed(column.label for column in self.columns)}."
        raise refuse("incomplete", self.grid, message, Fix("name it", columns={role: Ask("HEADER")}))

    def named(self, name: str | None, beside: Column | None = None) -> Column:
        """The column that the mapping refers to, at best from the same table as the column `beside` it."""
        found = [column for column in self.columns if column.name == name]
        if not found:
            message = f"The mapping refers to the column {quote(name or '')}, which {self.grid.name} does not have."
            raise refuse("outdated-mapping", self.grid, message)
        return max(found, key=lambda c: (beside is not None and c.grid is beside.grid, bool(c.mapped.role)))

    def take(self, positions: Sequence[int]) -> "MappedTable":
        """The table with only these of its rows."""
        columns = [column.take(positions) for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in positions])


def find_mapped(grid: Grid, mapping: TableMapping) -> MappedTable:
    grid = turned(grid) if mapping.layout == "columns" else grid
    if mapping.header == "none" or not grid.filled:
        area = area_without_header(grid)
    else:
        wanted = {loose(name.split(" #")[0]) for name in mapping.columns}
        top = header_row(grid, mapping)[0]
        area = area_below(grid, top, mapping.header, lambda texts: len(wanted & set(map(loose, texts))), True)
    found = dict(zip(mapping.columns, match_names(list(mapping.columns), [c.name for c in area.columns]), strict=True))
    if gone := [name for name, at in found.items() if at is None]:
        others = [column.name for at, column in enumerate(area.columns) if at not in found.values()]
        raise TableError(issue for name in gone for issue in _gone(grid, name, mapping.columns[name], others).issues)
    columns = list(area.columns)
    for name, at in found.items():
        if at is not None:
            own = mapping.columns[name]
            header = Header(
                columns[at].header.text, frozenset(), own.unit, own.measure, own.multiple, period=own.period
            )
            columns[at] = columns[at].understood(header=header, name=name, mapped=own)
    return MappedTable(grid, mapping, columns, area.rows, area.above, area.skipped, area.stray)


def header_row(grid: Grid, mapping: TableMapping) -> tuple[int, int]:
    """The first row that has most of the mapping's headers, and how many it has."""
    wanted = set(map(loose, mapping.columns))
    head = grid.filled[: TITLE_ROWS + 1]

    def score(at: int) -> tuple[int, int]:
        texts = header_texts(grid, head[at], next(iter(head[at + 1 :]), None), mapping.header)
        return len(wanted.intersection(map(loose, column_names(texts)))), sum(map(bool, texts)) > 1

    best, most = 0, score(0)
    for at in range(1, len(head)):
        if most == (len(wanted), True):
            break
        if (own := score(at)) > most:
            best, most = at, own
    return head[best], most[0]


def _gone(grid: Grid, name: str, mapped: ColumnMapping, others: list[str]) -> TableError:
    rest = f" Its other columns are {listed(others)}." if others else ""
    message = f"{grid.name} has no column {quote(name)}, which the mapping has as the {mapped.role}.{rest}"
    is_single = mapped.machine is None and mapped.product is None and mapped.role != "key"
    fixes = [Fix("name the one in its place", columns={mapped.role: Ask("HEADER")})] * is_single
    return refuse("outdated-mapping", Location(grid.name, name), message, *fixes)
