"""Merged cells, whose one value is displayed in several rows or columns."""

from collections.abc import Iterable

from pmsched.tables.cells.grid import Cell, Place
from pmsched.tables.values import words

_MARKS = frozenset(f"{words.YES} {words.NO} {words.FORBIDDEN}".split())


def spread_merged(rows: list[list[Cell]], ranges: Iterable[tuple[Place, Place]]) -> None:
    """Give the value to each row and column that it stands for. Those with nothing of their own are only layout."""
    ranges = [((top, left), end) for (top, left), end in ranges if top < len(rows) and left < len(rows[top])]
    own_columns = {at for cells in rows for at, cell in enumerate(cells) if cell != ""} if ranges else set()
    for (top, left), (bottom, right) in ranges:
        value, columns = rows[top][left], [left]
        if _is_entry(value) and any(cell != "" for cell in rows[top][:left]):
            columns = [at for at in range(left, min(right + 1, len(rows[top]))) if at in own_columns]
        for cells in rows[top : bottom + 1]:
            if left == right or any(cell != "" for cell in cells):
                cells.extend([""] * (max(columns, default=0) + 1 - len(cells)))
                for at in columns:
                    cells[at] = value


def _is_entry(value: Cell) -> bool:
    """A number or a mark. Other text that is merged across is a title, a header or a remark, and counts once."""
    return not isinstance(value, str) or not value[:1].isalpha() or value.lower() in _MARKS
