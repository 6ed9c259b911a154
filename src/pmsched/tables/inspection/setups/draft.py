"""One table of setups while it is being mapped."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection.table import Table
from pmsched.tables.mapping import TableMapping
from pmsched.tables.structure.matrix import MatrixArea


@dataclass(eq=False)
class SetupsDraft:
    """A `table` with columns, or else a `matrix`. `fields` are those of its `TableMapping`.

    `labels` is None where the rows and columns are the jobs in their order. `scopes` are the machines that its cells
    or columns name, and `titles` the texts that may name them, nearest first.
    """

    grid: Grid
    fields: dict[str, Any]
    labels: Sequence[str] | None
    titles: Sequence[str]
    scopes: Sequence[str] = ()
    table: Table | None = None
    matrix: MatrixArea | None = None
    kinds: list[str] = field(default_factory=list)  # of change, if it goes by those

    def mapping(self) -> TableMapping:
        return replace(self.table.mapping("setups") if self.table else TableMapping("setups", ""), **self.fields)
