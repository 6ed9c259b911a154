"""Laying out a table for paper: as wide as a page, with its title and headers on each, and no group cut needlessly."""

import functools
import math
from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import pairwise
from typing import Any, NamedTuple

from pmsched.formats.cells import MAX_TEXT, shortened, write_cell
from pmsched.formats.schedules.floor.values import Formatted, Shown
from pmsched.tables.cells.sources import FOR_PRINTING

_NOTICE_ROW, _TITLE_ROW = 0, 1
_LONGEST_TITLE, _MOST_LINES = 100, 12  # in characters; of a cell's text that are shown
_TITLE_HEIGHT, _HEADER_HEIGHT, _HEADING_HEIGHT, _LINE_HEIGHT, _ROW_PADDING = 30, 20, 22, 15, 4  # heights are in points
_CELL_PADDING = 19  # widths are in pixels, of 3/4 point
_SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN = 0.4, 0.45, 0.65  # inches
_A4, _PAPER = 9, (11.69, 8.27)  # Excel's number for that paper, and its size on its side


class RowStyle(Enum):
    """Each is also told by its words, for a printer without colours."""

    PLAIN, LATE, TIGHT, ASIDE, STOP = range(5)


_RUNNING_ON = (RowStyle.ASIDE, RowStyle.STOP)
_GRID = {"border": 1, "border_color": "#B0B0B0", "valign": "vcenter"}
_LOOKS: dict[RowStyle | str, dict[str, Any]] = {
    RowStyle.PLAIN: _GRID,
    RowStyle.LATE: _GRID | {"bg_color": "#FDE0DC", "font_color": "#9C0006"},
    RowStyle.TIGHT: _GRID | {"bg_color": "#FFF2CC"},
    RowStyle.ASIDE: _GRID | {"italic": True, "font_color": "#444444", "left": 0, "right": 0},
    RowStyle.STOP: _GRID | {"italic": True, "bg_color": "#E4E4E4", "left": 0, "right": 0},
    "heading": {"bold": True, "font_size": 12, "bg_color": "#D5E0EC", "top": 1, "valign": "vcenter"},
    "header": {"bold": True, "bottom": 2, "valign": "bottom"},
    "title": {"bold": True, "font_size": 20, "valign": "vcenter"},
    "remark": {"valign": "top"},
    "notice": {"font_size": 9, "font_color": "#777777"},
}


class PageColumn(NamedTuple):
    """It is as wide as its cells, from `least` to `most` pixels; longer text wraps."""

    header: str
    least: int = 0
    most: int = 260
    align: str = "left"
    is_bold: bool = False


class PageRow(NamedTuple):
    """In a row that looks `ASIDE` or `STOP`, text runs on over the empty cells to its right."""

    cells: Sequence[Shown]
    look: RowStyle = RowStyle.PLAIN


class RowGroup(NamedTuple):
    heading: str | None
    rows: list[PageRow]


class Page(NamedTuple):
    """The `unprinted` columns come last, and are only for the screen."""

    title: str
    remarks: list[str]
    columns: list[PageColumn]
    groups: list[RowGroup]
    unprinted: int = 0
    is_upright: bool = False


