"""Which tables a file seems to hold, for when nobody has said what it is for."""

from dataclasses import replace
from pathlib import Path

from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection.calendars import kind_of_sheet
from pmsched.tables.inspection.sheet_roles import sheet_role
from pmsched.tables.issues import TableError
from pmsched.tables.options import TableOptions


def tables_held(path: Path) -> dict[str, str | None]:
    """By what a table holds, such as ``jobs`` or ``shifts``, its sheet. A plan that pmsched wrote holds a ``plan``."""
    try:
        grids = [grid for grid in load_grids(path, None, "jobs", None) if grid.filled]
    except TableError:  # an option can mend it, so `inspect` will ask
        return {}
    if [grid.sheet for grid in grids[:2]] == ["Schedule", "Summary"]:
        return {"plan": "Schedule"}
    options, held = TableOptions(objective="makespan"), dict[str, str | None]()
    for grid in grids:
        # The name of a file with one table says as much as that of a sheet.
        named = replace(grid, sheet=f"{path.stem}") if len(grids) == 1 else grid
        role = kind_of_sheet(named, options, False) or sheet_role(grid, options) or sheet_role(named, options)
        if role:
            held.setdefault(role, grid.sheet)
    return held
