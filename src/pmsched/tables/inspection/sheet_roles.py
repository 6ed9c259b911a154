"""What one sheet looks like, by its name and its content."""

from dataclasses import replace
from pathlib import Path

from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection import words
from pmsched.tables.inspection.calendars.detection import kind_of_sheet
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.left_over import may_matter
from pmsched.tables.inspection.roles import JOBS_TABLE, MACHINES_TABLE
from pmsched.tables.inspection.setups.attributes import is_headed_by_attribute
from pmsched.tables.inspection.setups.pairs import half_named_list, has_list_header, list_by_next
from pmsched.tables.inspection.setups.tiers import find_tiers
from pmsched.tables.inspection.table_finder import find_header, header_roles, roles_in
from pmsched.tables.issues import TableError
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import has_matrix
from pmsched.tables.structure.rows import TITLE_ROWS
from pmsched.tables.values.text import has_word
from pmsched.tables.values.words import REMARKS

_ORDERS = {"job": words.JOB[:1]}


def tables_held(path: Path) -> dict[str, str | None]:
    """For a file whose purpose nobody has said: by what a table holds, its sheet. One of ours may hold a ``plan``."""
    try:
        grids = [grid for grid in load_grids(path, None, "jobs", None) if grid.filled]
    except TableError:  # an option can mend it, so `inspect` will ask
        return {}
    if [grid.sheet for grid in grids[:2]] == ["Schedule", "Summary"]:
        return {"plan": "Schedule"}
    held: dict[str | None, str | None] = {}
    for grid in grids:
        role = kind_of_sheet(grid, TableOptions(), must_read=False) or sheet_role(grid, TableOptions())
        if len(grids) == 1:  # the file's name says as much as a sheet's, but an export of orders may have any name
            named = replace(grid, sheet=path.stem)
            by_name = kind_of_sheet(named, TableOptions(), must_read=False) or named_role(named)
            role = role if role == "jobs" and by_name != "products" else by_name or role
        held.setdefault(role, grid.sheet)
    return {role: sheet for role, sheet in held.items() if role}


def sheet_label(grid: Grid) -> str:
    return grid.sheet or (grid.line(grid.filled[0]) if grid.filled else "")


def sheet_role(grid: Grid, options: TableOptions) -> str | None:
    return grid.once(("role", *options.columns.items()), lambda: _sheet_role(grid, options))


def _sheet_role(grid: Grid, options: TableOptions) -> str | None:
    named, content = named_role(grid), _content_role(grid, options)
    if named == "setups":
        if find_tiers(grid, options) or half_named_list(grid, options) or list_by_next(grid, options):
            return named
        if is_headed_by_attribute(grid):
            return named
        return content if content == "machines" else named if content or has_numbers(grid) else None
    if named == "products":
        # Times of numbered jobs on numbered machines look like a setup matrix.
        is_setups = content == "setups" and not has_word(grid.sheet or "", *words.DURATION[:2])
        if is_setups and _starts_with_product(grid, options) and not has_matrix(grid):
            is_setups = has_list_header(grid, options) or not find_tiers(grid, options)  # each one's minor and major
        return content if content == "machines" or is_setups else named
    return content or named


def part_role(part: Grid, options: TableOptions) -> str | None:
    """The role of a block of a sheet that may hold several tables."""
    role = _content_role(part, options)
    top = find_header(part, MACHINES_TABLE, options) if role == "machines" else None
    is_data = top is not None and any(text[:1].isdigit() for text in part.texts(top))  # a job called "Press"
    return None if is_data else role


def named_role(grid: Grid) -> str | None:
    name = grid.sheet or ""
    if has_word(name, REMARKS):
        return None
    header = parse_header(name)
    if header.tier((words.DURATION[0], *words.INITIAL)) is not None or has_word(name, "processing"):
        return "products"
    for role, tiers in words.SHEETS.items():
        # "Line 1" and "Press 2" are sheets about one machine, not the list of them.
        if header.tier(tiers) is not None or (role != "machines" and has_word(name, *tiers)):
            return role
    return None


def has_orders(grid: Grid, options: TableOptions) -> bool:
    return "job" in header_roles(grid, _ORDERS, options)


def lies_on_its_side(grid: Grid, options: TableOptions) -> bool:
    """Whether the jobs' headers run down the first column, and no row has them."""
    down = roles_in([grid.text(row, 0) for row in grid.filled[:TITLE_ROWS]], JOBS_TABLE, options)
    is_jobs = "job" in down and not down.isdisjoint(("duration", "quantity"))
    return is_jobs and len(grid.filled) <= TITLE_ROWS and len(header_roles(grid, JOBS_TABLE, options)) < 2


def sheet_may_matter(grid: Grid, options: TableOptions) -> bool:
    """Whether a sheet that was not read looks as if it should have been."""
    if grid.hidden or not grid.filled:
        return False
    if has_word(grid.sheet or "", REMARKS) and not has_numbers(grid):
        return bool(sheet_role(grid, options))
    texts = [grid.sheet or "", *(text for row in grid.filled[:5] for text in grid.texts(row, 30) if text)]
    return has_numbers(grid) or bool(sheet_role(grid, options)) or any(may_matter(text, [text]) for text in texts)


def has_numbers(grid: Grid) -> bool:
    cells = (cell for row in grid.filled[:50] for cell in grid.rows[row])
    return sum(not isinstance(cell, str) or cell[:1].isdigit() for cell in cells) > 3


def _content_role(grid: Grid, options: TableOptions) -> str | None:
    jobs, machines = header_roles(grid, JOBS_TABLE, options), header_roles(grid, MACHINES_TABLE, options)
    is_timed = not jobs.isdisjoint(("duration", "quantity"))
    is_jobs = ("job" in jobs and is_timed) or lies_on_its_side(grid, options)
    # Below a header of many roles, rows that repeat a code in two columns may look like the head of a matrix.
    may_be_matrix = named_role(grid) != "machines" and not (is_timed and len(jobs) > 2)
    if not is_jobs and (has_list_header(grid, options) or (may_be_matrix and has_matrix(grid))):
        return "setups"
    if named_role(grid) in ("jobs", "machines"):
        return named_role(grid)
    if not is_jobs and (half_named_list(grid, options) or ("machine" not in machines and find_tiers(grid, options))):
        return "setups"
    if "machine" in machines and not is_jobs and "machine" in jobs and not _starts_with_product(grid, options):
        return "machines"
    return "jobs" if is_jobs or len(jobs & {"job", "family", "duration", "quantity"}) > 1 else None


def _starts_with_product(grid: Grid, options: TableOptions) -> bool:
    top = find_header(grid, JOBS_TABLE, options)
    first = [] if top is None else [text for text in grid.texts(top) if text][:1]
    return bool(roles_in(first, {"family": words.FAMILY, **_ORDERS}, options))
