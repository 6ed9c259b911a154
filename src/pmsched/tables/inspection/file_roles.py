"""Which tables a file seems to hold, for when nobody has said what it is for."""

from dataclasses import replace
from pathlib import Path

from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection.calendars.detection import kind_of_sheet
from pmsched.tables.inspection.sheet_roles import named_role, sheet_role
from pmsched.tables.issues import TableError
from pmsched.tables.options import TableOptions

_OPTIONS = TableOptions(objective="makespan")  # with which calendars count


def tables_held(path: Path) -> dict[str, str | None]:
    """By what a table holds, such as ``jobs`` or ``shifts``, its sheet. A plan that pmsched wrote holds a ``plan``."""
    try:
        grids = [grid for grid in load_grids(path, None, "jobs", None) if grid.filled]
    except TableError:  # an option can mend it, so `inspect` will ask
        return {}
    if [grid.sheet for grid in grids[:2]] == ["Schedule", "Summary"]:
        return {"plan": "Schedule"}
    held: dict[str, str | None] = {}
    for grid in grids:
        if role := _file_role(grid, path.stem) if len(grids) == 1 else _role(grid):
            held.setdefault(role, grid.sheet)
    return held


def _role(grid: Grid) -> str | None:
    return kind_of_sheet(grid, _OPTIONS, must_read=False) or sheet_role(grid, _OPTIONS)


def _file_role(grid: Grid, name: str) -> str | None:
    """The name of a file with one table says as much as that of a sheet, but an export of orders may have any name."""
    named, role = replace(grid, sheet=name), _role(grid)
    by_name = kind_of_sheet(named, _OPTIONS, must_read=False) or named_role(named)
    return role if role == "jobs" and by_name != "products" else by_name or role