class Printer:
    """Adds pages to a workbook, as sheets that share their styles."""

    def __init__(self, workbook: Any, footer: str) -> None:
        self.workbook = workbook
        self.footer = f"&L&A&C{footer}&RPage &P"  # &A is the sheet's name: as text, a & in it would be a command
        self._styles: dict[tuple[Any, ...], Any] = {}

    def add_sheet(self, name: str, page: Page) -> None:
        paper_width, paper_height = _PAPER[::-1] if page.is_upright else _PAPER
        paper = round((paper_width - 2 * _SIDE_MARGIN) * 96)
        sheet, widths = self.workbook.add_worksheet(name), _widths(page, paper)
        printed = len(widths) - page.unprinted
        for at, width in enumerate(widths):
            sheet.set_column_pixels(at, at, width)
        header_row, top_height = self._write_top(sheet, page, widths, printed)
        scale = min(1.0, paper / sum(widths[:printed]))
        room = 0.96 * (paper_height - _TOP_MARGIN - _BOTTOM_MARGIN) * 72 / scale - top_height  # printers differ

        row, breaks = header_row, []
        for row, (content, height, begins_page) in enumerate(_paginated(page, widths, room), start=header_row + 1):
            sheet.set_row(row, height)
            breaks += [row] * begins_page
            if isinstance(content, str):
                for at in range(printed):
                    self._write(sheet, row, at, None if at else content, "heading")
            else:
                wraps = content.look not in _RUNNING_ON
                for at, (cell, column) in enumerate(zip(content.cells, page.columns, strict=True)):
                    self._write(sheet, row, at, cell, content.look, column.align, wraps, wraps and column.is_bold)

        if not page.is_upright:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(_SIDE_MARGIN, _SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN)
        sheet.fit_to_pages(1, 0)
        sheet.print_area(_TITLE_ROW, 0, row, printed - 1)
        sheet.repeat_rows(_TITLE_ROW, header_row)
        sheet.set_h_pagebreaks(breaks)
        sheet.set_footer(self.footer)
        sheet.set_start_page(1)
        sheet.freeze_panes(header_row + 1, 0)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def _write_top(self, sheet: Any, page: Page, widths: list[int], printed: int) -> tuple[int, float]:
        """Returns the row of the headers, and the height of all that each page repeats."""
        self._write(sheet, _NOTICE_ROW, 0, FOR_PRINTING, "notice")
        self._write(sheet, _TITLE_ROW, 0, shortened(" ".join(page.title.split()), _LONGEST_TITLE), "title")
        for row, remark in enumerate(page.remarks, start=_TITLE_ROW + 1):
            self._write(sheet, row, 0, remark, "remark")
        header_row = _TITLE_ROW + len(page.remarks) + 1
        for at, column in enumerate(page.columns):
            self._write(sheet, header_row, at, column.header, "header", column.align, wraps=True)
        lines = max(
            _lines(column.header, width, True) for column, width in zip(page.columns[:printed], widths, strict=False)
        )
        heights = [_TITLE_HEIGHT, *[_LINE_HEIGHT + 1] * len(page.remarks), _HEADER_HEIGHT + (lines - 1) * _LINE_HEIGHT]
        for row, height in enumerate(heights, start=_TITLE_ROW):
            sheet.set_row(row, height)
        return header_row, sum(heights)

    def _write(
        self,
        sheet: Any,
        row: int,
        column: int,
        cell: Shown,
        look: RowStyle | str,
        align: str = "left",
        wraps: bool = False,
        is_bold: bool = False,
    ) -> None:
        value, code = cell[:2] if isinstance(cell, Formatted) else (cell and shortened(cell, MAX_TEXT), "General")
        if isinstance(value, str) and len(value) <= 255:  # Excel shows a longer one in this format as ####
            code = "@"
        key = (look, code, align, wraps and isinstance(value, str), is_bold)
        if key not in self._styles:
            own = {
                "num_format": code,
                "align": align,
                "indent": int(align != "center"),
                "text_wrap": key[3],
                "bold": is_bold,
            }
            self._styles[key] = self.workbook.add_format(own | _LOOKS[look])
        write_cell(sheet, row, column, value, self._styles[key])


def column_width(column: PageColumn, cells: Sequence[Shown]) -> int:
    """A header may wrap between its words. A number or a date cannot wrap, so it gets its room."""
    words = max((_pixels(word, True) for word in column.header.split()), default=0)
    texts = max((_pixels(cell, column.is_bold) for cell in cells if isinstance(cell, str)), default=0)
    numbers = max((_pixels(cell.sample, column.is_bold) for cell in cells if isinstance(cell, Formatted)), default=0)
    return _CELL_PADDING + max(column.least, min(column.most, max(words, texts)), min(numbers, 2 * column.most))


