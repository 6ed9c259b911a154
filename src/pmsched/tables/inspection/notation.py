"""How a table writes its numbers and dates: which mark is decimal in 1.234, and which part is the day in 03/04/2027.

Either goes into the mapping only where the cells show it or need it. The rest stays open for next week's rows.
"""

import contextlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain, islice

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Cell, Cells, Grid, WideRow
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.issues import Findings, Fix, TableError
from pmsched.tables.messages import quote
from pmsched.tables.structure.matrix import MatrixArea
from pmsched.tables.values.clock import parse_plan_start
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.decimal_mark import AMBIGUOUS, SAMPLE, shown_marks
from pmsched.tables.values.numbers import CellError
from pmsched.tables.values.spelling import read_date

_TEXT_KINDS = ("name", "names", "mark", "unit", "hour")
_DOUBTFUL_MARK = re.compile(rf"(?<![\d.,]){AMBIGUOUS.pattern}(?![\d.,])")  # also beside a sign or a unit
_USUAL_MARK = {",": ".", " ": ".", ";": ","}  # by a file's separator, as spreadsheets pair them
_DAY_AND_MONTH = re.compile(r"(?!\d{4}).*?\d(?:/ ?\d|([-.]) ?\d\d?\1)")
_STATED_ORDER = {"dmy": r"(?<![-/.])\b(dd|tt|jj|gg)[-/.]mm\b", "mdy": r"(?<![-/.])\bmm[-/.]dd\b"}  # in a header


def propose_notation(plan: BuiltPlan) -> None:
    """Fill in what the mapping leaves open, in it and in the tables that were found by it."""
    start, given = None, plan.options
    with contextlib.suppress(TableError):  # building reports it
        start = parse_plan_start(given.plan_start, given.date_order) if given.plan_start else None
    found = plan.tables
    if not given.decimal:
        plan.tables = list(map(_with_decimals, plan.tables))
    if given.is_dated and not given.date_order:
        plan.tables = [_with_orders(table, start) for table in plan.tables]
    proposed = {id(old.mapping): new.mapping for old, new in zip(found, plan.tables, strict=True)}
    plan.mapping = replace(plan.mapping, tables=tuple(proposed.get(id(own), own) for own in plan.mapping.tables))


def doubt_decimals(plan: BuiltPlan, findings: Findings) -> None:
    """A saved mark, or the separator's, is wrong by a factor of 1,000 if the file has the other."""
    for table in plan.tables:
        grid, given = table.grid, plan.options.decimal
        parts = [(_marked_texts(own.cells), mark) for own in _numbers(table) if (mark := given or own.mapped.decimal)]
        if table.matrix and (mark := given or table.mapping.decimal):
            parts = [(_marked_texts(_matrix_sample(grid, table.matrix)), mark)]
        anywhere = set(shown_marks(text for texts, _ in parts for text in texts))
        for texts, mark in parts:
            if text := next(filter(_DOUBTFUL_MARK.search, texts), None):
                shown = set(shown_marks(texts)) or anywhere or {given or _decimal_mark(texts, grid) or mark}
                if mark not in shown:
                    message = f"{quote(text)} is read with the decimal mark '{mark}', but {grid.name} suggests another."
                    fixes = Fix("take the other", decimal=shown.pop()), Fix("confirm it", decimal=mark)
                    findings.warn("two-meanings", grid, message, *fixes)


def with_decimal(column: Column) -> Column:
    """The column with its decimal mark, if its cells show or need one."""
    mark = column.mapped.decimal or _decimal_mark(column.cells, column.grid)
    return column.understood(mapped=replace(column.mapped, decimal=mark))


def with_date_orders(columns: Sequence[Column], start: datetime | None = None) -> list[Column]:
    """The columns of one table, each with the order that it shows. One in doubt takes its header's, or the others'."""
    signs = {column: column.mapped.date_order or _shown_order(column, start) for column in columns}
    found = []
    for column, order in signs.items():
        if order == "either":
            stated = {own for own, pattern in _STATED_ORDER.items() if re.search(pattern, column.label.lower())}
            fitting = stated or set(signs.values()) & set(_STATED_ORDER)
            order = fitting.pop() if len(fitting) == 1 else None
        found.append(column.understood(mapped=replace(column.mapped, date_order=order)))
    return found


