"""XLSX workbooks, as a spreadsheet displays them.

Calamine reads the values. It allocates a sheet's whole rectangle, shows errors and formulas that were never
calculated as empty cells, and drops number formats, so each sheet's XML is looked over too.
"""

import datetime as dt
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from pmsched.problem import InputError
from pmsched.tables.cells import sheet_xml
from pmsched.tables.cells.grid import (
    MAX_FILE_BYTES,
    PREVIEW_ROWS,
    Cell,
    EarlyDate,
    Grid,
    Place,
    Preview,
    as_cell,
    column_letters,
    trimmed,
)
from pmsched.tables.cells.merged import spread_merged
from pmsched.tables.cells.number_formats import NumberFormat, telling_formats
from pmsched.tables.messages import RECALCULATE, check_limit, quote

MAX_SHEETS = 1_100


def read_workbook(name: str, data: bytes, preview: Preview | None = None) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_limit(name, "bytes when unpacked", sum(part.file_size for part in archive.infolist()), MAX_FILE_BYTES)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{name} is not an XLSX workbook. Save it as XLSX or CSV.")
            # Reading a part checks it, and shows that it is no larger than it claims.
            parts = {part.filename: archive.read(part) for part in archive.infolist()}
        sheets = _sheet_parts(parts)
        check_limit(name, "sheets", len(sheets), MAX_SHEETS)
        if preview and any(parts.get(part, b"").count(b"row>") > 2 * PREVIEW_ROWS for part in sheets.values()):
            heads = parts | {part: sheet_xml.first_rows(parts.get(part, b""), PREVIEW_ROWS) for part in sheets.values()}
            preview(list(_grids(name, _packed(heads), heads, sheets)))
        return list(_grids(name, data, parts, sheets))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any of a dozen errors, and Rust's panics are no Exception
        raise InputError(f"{name} is damaged, or not an XLSX workbook: {quote(str(error))}.") from None


def _grids(name: str, data: bytes, parts: dict[str, bytes], sheets: dict[str, str]) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    stale = bool(re.search(rb"""fullCalcOnLoad=["'][1t]""", parts["xl/workbook.xml"]))
    formats = telling_formats(parts.get("xl/styles.xml"))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    room = sheet_xml.MAX_EMPTY_CELLS
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            place, xml = f"{name}, sheet {quote(sheet.name)}", sheet_xml.with_places(parts[sheets[sheet.name]])
            room -= sheet_xml.empty_cells(place, xml, room)
            styled = [(cell, formats[style], stored) for cell, style, stored in sheet_xml.styled_cells(xml, formats)]
            faults, zero = sheet_xml.faults(xml, stale)
            rows = _rows(book.get_sheet_by_name(sheet.name), styled, faults)
            # Excel calculates before it saves, and only it writes this part.
            doubts = [_zeros_doubt(place, zero)] if zero and "xl/calcChain.xml" not in parts else []
            hides_rows = re.search(rb"""<(?:\w+:)?row\s[^>]*hidden=["'][1t]""", xml) if b"hidden=" in xml else None
            hidden = sheet.visible != SheetVisibleEnum.Visible
            remarks = ["a hidden sheet"] * hidden + ["hidden rows included"] * bool(hides_rows)
            units = {cell: shown.measure for cell, shown, _ in styled if shown.measure}
            yield Grid(place, rows, sheet.name, hidden, remarks=remarks, shown_units=units, doubts=doubts)


def _zeros_doubt(sheet: str, first: Place) -> str:
    return (
        f"{sheet}: every formula, from cell {column_letters(first[1])}{first[0] + 1} on, has the result 0, as if it "
        f"was never calculated. {RECALCULATE} If 0 is right, paste the results as values."
    )


def _packed(parts: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, str]:
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        sheet.get("name", ""): posixpath.normpath(targets[value])
        for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value
    }


def _rows(
    sheet: Any, styled: list[tuple[Place, NumberFormat, bytes]], faults: dict[Place, str]
) -> list[tuple[Cell, ...]]:
    values = sheet.to_python(skip_empty_area=False)
    for (row, column), shown, stored in styled:
        if row < len(values) and column < len(values[row]):
            values[row][column] = shown.apply(values[row][column], stored)
    convert = lru_cache(maxsize=2**16, typed=True)(_cell)  # most texts and dates come many times
    rows = [[value if type(value) is float else convert(value) for value in row] for row in values]
    for (row, column), mark in faults.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = mark
    spread_merged(rows, sheet.merged_cell_ranges or ())
    return [trimmed(cells) for cells in rows]


def _cell(value: Any) -> Cell:
    if type(value) is dt.time:  # those that are shown as times are lengths by now, so this is shown as a date
        return EarlyDate(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    return as_cell(value)
