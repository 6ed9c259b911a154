"""XLSX workbooks.

Calamine reads the values. It allocates a sheet's whole rectangle, and shows errors and formulas that
were never calculated as empty cells, so each sheet's XML is looked over first.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from pmsched.formats.tables.cells.grid import MAX_FILE_BYTES, Cell, Grid, as_cell, trimmed
from pmsched.formats.tables.messages import check_limit, quote
from pmsched.problem import InputError

MAX_SHEETS = 1_100
MAX_EMPTY_CELLS = 5_000_000  # inside the rectangles that the sheets' values span
UNCALCULATED = "#UNCALCULATED"

_CELL = rb"<(?:\w+:)?c\s"
_PLACE = rb"""[^>]*?\br=["']([A-Za-z]+)(\d+)["']"""
_FILLED = re.compile(_CELL + _PLACE + rb"[^>]*(?<!/)>(?!</)")
_ERROR = re.compile(_CELL + rb"""(?=[^>]*\bt=["']e["'])""" + _PLACE + rb"[^#]{0,9000}?(#[^<]*)<")
_FORMULA = re.compile(
    _CELL + _PLACE + rb"([^>]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def read_workbook(name: str, data: bytes) -> list[Grid]:
    try:
        return list(_grids(name, data))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any of a dozen errors, and Rust's panics are no Exception
        raise InputError(f"{name} is damaged, or not an XLSX workbook: {quote(str(error))}.") from None


def _grids(name: str, data: bytes) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_limit(name, "bytes when unpacked", sum(part.file_size for part in archive.infolist()), MAX_FILE_BYTES)
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{name} is not an XLSX workbook. Save it as XLSX or CSV.")
        if damaged := archive.testzip():  # also shows that no part is larger than it claims
            raise InputError(f"{name} is damaged, in its part {quote(damaged)}.")
        parts = _sheet_parts(archive)
        check_limit(name, "sheets", len(parts), MAX_SHEETS)
        stale = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        room = MAX_EMPTY_CELLS
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                place, xml = f"{name}, sheet {quote(sheet.name)}", archive.read(parts[sheet.name])
                room -= _empty_cells(place, xml, room)
                rows = _rows(book.get_sheet_by_name(sheet.name), _faults(xml, stale))
                hides_rows = re.search(rb"""<(?:\w+:)?row\s[^>]*hidden=["'][1t]""", xml)
                hidden = sheet.visible != SheetVisibleEnum.Visible
                remarks = ["a hidden sheet"] * hidden + ["hidden rows included"] * bool(hides_rows)
                yield Grid(place, rows, sheet.name, hidden, remarks=remarks)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        sheet.get("name", ""): posixpath.normpath(targets[value])
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value
    }


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _empty_cells(place: str, xml: bytes, room: int) -> int:
    """How many cells up to the last value are empty. A stray value far away would make them billions."""
    count, rows, columns = 0, set(), set()
    for cell in _FILLED.finditer(xml):
        count += 1
        columns.add(cell[1])
        rows.add(cell[2])
    if not count:
        return 0
    last_row, last_column = max(map(int, rows)), max(columns, key=_column)
    empty = last_row * (_column(last_column) + 1) - 3 * count  # a matrix may well be two thirds empty
    if empty > room:
        raise InputError(
            f"{place} has values as far away as row {last_row} and column {last_column.decode()}, which is over the "
            f"limit of {MAX_EMPTY_CELLS:,} empty cells. Delete the stray cells, or copy the table to a new sheet."
        )
    return max(empty, 0)


def _faults(xml: bytes, stale: bool) -> dict[tuple[int, int], str]:
    """The cells that hold an error, or a formula with no result."""
    marks = _ERROR.findall(xml) if re.search(rb"""t=["']e["']""", xml) else []
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f[ >]", xml) else []
    # Programs that write formulas without calculating them store nothing or 0, and ask for a calculation on opening.
    placeholders = stale and all(value in (b"", b"0") for *_, value in formulas)
    for letters, row, attributes, value in formulas:
        if placeholders or not (value or b"str" in attributes):
            marks.append((letters, row, UNCALCULATED.encode()))
    return {(int(row) - 1, _column(letters)): mark.decode() for letters, row, mark in marks}


def _rows(sheet: Any, faults: dict[tuple[int, int], str]) -> list[tuple[Cell, ...]]:
    rows = [list(map(as_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), mark in faults.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = mark
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):  # one value that stands for several rows
            for cells in rows[top + 1 : bottom + 1]:
                cells[left : left + 1] = [rows[top][left]]
    return [trimmed(cells) for cells in rows]
