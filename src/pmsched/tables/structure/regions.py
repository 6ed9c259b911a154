"""Cutting a lone sheet that holds several tables, beside or below each other, into a grid for each."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from pmsched.tables.cells.grid import Grid, trimmed

_MAX_CELLS = 200_000  # nobody arranges larger tables on one sheet
_MAX_PARTS = 50

RoleOf = Callable[[Grid], str | None]


def split_tables(grid: Grid, role_of: RoleOf) -> list[Grid]:
    """Empty columns, then empty rows, part two tables only if what follows has a header of another role."""
    if not grid.filled or len(grid.rows) * grid.width > _MAX_CELLS:
        return [grid]
    unnamed = replace(grid, sheet=None)
    parts = [part for strip in _side_by_side(unnamed, role_of) for part in _stacked(strip, role_of)]
    return parts if len(parts) > 1 else [grid]


def _side_by_side(grid: Grid, role_of: RoleOf) -> list[Grid]:
    def part(start: int, stop: int) -> Grid:
        return replace(grid, rows=[trimmed(("",) * start + tuple(row)[start:stop]) for row in grid.rows])

    if any(len(row) == grid.width and "" not in row for row in grid.rows):  # no column is empty
        return [grid]
    used = sorted({column for row in grid.rows for column, cell in enumerate(row) if cell != ""})
    parts = _cut(used, part, role_of)
    # A last column "Machine" beyond a gap is as long as the jobs, and belongs to them.
    return [grid] if len(parts) == 2 and parts[0].filled == parts[1].filled and role_of(parts[1]) != "setups" else parts


def _stacked(grid: Grid, role_of: RoleOf) -> list[Grid]:
    def part(start: int, stop: int) -> Grid:
        return replace(grid, rows=[()] * start + list(grid.rows[start:stop]))

    if len(grid.filled) == len(grid.rows):  # no row is empty
        return [grid]
    # A title stays with the table below it, whatever gap is between them.
    titles = {row for row in grid.filled if len(grid.rows[row]) == 1 and (row == 0 or not grid.rows[row - 1])}
    return _cut(sorted({*grid.filled, *(row + 1 for row in titles)}), part, role_of)


def _cut(used: list[int], part: Callable[[int, int], Grid], role_of: RoleOf) -> list[Grid]:
    starts = [used[0], *(after for before, after in itertools.pairwise(used) if after > before + 1)]
    cuts, last = [0], None
    for start, stop in itertools.pairwise([*starts, used[-1] + 1] if 1 < len(starts) <= _MAX_PARTS else []):
        piece = part(start, stop)
        role = role_of(piece) if len(piece.filled) > 1 else None
        if role and last and role != last:
            cuts.append(start)
        last = role or last
    return [part(start, stop) for start, stop in itertools.pairwise([*cuts, used[-1] + 1])]
