"""Checking that each column, sheet and file that the user names is there, and is used."""

from pmsched.tables.cells.grid import Grid
from pmsched.tables.files import CALENDARS, InputFiles
from pmsched.tables.inspection.roles import declared
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS
from pmsched.tables.structure.rows import TITLE_ROWS
from pmsched.tables.values.clock import ASK_START
from pmsched.tables.values.names import is_named, loose

_WHY_UNUSED = {
    "family": "the setups go by something else",
    "setup": "the setups come from their own table",
    "machine": "that table takes no machine from it (where jobs must run there, it is their eligible machine)",
    **dict.fromkeys(("duration", "quantity", "rate", "cycle", "speed"), "the jobs' times come from other columns"),
}


def check_names(files: InputFiles, mapping: PlantMapping, options: TableOptions, findings: Findings) -> None:
    grids = list(dict.fromkeys(grid for file in files.sources for grid in files.grids(file)))
    is_whole = not findings.errors  # otherwise a column may be unused only because of an open question
    mapped = [name for table in mapping.tables for name in table.columns]
    for role, name in options.columns.items():
        if role == "from" and name in ("rows", "columns") and name not in map(str.lower, mapped):
            if is_whole and not any(table.layout in MATRIX_LAYOUTS for table in mapping.tables):
                message = f"The {name} were named as the earlier job, but there is no matrix of setups. Leave it out."
                findings.error("unused-option", None, message)
            continue
        # A column of planned machines is ignored here on request, and may be meant for the schedule that is checked.
        is_for_schedule = role == "machine" and "eligible" in options.columns
        if not name or any(name == own or is_named(own, name) for own in mapped):
            continue
        if not (holding := [grid for grid in grids if has_header(grid, name)]):
            where = " or ".join(grid.name for grid in grids[:5])
            findings.error("no-such-column", None, f"There is no header {quote(name)} for the {role} in {where}.")
        elif is_whole and not is_for_schedule and (known := declared(role)):
            read = [grid for grid in holding if any(table.sheet == grid.sheet for table in mapping.tables)]
            why = _WHY_UNUSED.get(role, "that table has no such role") if read else "that sheet plays no role"
            if options.is_dated or not known.is_dated:
                findings.error(
                    "unused-option",
                    (read or holding)[0],
                    f"{quote(name)} in {(read or holding)[0].name} was named as the {role}, but {why}. "
                    "Leave the option out, or take out what stands in its way.",
                    *[Fix("read that sheet as products", sheets={"products": holding[0].sheet})] * (not read),
                )
    for name in options.ignore:
        if not any(loose(grid.sheet or "") == loose(name) or has_header(grid, name) for grid in grids):
            findings.error("no-such-column", None, f"There is no column or sheet {quote(name)} to ignore.")


def check_dates_count(files: InputFiles, options: TableOptions, findings: Findings) -> None:
    """Refuse calendars and dated columns that are named for a plan without dates."""
    asked = [f"The table of {kind}" for kind in CALENDARS if kind in files.sources or options.sheets.get(kind)]
    dated = [name for role, name in options.columns.items() if name and getattr(declared(role), "is_dated", False)]
    asked += [f"The column {quote(name)}" for name in dated]
    if asked and not options.is_dated:
        findings.error(
            "unused-option",
            None,
            f"{asked[0]} is used only with an objective or a plan start.",
            Fix("give the objective", objective=Ask("A,B")),
            Fix("give the start", plan_start=ASK_START),
        )


def has_header(grid: Grid, name: str) -> bool:
    head, bare = grid.filled[:TITLE_ROWS], name.rpartition(" #")[0] or name
    return name[0] == "#" or any(is_named(text, bare) for row in head for text in grid.texts(row, 200))
