"""Telling how a grid lays out its setups, and reading them."""

from pmsched.formats.tables.cells.grid import Grid
from pmsched.formats.tables.messages import check_limit, quote
from pmsched.formats.tables.roles.layouts.matrix import MatrixArea, find_labelled, find_unlabelled
from pmsched.formats.tables.roles.layouts.matrix_values import read_matrix
from pmsched.formats.tables.roles.layouts.pairs import find_list, headless_list, read_list
from pmsched.formats.tables.roles.layouts.setup_table import SetupTable
from pmsched.formats.tables.roles.names import match_names
from pmsched.formats.tables.roles.table import Table, source_note
from pmsched.problem import InputError
from pmsched.problem.limits import MAX_SETUP_CELLS


def read_setup_tables(grid: Grid, jobs: Table, notes: list[str]) -> list[SetupTable]:
    options = jobs.options
    if table := find_list(grid, options) or headless_list(grid, len(jobs.rows), options):
        if not table.rows:
            raise InputError(f"{grid.name} lists no setups. If there are none, leave it out.")
        return read_list(table, notes)
    areas = _areas(grid, jobs)
    if not areas:
        raise _no_layout(grid, len(jobs.rows))
    check_limit(grid.name, "setups", sum(len(area.rows) * len(area.columns) for area in areas), MAX_SETUP_CELLS)
    last = max(areas[-1].rows)
    around = [*areas[0].titles, *(grid.line(row) for row in grid.filled[-5:] if row > last)]
    shape = f"{len(areas[0].rows):,} x {len(areas[0].columns):,}"
    what = f"a setup matrix of {shape}" if len(areas) == 1 else f"{len(areas)} setup matrices"
    notes.append(f"{source_note(grid, what)}.")
    return [read_matrix(grid, area, around, options, notes) for area in areas]


def _areas(grid: Grid, jobs: Table) -> list[MatrixArea]:
    unlabelled = find_unlabelled(grid, len(jobs.rows))
    if not unlabelled:
        return find_labelled(grid)
    # Numbers as labels make a matrix look bare, and a bare one with an empty diagonal look labelled.
    try:
        labelled = find_labelled(grid)
    except InputError:
        return unlabelled
    at_top = labelled and labelled[0].rows[0] <= unlabelled[0].rows[:2][-1]
    return labelled if at_top and _labels_fit(grid, labelled[0], jobs) else unlabelled


def _labels_fit(grid: Grid, area: MatrixArea, jobs: Table) -> bool:
    sides = (area.row_labels or (), area.column_labels or ())
    if any(len(set(side)) < len(side) for side in sides):
        return False
    # In a bare matrix the corner is the start of the diagonal, and is written like the rest of it.
    if any(grid.text(row, column) != area.corner for row, column in zip(area.rows, area.columns, strict=False)):
        return True
    return any(all(None not in match_names(column.texts, side) for side in sides) for column in jobs.columns)


def _no_layout(grid: Grid, size: int) -> InputError:
    if not grid.filled:
        return InputError(f"{grid.name} is empty. If there are no setups, leave it out.")
    width = max(len(grid.rows[row]) for row in grid.filled)
    return InputError(
        f"{grid.name} has {len(grid.filled):,} rows of up to {width:,} cells, starting with "
        f"{quote(grid.line(grid.filled[0]))}. Setups must be a matrix with the same labels above and on the left, "
        f"a bare matrix of {size} x {size} numbers (one row for each job), or a list with the columns from, to and "
        "setup. Name a list's columns with --column from=HEADER --column to=HEADER --column setup=HEADER."
    )
