"""Telling how a grid lays out its setups, and reading them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_MACHINES, MAX_SETUP_CELLS
from pmsched.tables.cells.grid import Grid, Place
from pmsched.tables.inspection import words
from pmsched.tables.inspection.layouts.matrix import MatrixArea, find_labelled, find_unlabelled, has_matrix, is_entry
from pmsched.tables.inspection.layouts.matrix_values import read_matrix
from pmsched.tables.inspection.layouts.pairs import find_list, headless_list, list_by_next, read_list
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.inspection.layouts.tiers import find_tiers, read_tiers
from pmsched.tables.inspection.left_over import has_data, stray_notes
from pmsched.tables.inspection.table import Table, source_note
from pmsched.tables.messages import TEMPLATE_ADVICE, check_limit, quote
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.names import is_machine_name, match_names, without_prefix
from pmsched.tables.values.text import has_word, is_word


def read_setup_tables(grid: Grid, jobs: Table, notes: list[str]) -> list[SetupTable]:
    options = jobs.options
    if grid.filled and len(grid.rows[grid.filled[len(grid.filled) // 2]]) > MAX_MACHINES + 10:  # wider than any list
        return _read_matrices(grid, jobs, notes)
    if table := find_list(grid, options) or headless_list(grid, len(jobs.rows), options):
        if not table.rows:
            raise InputError(f"{grid.name} lists no setups. If there are none, leave it out.")
        return read_list(table, notes)
    if (table := find_tiers(grid, options)) and not has_matrix(grid):
        return read_tiers(table, jobs)
    if (table := list_by_next(grid, options)) and table.rows:
        return read_list(table, notes, any_source=True)
    if _is_list_without_sides(grid):
        raise _no_layout(grid, len(jobs.rows))
    return _read_matrices(grid, jobs, notes)


def _is_list_without_sides(grid: Grid) -> bool:
    """Such as "Product 1, Product 2, Setup": the same names stand in two columns, and nothing says which is first."""
    first, second = ([grid.text(row, column) for row in grid.filled[1:50]] for column in (0, 1))
    return len(set(first) & set(second)) > 1 and not any(map(is_entry, second))


def _read_matrices(grid: Grid, jobs: Table, notes: list[str]) -> list[SetupTable]:
    areas = _areas(grid, jobs) or _labelled_on_one_side(grid) or find_labelled(grid := _with_like_labels(grid))
    if not areas:
        raise _no_layout(grid, len(jobs.rows))
    check_limit(grid.name, "setups", sum(len(area.rows) * len(area.columns) for area in areas), MAX_SETUP_CELLS)
    last = max(areas[-1].rows)
    around = [*areas[0].titles, *(grid.line(row) for row in grid.filled[-5:] if row > last)]
    shape = f"{len(areas[0].rows):,} x {len(areas[0].columns):,}"
    what = f"a setup matrix of {shape}" if len(areas) == 1 else f"{len(areas)} setup matrices"
    notes += [f"{source_note(grid, what)}.", *stray_notes(grid, list(islice(_outside(grid, areas), 1000)))]
    return [read_matrix(grid, area, around, jobs.options, notes) for area in areas]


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


def _labelled_on_one_side(grid: Grid) -> list[MatrixArea]:
    """Such a matrix need not have a row for each job, as its labels may be families."""
    width = len(grid.rows[grid.filled[-1]]) if grid.filled else 0
    found = (find_unlabelled(grid, size) for size in (width, width - 1) if size > 1)
    return next((areas for areas in found if areas and all(area.row_labels for area in areas)), [])


def _with_like_labels(grid: Grid) -> Grid:
    """Where the labels above and on the left differ only by a prefix ("To A", "From A"), the grid without them."""
    for top in grid.filled[:5]:
        corner, *across = grid.texts(top)
        below = [row for row in grid.filled if row > top][: len(across)]
        (first, tos), (second, froms) = without_prefix(across), without_prefix([grid.text(row, 0) for row in below])
        is_turned = has_word(first, words.FROM) or has_word(second, words.TO.replace(" a ", " "))
        if len(tos) > 1 and sorted(tos) == sorted(froms) and not is_machine_name(across[0]):
            rows = list(grid.rows)
            rows[top] = ("To \\ From" if is_turned else corner, *tos)
            for row, label in zip(below, froms, strict=True):
                rows[row] = (label, *tuple(rows[row])[1:])
            return replace(grid, rows=rows)
    return grid


def _outside(grid: Grid, areas: list[MatrixArea]) -> Iterator[Place]:
    """The cells right of the matrices, and the rows of numbers or rules around them. Totals are passed over."""
    before = dict(zip(grid.filled[1:], grid.filled, strict=False))
    ends = {row: area.columns.stop for area in areas for row in area.rows}
    heads = {before.get(area.rows[0]) for area in areas if area.row_labels or len(grid.filled) == len(area.rows) + 1}
    totals = {
        at for row in heads - {None} for at, text in enumerate(grid.texts(row or 0)) if is_word(text, cell_words.TOTALS)
    }
    for row in grid.filled:
        if row in ends or row in heads:
            beyond = range(ends.get(row, areas[0].columns.stop), len(grid.rows[row]))
            yield from ((row, at) for at in beyond if at not in totals and grid.cell(row, at) != "")
        elif has_data(grid, row) and not has_word(grid.line(row), cell_words.TOTALS):
            yield from ((row, at) for at, text in enumerate(grid.texts(row, 50)) if text)


def _labels_fit(grid: Grid, area: MatrixArea, jobs: Table) -> bool:
    sides = (area.row_labels or (), area.column_labels or ())
    if any(len(set(side)) < len(side) for side in sides):
        return False
    # In a bare matrix the corner is the start of the diagonal, and is written like the rest of it.
    if any(grid.text(row, column) != area.corner for row, column in zip(area.rows, area.columns, strict=False)):
        return True
    return any(all(None not in match_names(column.values, side) for side in sides) for column in jobs.columns)


def _no_layout(grid: Grid, size: int) -> InputError:
    if not grid.filled:
        return InputError(f"{grid.name} is empty. If there are no setups, leave it out.")
    width = max(len(grid.rows[row]) for row in grid.filled)
    return InputError(
        f"{grid.name} has {len(grid.filled):,} rows of up to {width:,} cells, starting with "
        f"{quote(grid.line(grid.filled[0]))}. Setups must be a matrix with the same labels above and on the left, "
        f"a bare matrix of {size} x {size} numbers (one row for each job), or a list with the columns from, to and "
        "setup. Name a list's columns with --column from=HEADER --column to=HEADER --column setup=HEADER. "
        + TEMPLATE_ADVICE
    )
