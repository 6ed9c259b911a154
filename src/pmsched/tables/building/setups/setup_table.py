"""One table of setup times, whichever way it was laid out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import refuse
from pmsched.tables.mapping import TableMapping
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats, StatedTimes
from pmsched.tables.values.names import loose, match_names


@dataclass(frozen=True, eq=False)
class SetupTable:
    """``times.values[i, j]`` is the setup from ``froms[i]`` to ``tos[j]``."""

    grid: Grid
    mapping: TableMapping
    froms: Sequence[str]
    tos: Sequence[str]
    times: StatedTimes
    scope: str = ""  # a cell or a column that names its machines
    labelled: bool = True  # if not, rows and columns are the jobs in their order
    rows: Sequence[int] = ()  # where a matrix lies in its grid
    columns: Sequence[int] = ()
    priority: Floats | None = None  # of each entry, in a list of rules that ranks them
    specificity: Floats | None = None  # of the rule behind each entry, once rules are spelled out

    @property
    def place(self) -> str:
        return f"{self.grid.name}, rows {self.rows[0] + 1} to {self.rows[-1] + 1}" if self.rows else self.grid.name

    def where(self, source: int | None, target: int | None) -> str:
        if source is None or target is None or not self.rows:
            return self.grid.name
        return self.grid.where(self.rows[source], self.columns[target])

    def between(self, sources: Sequence[str], targets: Sequence[str]) -> Floats:
        """The setups from these labels to those, NaN where the table has none. It may be the table's own array."""
        rows = self._pick(self.times.values, sources, self.froms)
        return self._pick(rows.T, targets, self.tos).T

    def _pick(self, values: Floats, wanted: Sequence[str], labels: Sequence[str]) -> Floats:
        if list(wanted) == list(labels):
            return values
        found = match_names(wanted, labels)
        picked = values[[at or 0 for at in found]]
        picked[np.array([at is None for at in found])] = np.nan
        # A list that was typed in may spell one name in several ways.
        taken, position = set(found), {loose(name): at for at, name in enumerate(wanted)}
        for other, label in enumerate(labels):
            if other not in taken and not label.isdigit() and (at := position.get(loose(label))) is not None:
                both = ~np.isnan(picked[at]) & ~np.isnan(values[other])
                if (picked[at] != values[other])[both].any():
                    message = f"{self.place} gives different setups for {quote(wanted[at])} and {quote(label)}."
                    raise refuse("setup-twice", self.grid, message)
                picked[at] = np.where(np.isnan(picked[at]), values[other], picked[at])
        return picked
