"""Each table as it would be read, for a person to look at."""

from typing import NamedTuple

from pmsched.tables.building.table import MappedTable
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS

_ROWS, _MATRIX_COLUMNS = 5, 8


class TablePreview(NamedTuple):
    """`name` is its file and sheet. Of its `num_rows` rows, `rows` has the first few, as their cells were typed.

    `columns` has every column by name; one that is left over has no role. A matrix has its first labels there.
    """

    name: str
    mapping: TableMapping
    columns: dict[str, ColumnMapping]
    rows: list[list[str]]
    num_rows: int

    @property
    def is_matrix(self) -> bool:
        return self.mapping.layout in MATRIX_LAYOUTS


def preview(table: MappedTable) -> TablePreview:
    grid, area = table.grid, table.matrix
    if area is None:
        shown = [column for column in table.columns if column.mapped.role or any(column.values)]
        rows = [[grid.text(row, column.index) for column in shown] for row in table.rows[:_ROWS]]
        return TablePreview(grid.name, table.mapping, {c.name: c.mapped for c in shown}, rows, len(table.rows))
    across, down = (
        labels or [str(at + 1) for at in range(len(area.rows))] for labels in (area.column_labels, area.row_labels)
    )
    side = ColumnMapping("from" if table.mapping.earlier == "rows" else "to")
    columns = {"": side} | dict.fromkeys(across[:_MATRIX_COLUMNS], ColumnMapping("setup", table.mapping.unit))
    places = area.columns[: len(columns) - 1]
    rows = [
        [label, *(grid.text(row, at) for at in places)] for label, row in zip(down, area.rows[:_ROWS], strict=False)
    ]
    return TablePreview(grid.name, table.mapping, columns, rows, len(area.rows))
