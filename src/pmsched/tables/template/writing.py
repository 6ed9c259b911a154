"""Sheets of columns as an XLSX file."""

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from pmsched.formats.cells import write_cell

Value = str | float | dt.datetime | dt.date | dt.time | None

NOTES_SHEET = "Notes"
_NOTES_WIDTH = 120
_MOST_COMMENTS = 60  # on one sheet; a wide matrix says the same in every column
_NUMBER_FORMATS = {str: "@", float: "General", dt.datetime: "yyyy-mm-dd hh:mm", dt.date: "yyyy-mm-dd", dt.time: "hh:mm"}


class SheetColumn(NamedTuple):
    header: str
    note: str
    values: Sequence[Value]


Sheets = dict[str, list[SheetColumn]]


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a time such as 1/3 h may need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def as_xlsx(sheets: Sheets, remarks: Sequence[str]) -> bytes:
    """Each column's note is a comment on its header. A last sheet has the `remarks`, and the notes again."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        styles = {
            kind: workbook.add_format({"num_format": code, "align": "left"}) for kind, code in _NUMBER_FORMATS.items()
        }
        bold = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": "@"})
        for name, columns in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            for at, column in enumerate(columns):
                _write_column(sheet, at, column, styles, bold)
        _write_notes(workbook, sheets, remarks)
    return content.getvalue()


def _write_column(sheet: Any, at: int, column: SheetColumn, styles: dict[type, Any], bold: Any) -> None:
    write_cell(sheet, 0, at, column.header, bold)
    if at < _MOST_COMMENTS:
        sheet.write_comment(0, at, column.note, {"x_scale": 2.4, "y_scale": 1.4})
    for row, value in enumerate(column.values, start=1):
        if isinstance(value, str):
            write_cell(sheet, row, at, value)
        elif isinstance(value, dt.date | dt.time):
            write_cell(sheet, row, at, value, styles[type(value)])
        elif value is not None:
            sheet.write_number(row, at, _Exact(value))
    # A column of names is formatted as text to its end, so that a 007 typed into it stays so.
    holds_names = all(isinstance(value, str | None) for value in column.values) and "(" not in column.header
    width = max(len(column.header), *map(_width, column.values[:200]))
    sheet.set_column(at, at, min(width + 3, 50), styles[str if holds_names and any(column.values) else float])


def _width(value: Value) -> int:
    return len(value) if isinstance(value, str) else 16 if isinstance(value, dt.datetime) else 10


def _write_notes(workbook: Any, sheets: Sheets, remarks: Sequence[str]) -> None:
    sheet = workbook.add_worksheet(NOTES_SHEET)
    sheet.set_column(0, 0, _NOTES_WIDTH, workbook.add_format({"text_wrap": True, "valign": "top"}))
    lines = list(remarks)
    for name, columns in sheets.items():
        firsts = {column.note: column.header for column in reversed(columns)}
        lines += ["", *(f"{name}, column {firsts[note]}: {note}" for note in dict.fromkeys(c.note for c in columns))]
    for row, line in enumerate(lines):
        sheet.write_string(row, 0, line[:2000])
        sheet.set_row(row, 15 * (1 + len(line) // _NOTES_WIDTH))
    sheet.fit_to_pages(1, 0)
