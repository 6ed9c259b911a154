"""Reading the numbers of a matrix, at the speed of NumPy's parser where they are plain."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, repeat

import numpy as np

from pmsched.problem.limits import MAX_TIME, MIN_TIME
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.cells.grid import Cell, Grid, WideRow
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.mapping import TableMapping
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import MatrixArea
from pmsched.tables.units import Floats
from pmsched.tables.values.numbers import Decoder

_GAP = 2**62  # stands in for the mark on the diagonal while a row is parsed
_DIAGONAL_MARKS = ("-1", "M")  # models write them where a job would follow itself; elsewhere they are refused


def read_matrix(
    grid: Grid, area: MatrixArea, mapping: TableMapping, options: TableOptions, findings: Findings
) -> SetupTable:
    numbered = [str(number) for number in range(len(area.rows))]
    froms, tos = area.row_labels or numbered, area.column_labels or numbered
    for side, labels in (("rows", froms), ("columns", tos)):
        if (most := Counter(labels).most_common(1)[0])[1] > 1:
            message = f"{grid.name}: two {side} of the matrix from row {area.rows[0] + 1} on are {quote(most[0])}."
            raise refuse("name-twice", grid, message)
    decoder = Decoder(grid, _cells(grid, area), options, "setup", mapping.unit, mapping.decimal)
    values = np.empty((len(area.rows), len(area.columns)))
    diagonal = grid.text(area.rows[0], area.columns[tos.index(froms[0])]) if froms[0] in tos else "0"
    gap = diagonal if diagonal in ("", "-", "x", "X") else None
    if diagonal in _DIAGONAL_MARKS:
        grid = _without_diagonal(grid, area, dict(zip(tos, area.columns, strict=True)), froms, diagonal)
        decoder = Decoder(grid, _cells(grid, area), options, "setup", mapping.unit, mapping.decimal)
    for target, row, label in zip(values, area.rows, froms, strict=True):
        _read_row(grid, row, area.columns, decoder, target, label, gap)
    _clear_crossed_diagonal(values, froms, tos)
    times = decoder.times(values, _cells(grid, area), grid.name)
    table = SetupTable(grid, mapping, froms, tos, times, area.scope, bool(area.row_labels))
    if mapping.earlier == "rows":
        return replace(table, rows=area.rows, columns=area.columns)
    findings.note("turned", grid, f"In {grid.name} the columns are the earlier job and the rows the later one.")
    return replace(table, froms=tos, tos=froms, times=times[np.ix_(range(len(tos)), range(len(froms)))[::-1]])


def _without_diagonal(grid: Grid, area: MatrixArea, column_of: dict[str, int], froms: Sequence[str], mark: str) -> Grid:
    rows = list(grid.rows)
    for row, label in zip(area.rows, froms, strict=True):
        if (at := column_of.get(label)) is not None and grid.text(row, at) == mark:
            cells = tuple(rows[row])
            rows[row] = (*cells[:at], "-", *cells[at + 1 :])
    return replace(grid, rows=rows)


def _cells(grid: Grid, area: MatrixArea) -> Iterator[Cell]:
    for row in area.rows:
        yield from islice(chain(grid.rows[row], repeat("")), area.columns.start, area.columns.stop)


def _read_row(
    grid: Grid, row: int, columns: range, decoder: Decoder, target: Floats, label: str, gap: str | None
) -> None:
    cells = grid.rows[row]
    target[max(len(cells) - columns.start, 0) :] = np.nan
    if isinstance(cells, WideRow):
        fits = columns.start <= len(cells.head) and len(cells) <= columns.stop
        if fits and (plain := _plain_numbers(cells, decoder, gap)) is not None:
            target[len(cells.head) - columns.start :][: len(plain)] = plain
            cells = cells.head
        else:
            cells = tuple(cells.split())
    part = cells[columns.start : columns.stop]
    target[: len(part)] = decoder.read(
        part, lambda at: f"{grid.where(row, columns[at])}, the setup after {quote(label)}"
    )


def _plain_numbers(row: WideRow, decoder: Decoder, gap: str | None) -> Floats | None:
    """The row's tail if it holds only ordinary numbers and `gap`; anything else is for the decoder to judge."""
    text, separator = row.tail, row.separator
    marks = [mark for mark in ".," if mark != separator and mark in text]
    if len(marks) > 1 or (marks and decoder.mark != marks[0]):
        return None
    if marks == [","]:
        text = text.replace(",", ".")
    if gap is not None:
        text = text.replace(f"{separator}{gap}{separator}", f"{separator}{_GAP}{separator}")
    try:
        numbers = np.loadtxt([text], np.float64 if marks else np.int64, delimiter=separator, comments=None, ndmin=1)
    except ValueError:
        return None
    values: Floats = numbers.astype(np.float64, copy=False)
    unusual = (values > MAX_TIME) | ((values < MIN_TIME) & (values != 0))
    if unusual.any():
        if gap is None or (values[unusual] != _GAP).any():
            return None
        values[unusual] = decoder[gap]
    return values


def _clear_crossed_diagonal(values: Floats, froms: Sequence[str], tos: Sequence[str]) -> None:
    """A diagonal that is crossed out from end to end means "no changeover", not "forbidden"."""
    position = {label: at for at, label in enumerate(tos)}
    rows = [at for at, label in enumerate(froms) if label in position]
    columns = [position[froms[at]] for at in rows]
    if np.isinf(values[rows, columns]).all():
        values[rows, columns] = 0