def _widths(page: Page, paper: int) -> list[int]:
    """The printed columns grow to the width of the `paper`, and until all text that does not wrap has its room."""
    rows = [row for group in page.groups for row in group.rows]
    in_columns = list(map(_in_columns, rows))
    widths = [column_width(column, [cells[at] for cells in in_columns]) for at, column in enumerate(page.columns)]

    def widen(first: int, end: int, needed: int) -> None:
        lacking = max(0, needed - sum(widths[first:end]))
        widths[first:end] = [width + lacking // (end - first) for width in widths[first:end]]

    for cells in (row.cells for row in rows if row.look in _RUNNING_ON):
        filled = [at for at, cell in enumerate(cells) if cell is not None]
        for at, end in pairwise([*filled, len(cells)]):
            if isinstance(text := cells[at], str):
                widen(at, end, _CELL_PADDING + _pixels(text, False))
    above = [*page.remarks, *(group.heading for group in page.groups if group.heading)]
    needed = max(
        [2 * _pixels(page.title[:_LONGEST_TITLE], True), *(round(1.1 * _pixels(text, True)) for text in above)]
    )
    widen(0, len(widths) - page.unprinted, min(max(needed, paper), 3 * paper // 2))
    return widths


def _in_columns(row: PageRow) -> Sequence[Shown]:
    """Without the text that runs on."""
    return [None if isinstance(cell, str) else cell for cell in row.cells] if row.look in _RUNNING_ON else row.cells


def _paginated(page: Page, widths: list[int], room: float) -> Iterator[tuple[PageRow | str, float, bool]]:
    """Each heading and row, its height, and whether it begins a page. A group that is cut has its heading again."""
    printed, used = page.columns[: len(widths) - page.unprinted], 0.0

    def height_of(row: PageRow) -> float:
        cells = zip(_in_columns(row), printed, widths, strict=False)
        lines = (_lines(cell, width, column.is_bold) for cell, column, width in cells if isinstance(cell, str))
        return _ROW_PADDING + _LINE_HEIGHT * max(lines, default=1)

    for heading, rows in page.groups:
        heights, above = list(map(height_of, rows)), _HEADING_HEIGHT * bool(heading)
        kept_together = above + (sum(heights) if above + sum(heights) <= room else sum(heights[:3]))
        if heading:
            begins_page = used > 0 and used + kept_together > room
            used = above + (0 if begins_page else used)
            yield heading, above, begins_page
        for row, height in zip(rows, heights, strict=True):
            begins_page = used > above and used + height > room
            used = height + (above if begins_page else used)
            if begins_page and heading:
                yield f"{heading} (continued)", above, True
            yield row, height, begins_page and not heading


@functools.lru_cache(maxsize=4096)
def _lines(text: str, width: int, is_bold: bool) -> int:
    """How many the text takes when it wraps between its words."""
    room, count = width - _CELL_PADDING, 0
    for paragraph in text[:2000].split("\n"):
        used, count = 0, count + 1
        for word in paragraph.split(" ") if _pixels(paragraph, is_bold) > room else ():
            size = _pixels(word, is_bold)
            if used and used + size > room:
                used, count = 0, count + 1
            extra = max(0, math.ceil(size / room) - 1)
            used, count = used + size - extra * room + _pixels(" ", is_bold), count + extra
    return min(count, _MOST_LINES)


@functools.lru_cache(maxsize=4096)
def _pixels(text: str, is_bold: bool) -> int:
    """In Calibri of 11 points. XlsxWriter takes any other letter than ASCII for 8 pixels; an ideograph has 15."""
    from xlsxwriter.utility import xl_pixel_width

    text = text[:2000]
    wide = 0 if text.isascii() else sum(letter >= "\u2e80" for letter in text)
    return round((int(xl_pixel_width(text)) + 7 * wide) * (1.08 if is_bold else 1.02))
