"""What a worksheet's XML says and Calamine does not: errors, formulas without a result, and each cell's style."""

import re
from collections.abc import Collection, Iterator

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Place, column_letters

MAX_EMPTY_CELLS = 5_000_000  # inside the rectangles that the sheets' values span
UNCALCULATED = "#UNCALCULATED"

# These are compiled at their first use, since most workbooks need few of them.
_CELL = rb"<(?:\w+:)?c\s"
_PLACE = rb"""[^>]*?\br=["']([A-Za-z]+)(\d+)["']"""
_FILLED = _CELL + _PLACE + rb"[^>]*(?<!/)>(?!</)"
_ITS_FORMULA = rb"\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>)"
_ITS_VALUE = rb"\s*<(?:\w+:)?v(?:\s[^>]*)?(?<!/)>([^<]*)"
_CONTENT = rb"[^>]*>(?:%b)?(?:%b)?" % (_ITS_FORMULA, _ITS_VALUE)
_ERROR = _CELL + rb"""(?=[^>]*\bt=["']e["'])""" + _PLACE + _CONTENT
_FORMULA = _CELL + _PLACE + rb"([^>]*)>%b(?:%b)?" % (_ITS_FORMULA, _ITS_VALUE)
# Such as 15*2, with the result 0.
_FALSE_ZERO = rb"[:<]f\b[^>]*>(?:[1-9]\d*+(?:\.\d++)?[*/+]?)++</(?:\w+:)?f>\s*<(?:\w+:)?v>0<"
_ROW_OR_CELL = rb"<((?:\w+:)?(?:row|c))(?=[\s/>])([^>]*)"
_ROW_END = rb"</(\w+:)?row>"
_UNPLACED = rb"<(?:\w+:)?c(?:>|\s(?!r=)(?![^>]*\sr=))"


def with_places(xml: bytes) -> bytes:
    """The sheet with a reference on every cell. One that has none follows the cell before it."""
    is_usual = 0 < xml.count(b"<c r=") == xml.count(b"<c ") and b"<c>" not in xml
    if is_usual or not re.search(_UNPLACED, xml):
        return xml
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb"""\sr=["']([A-Za-z]*)(\d+)""", tag[2])
        if tag[1].endswith(b"row"):
            row, column = int(given[2]) - 1 if given else row + 1, -1
            return tag[0]
        column = _column(given[1]) if given else column + 1
        return tag[0] if given else b'<%b r="%b%d"%b' % (tag[1], column_letters(column).encode(), row + 1, tag[2])

    return re.sub(_ROW_OR_CELL, placed, xml)


def first_rows(xml: bytes, count: int) -> bytes:
    """The sheet without what follows its first `count` rows."""
    for number, end in enumerate(re.finditer(_ROW_END, xml), 1):
        if number == count:
            return xml[: end.end()] + b"</%bsheetData></%bworksheet>" % ((end[1] or b"",) * 2)
    return xml


def styled_cells(xml: bytes, styles: Collection[int]) -> Iterator[tuple[Place, int, bytes]]:
    """The place, the style and the stored value of each cell that has one of these styles."""
    if styles:
        wanted = rb"""(?=[^>]*\bs=["'](%b)["'])""" % "|".join(map(str, styles)).encode()
        for style, letters, row, stored in re.findall(_CELL + wanted + _PLACE + _CONTENT, xml):
            yield (int(row) - 1, _column(letters)), int(style), stored


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def empty_cells(place: str, xml: bytes, room: int) -> int:
    """How many cells up to the last value are empty. A stray value far away would make them billions."""
    count, rows, columns = 0, set(), set()
    for cell in re.finditer(_FILLED, xml):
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


def faults(xml: bytes, stale: bool) -> tuple[dict[Place, str], Place | None]:
    """The cells that hold an error or a formula with no result; and the first formula, if all of them store 0."""
    marks = re.findall(_ERROR, xml) if b't="e"' in xml or b"t='e'" in xml else []
    formulas = re.findall(_FORMULA, xml) if b"<f" in xml or b":f" in xml else []
    # Programs that write formulas without calculating them store nothing or 0, and ask for a calculation on opening.
    all_zero = bool(formulas) and all(value == b"0" for *_, value in formulas)
    stale = stale or (bool(formulas) and bool(re.search(_FALSE_ZERO, xml)))
    for letters, row, attributes, value in formulas:
        if (stale and value in (b"", b"0")) or not (value or b"str" in attributes):
            marks.append((letters, row, UNCALCULATED.encode()))
    first = (int(formulas[0][1]) - 1, _column(formulas[0][0])) if all_zero and not stale else None
    return {(int(row) - 1, _column(letters)): mark.decode() for letters, row, mark in marks if mark}, first
