"""Finding setup matrices in a grid: with or without labels, one or several below each other."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Location, refuse
from pmsched.tables.values import words
from pmsched.tables.values.names import is_machine_name, loose, without_prefix
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import has_word, is_word

_TIME = re.compile(r"[-+]?[.,]?\d[\d.,:' ]*(?:e[-+]?\d+|h\d*|min|s|%)?", re.IGNORECASE)
MATRIX_LAYOUTS = ("matrix", "bare matrix", "matrix labelled once", "matrix with prefixes")
_MAX_TITLES = 60
_MAX_EXTRA_HEADERS = 5


class MatrixArea(NamedTuple):
    """Where a matrix's numbers lie. `corner` and `beside` are the texts at the top left and left of the labels."""

    rows: Sequence[int]
    columns: range
    row_labels: Sequence[str] | None
    column_labels: Sequence[str] | None
    titles: Sequence[str]
    corner: str = ""
    beside: str = ""
    scope: str = ""  # the machine in a column left of the labels
    top: int | None = None  # the row of the labels

    @property
    def title(self) -> str:
        """What tells it from the other matrices of its sheet."""
        return " ".join(filter(None, (*self.titles[:1], self.corner)))


def find_matrices(grid: Grid, layout: str, num_jobs: int) -> list[MatrixArea]:
    """Those of one of the `MATRIX_LAYOUTS`."""
    if layout == "bare matrix":
        return find_unlabelled(grid, num_jobs)
    if layout == "matrix labelled once":  # it need not have a row for each job, as its labels may be families
        width = len(grid.rows[grid.filled[-1]]) if grid.filled else 0
        found = (find_unlabelled(grid, size) for size in (width, width - 1) if size > 1)
        return next((areas for areas in found if areas and all(area.row_labels for area in areas)), [])
    return find_labelled(without_prefixes(grid)[0] if layout == "matrix with prefixes" else grid)


def without_prefixes(grid: Grid) -> tuple[Grid, str, str]:
    """Where the labels above and on the left differ only by a prefix ("To A", "From A"): the grid without, and both."""
    for top in grid.filled[:5]:
        corner, *across = grid.texts(top)
        below = [row for row in grid.filled if row > top][: len(across)]
        (above, tos), (left, froms) = without_prefix(across), without_prefix([grid.text(row, 0) for row in below])
        if len(tos) > 1 and sorted(tos) == sorted(froms) and not is_machine_name(across[0]):
            rows = list(grid.rows)
            rows[top] = (corner, *tos)
            for row, label in zip(below, froms, strict=True):
                rows[row] = (label, *tuple(rows[row])[1:])
            return replace(grid, rows=rows), above, left
    return grid, "", ""


def find_labelled(grid: Grid) -> list[MatrixArea]:
    """Inspecting and building both ask, and the grid is gone through only once."""
    return list(grid.once("matrices", lambda: _labelled(grid)))


def _labelled(grid: Grid) -> list[MatrixArea]:
    areas: list[MatrixArea] = []
    titles: list[str] = []
    at, filled = 0, grid.filled
    while at < len(filled) and len(titles) < _MAX_TITLES:
        row = filled[at]
        label_column = _label_column(grid, at)
        if label_column is None:
            if areas and _count_times(grid, row) > 1 and not has_word(grid.line(row), words.TOTALS, words.REMARKS):
                raise _fault(grid, row, "these numbers have no label, or belong to no matrix.")
            titles.insert(0, grid.line(row)[:300])
            at += 1
            continue
        area = _area(grid, at, label_column, titles)
        areas.append(area)
        at, titles = bisect(filled, area.rows[-1]), []
    return areas


def has_matrix(grid: Grid) -> bool:
    try:
        return bool(find_labelled(grid))
    except InputError:
        return True  # a faulty one, as reading it will say


