"""Setting aside what stands beside a table: a block beyond an empty column is another table, or a note."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from pmsched.tables.cells.grid import Grid, Place, trimmed


def without_side_blocks(
    grid: Grid, top: int, count_roles: Callable[[list[str]], int], keeps_known: bool = False
) -> tuple[Grid, list[Place]]:
    """The grid with only the table whose header is row `top`, and the places of the cells that were taken out.

    With `keeps_known`, a block with a known header that the table lacks is part of it, whatever its shape.
    """
    header = grid.texts(top)
    first = next(at for at, text in enumerate(header) if text)
    if first < 2 and all(header[first:]) and max(map(len, grid.rows[top:])) == len(header):
        return grid, []
    filled: dict[int, list[int]] = {}
    for row in grid.filled_below(top - 1):
        for column, cell in enumerate(grid.rows[row]):
            if cell != "":
                filled.setdefault(column, []).append(row)
    runs = itertools.groupby(range(max(filled) + 1), filled.__contains__)
    blocks = [list(columns) for is_filled, columns in runs if is_filled]
    main = max(blocks, key=lambda columns: (count_roles(header[columns[0] : columns[-1] + 1]), len(filled[columns[0]])))
    main_rows = sorted({row for column in main if column < len(header) for row in filled[column]})
    titles = header[main[0] : main[-1] + 1]
    aside: set[int] = set()
    for block in blocks:
        added = count_roles(titles + header[block[0] : block[-1] + 1]) - count_roles(titles)
        is_kept = block is main or (keeps_known and added > 0)
        if not is_kept and not _belongs(grid, block, filled, main_rows, added == len(block)):
            aside.update(block)
    if not aside:
        return grid, []
    kept = [
        cells if row < top else trimmed("" if at in aside else cell for at, cell in enumerate(cells))
        for row, cells in enumerate(grid.rows)
    ]
    return replace(grid, rows=kept), sorted((row, column) for column in aside for row in filled[column])


def _belongs(
    grid: Grid, block: list[int], filled: dict[int, list[int]], main_rows: Sequence[int], adds_roles: bool
) -> bool:
    """Whether the block is more columns of the table, beyond one that was left empty for the eye."""
    own = sorted({row for column in block for row in filled[column]})
    headers = [grid.text(main_rows[0], column) for column in block]
    if not headers[0] or any(text.endswith((":", "=")) for text in headers) or not set(own) <= set(main_rows):
        return False
    if own == main_rows or own != main_rows[: len(own)] or (adds_roles and len(own) > 2):
        return True
    # It stops short, as a table of its own does. So may a column with few entries.
    if any(re.fullmatch(r"[\d.,]+", text) for text in headers) or len(own) == 1:
        return False
    is_text = not any(grid.text(row, block[0])[:1].isdigit() for row in own)
    return len(block) == 1 and is_text