def _with_decimals(table: MappedTable) -> MappedTable:
    if table.matrix:
        mark = table.mapping.decimal or _decimal_mark(_matrix_sample(table.grid, table.matrix), table.grid)
        return replace(table, mapping=replace(table.mapping, decimal=mark))
    return _with_columns(table, map(with_decimal, _numbers(table)))


def _numbers(table: MappedTable) -> list[Column]:
    return table.having(*(name for name, role in ROLES[table.mapping.holds].items() if role.kind not in _TEXT_KINDS))


def _marked_texts(cells: Iterable[Cell]) -> list[str]:
    return [cell.strip("R$€£ ") for cell in dict.fromkeys(cells) if isinstance(cell, str) and not cell.isdigit()]


def _with_orders(table: MappedTable, start: datetime | None) -> MappedTable:
    columns = table.having(*(name for name, role in ROLES[table.mapping.holds].items() if role.kind == "date"))
    if table.mapping.layout != "grid":
        return _with_columns(table, with_date_orders(columns, start))
    texts = [column.header.text for column in table.columns]
    headers = Column(table.grid, 0, Header(""), range(len(texts)), given=texts)
    headers, *columns = with_date_orders([headers, *columns], start)
    order = table.mapping.date_order or headers.mapped.date_order
    return _with_columns(replace(table, mapping=replace(table.mapping, date_order=order)), columns)


def _with_columns(table: MappedTable, columns: Iterable[Column]) -> MappedTable:
    """The table and its mapping, with these columns in place of those of their names."""
    new = {column.name: column for column in columns}
    mapping = replace(table.mapping, columns={**table.mapping.columns, **{name: new[name].mapped for name in new}})
    return replace(table, mapping=mapping, columns=[new.get(column.name, column) for column in table.columns])


def _decimal_mark(cells: Iterable[Cell], grid: Grid) -> str | None:
    """The first that a number shows. If none does, and one such as 1.234 needs it, the file's separator may tell."""
    texts = _marked_texts(cells)
    if shown := next(shown_marks(texts), None):
        return shown
    usual, doubtful = _USUAL_MARK.get(grid.separator or ""), set(_DOUBTFUL_MARK.findall("\n".join(texts)))
    if usual is None or not doubtful:
        return None
    others = (cell for cell in islice(chain.from_iterable(grid.rows), SAMPLE) if isinstance(cell, str))
    if doubtful == {usual} or set(shown_marks(others)) == {usual}:
        return usual
    # Decimals that end in 0 come from a fixed format, which would have given 950 its decimals too.
    is_padded = any(AMBIGUOUS.fullmatch(text) and text.endswith("00") for text in texts)
    return usual if is_padded and any(re.fullmatch(r"[1-9]\d\d", str(cell)) for cell in cells) else None


def _matrix_sample(grid: Grid, area: MatrixArea) -> list[Cell]:
    """The cells of its first rows, and of the first later one that has a point or a comma."""

    def has_mark(cells: Cells) -> bool:
        text = cells.tail if isinstance(cells, WideRow) else "".join(map(str, cells[area.columns.start :]))
        return any(mark in text for mark in ".," if not (isinstance(cells, WideRow) and mark == cells.separator))

    count = SAMPLE // len(area.columns) + 1
    later = (row for row in area.rows[count:] if grid.separator and has_mark(grid.rows[row]))
    rows = (grid.rows[row] for row in (*area.rows[:count], *islice(later, 1)))
    split = (cells.split() if isinstance(cells, WideRow) else cells for cells in rows)
    return [cell for cells in split for cell in cells[area.columns.start : area.columns.stop]]


def _shown_order(column: Column, start: datetime | None) -> str | None:
    """That of its first date which has only one. Else "either" if some date has two readings, or None."""
    order = None
    for text in filter(_DAY_AND_MONTH.match, column.values):
        with contextlib.suppress(CellError):  # building reports it
            date = read_date(text, start and start.date())
            if date and len(date.days) == 1:
                return next(iter(date.days))
            order = "either" if date and date.is_ambiguous else order
    return order