def find_unlabelled(grid: Grid, size: int) -> list[MatrixArea]:
    """Matrices of `size` x `size` numbers, of which at most one side has labels."""
    areas: list[MatrixArea] = []
    titles: list[str] = []
    run: list[int] = []
    labels: list[str] | None = None
    numbered = len(grid.filled) == size + 1 and grid.texts(grid.filled[0]) == list(map(str, range(size)))  # by pandas
    for row in grid.filled[numbered:]:
        if _is_numbers(grid, row, size):
            if labels and not run and len(grid.rows[row]) == size + 1 and grid.text(row, 0):
                return []  # it has labels on both sides
            run.append(row)
        elif run or len(titles) > _MAX_TITLES:
            return []
        else:
            texts = [text for text in grid.texts(row) if text]
            if len(texts) > size > 1:  # a corner and labels, which must not be passed over as a title
                return []
            labels = texts if len(texts) == size > 1 else None
            titles[:0] = [] if labels else [" ".join(texts)]
        if len(run) == size:
            if (area := _unlabelled_area(grid, run, labels, titles)) is None:
                return []
            areas.append(area)
            run, titles, labels = [], [], None
    return [] if run else areas


def _unlabelled_area(grid: Grid, rows: list[int], labels: list[str] | None, titles: list[str]) -> MatrixArea | None:
    size = len(rows)
    left = max(0, max(len(grid.rows[row]) for row in rows) - size)
    if left == 0:
        return MatrixArea(rows, range(size), labels, labels, titles)
    names = [grid.text(row, left - 1) for row in rows]
    if left > 3 or any(grid.cell(row, column) != "" for row in rows for column in range(left - 1)):
        return None
    if any(names) and (labels or not all(names) or any(map(_is_time, names))):
        return None
    labels = names if any(names) else labels
    return MatrixArea(rows, range(left, left + size), labels, labels, titles)


def _is_time(text: str) -> bool:
    return bool(_TIME.fullmatch(text))


def is_entry(text: str) -> bool:
    """Whether the text can stand inside a matrix."""
    return _is_time(text) or text.lower() in EMPTY or is_word(text, words.FORBIDDEN)


def _count_times(grid: Grid, row: int) -> int:
    return sum(_is_time(grid.text(row, column)) for column in range(8))


def _is_numbers(grid: Grid, row: int, size: int) -> bool:
    width = len(grid.rows[row])
    texts = [text for column in range(min(width, 6)) if (text := grid.text(row, column))]
    entries = sum(map(is_entry, texts))
    return (
        width >= size - 1 and entries > 0 and entries >= (len(texts) - (width > size) if size < 4 else len(texts) - 2)
    )


def _label_column(grid: Grid, at: int) -> int | None:
    """If the `at`-th filled row heads a matrix: the column in which its labels come again, downwards."""
    top = grid.filled[at]
    width = len(grid.rows[top])
    below = grid.filled[at + 1 : at + width + 3]
    if not below or (len(grid.rows[below[0]]) > width + 1 and grid.text(below[0], width)):
        return None
    first = next(column for column in range(width) if grid.text(top, column) or column == width - 1)
    shared = {}
    for column in range(max(first - 1, 0), min(first + 2, width - 1)):
        below = grid.filled[(start := at + 1 + _extra_headers(grid, at, column)) : start + width + 2]
        corner, label = grid.text(top, column), grid.text(below[0], column)
        numbers_follow = any(is_entry(grid.text(below[0], column + step)) for step in range(1, min(width - column, 4)))
        # In a table of times by job and machine, a gap looks like a corner, but a name stands left of each row.
        names = {grid.text(row, column - 1) for row in (top, below[0])} - {""}
        is_gap = is_entry(corner) and len(names) == 2 and is_entry(grid.text(top, column + 1))
        if label and numbers_follow and not is_gap and grid.text(top, column + 1) and not _is_time(corner):
            across = [loose(text) for text in grid.texts(top)[column + 1 :] if text]
            down = {loose(text) for row in below[: len(across) + 2] if (text := grid.text(row, column))}
            if 2 * (count := len(down.intersection(across))) >= min(len(across), len(down)):
                shared[column] = count
    return max(shared, key=shared.__getitem__, default=None)


