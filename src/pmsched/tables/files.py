"""The files of one plan, each loaded once."""

import os
from collections.abc import Mapping
from numbers import Integral

from pmsched.formats.source import Source
from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid, Preview
from pmsched.tables.cells.sources import load_grids

CALENDARS = ("shifts", "downtime", "overtime")
FILES = ("jobs", "plant", "setups", "machines", "products", *CALENDARS)


class InputFiles:
    """`sources` are paths or frames by the argument that gave them, which is one of `FILES`.

    `machines` may be a number instead. `preview` is shown the beginning of a long file of jobs.
    """

    def __init__(
        self, sources: Mapping[str, "Source | int | None"], encoding: str | None, preview: Preview | None = None
    ) -> None:
        count = sources.get("machines")
        if isinstance(count, bool):
            raise InputError(f"The machines must be a number or a table, got {count}.")
        self.machine_count = int(count) if isinstance(count, Integral) else None
        self.sources: dict[str, Source] = {
            file: source  # type: ignore[misc]
            for file in FILES
            if (source := sources.get(file)) is not None and not (file == "machines" and isinstance(source, Integral))
        }
        self._encoding, self._preview = encoding, preview
        self._keys = {
            file: ("path", os.path.realpath(source)) if isinstance(source, str | os.PathLike) else file
            for file, source in self.sources.items()
        }
        self._loaded: dict[object, list[Grid]] = {}

    def grids(self, file: str) -> list[Grid]:
        """The sheets that have cells, or else the first. A file that is given twice has the same ones."""
        source, key = self.sources[file], self._keys[file]
        if key not in self._loaded:
            grids = load_grids(source, self._encoding, file, self._preview if file == "jobs" else None)
            if not grids:
                raise InputError(f"The workbook of the {file} has no sheet with cells.")
            self._loaded[key] = [grid for grid in grids if grid.filled] or grids[:1]
        return self._loaded[key]


def book_name(grid: Grid) -> str:
    return grid.name.partition(", sheet ")[0]
