"""One table of setup times, whichever way it was laid out."""

from collections.abc import Sequence
from dataclasses import dataclass

from pmsched.formats.tables.grid import Grid
from pmsched.formats.tables.units import Times


@dataclass(frozen=True, eq=False)
class Block:
    """``times.values[i, j]`` is the setup from ``froms[i]`` to ``tos[j]``."""

    grid: Grid
    froms: Sequence[str]
    tos: Sequence[str]
    times: Times
    titles: Sequence[str] = ()  # texts that may name its machines, nearest first
    scope: str = ""  # a cell that does name them
    labelled: bool = True  # if not, rows and columns are the jobs in their order
    rows: Sequence[int] = ()  # where a matrix lies in its grid
    columns: Sequence[int] = ()

    @property
    def place(self) -> str:
        return f"{self.grid.name}, rows {self.rows[0] + 1} to {self.rows[-1] + 1}" if self.rows else self.grid.name

    def where(self, source: int | None, target: int | None) -> str:
        if source is None or target is None or not self.rows:
            return self.grid.name
        return self.grid.where(self.rows[source], self.columns[target])