def _extra_headers(grid: Grid, at: int, column: int) -> int:
    """How many rows below the labels describe them, as a row of item numbers or of groups does.

    They have none of the labels, and hold text or are set off from the times by an empty row.
    """
    top, rows = grid.filled[at], grid.filled[at + 1 : at + 2 + _MAX_EXTRA_HEADERS]
    labels = grid.texts(top, column + 50)[column + 1 :]
    first = next((count for count, row in enumerate(rows) if grid.text(row, column) in labels), 0)
    names = [grid.text(row, column) for row in rows[:first]]
    if not first or len(labels) < 2 or not all(names) or set(names) & set(grid.texts(top)):
        return 0
    if rows[first] > rows[first - 1] + 1 and not any(is_word(name, words.START, words.IDLE) for name in names):
        return first if rows[first - 1] == top + first and not any(map(_is_time, names)) else 0
    texts = [[grid.text(row, column + step) for step in (1, 2)] for row in rows[:first]]
    is_header = [loose(cells[0]) != loose(labels[0]) and not any(map(is_entry, cells)) for cells in texts]
    is_title = any(labels[0] in grid.texts(row, column + 50) for row in rows[:first])
    return 0 if is_title else max((count + 1 for count, own in enumerate(is_header) if own), default=0)


def _area(grid: Grid, at: int, label_column: int, titles: list[str]) -> MatrixArea:
    top = grid.filled[at]
    header = grid.texts(top)
    labels = header[label_column + 1 :]
    known = {loose(label) for label in labels}
    rows: list[int] = []
    for position in range(at + 1 + _extra_headers(grid, at, label_column), len(grid.filled)):
        row = grid.filled[position]
        label, width = grid.text(row, label_column), len(grid.rows[row])
        if len(label) < 20 and is_word(label, words.TOTALS):
            break
        if loose(label) not in known or not label:
            texts = [loose(text) for text in grid.texts(row)[label_column + 1 :]]
            repeats = len(set(texts)) == len(texts) and set(texts) <= known
            is_header = (repeats and width > label_column + 2) or not is_entry(grid.text(row, label_column + 1))
            if not label or width <= label_column + 1 or is_header or is_word(label, words.REMARKS):
                break
        if width > len(header) and _is_time(grid.text(row, len(header))):
            message = f"{grid.where(row, len(header))}: the row has more cells than there are labels above."
            raise refuse("extra-cell", Location(grid.name, row=row + 1), message)
        rows.append(row)
    if not rows:
        raise _fault(grid, top, "this looks like the head of a matrix, but no times follow.")
    row_labels = [grid.text(row, label_column) for row in rows]
    while labels[-1] not in row_labels and len(labels) > 1 and is_word(labels[-1], words.TOTALS, words.REMARKS):
        labels.pop()
    if "" in labels:  # what follows an empty column is something else
        del labels[labels.index("") :]
    beside = next((text for row in (top, *rows) if (text := grid.text(row, label_column - 1))), "")
    columns = range(label_column + 1, label_column + 1 + len(labels))
    return MatrixArea(rows, columns, row_labels, labels, titles, header[label_column], beside, top=top)


def by_machine(grid: Grid, area: MatrixArea) -> Iterator[MatrixArea]:
    """Split a matrix that has a machine column left of its labels. An empty cell there repeats the one above."""
    column = area.columns[0] - 2
    scopes: dict[str, list[int]] = {}
    scope = ""
    for row in area.rows:
        scope = grid.text(row, column) or scope
        scopes.setdefault(scope, []).append(row)
    for scope, rows in scopes.items():
        yield area._replace(rows=rows, row_labels=[grid.text(row, column + 1) for row in rows], scope=scope, beside="")


def _fault(grid: Grid, row: int, cause: str) -> InputError:
    return refuse("unknown-layout", Location(grid.name, row=row + 1), f"{grid.name}, row {row + 1}: {cause}")
