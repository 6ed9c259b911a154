"""A table with a row for each thing: its columns' names, and its rows without totals and remarks."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from pmsched.tables.cells.grid import Cell, Grid, Place, as_text, column_letters, trimmed
from pmsched.tables.issues import Location, refuse
from pmsched.tables.structure.side_blocks import without_side_blocks
from pmsched.tables.values import words
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.text import is_word

TITLE_ROWS = 40  # filled rows among which a header is looked for
HEADERS = ("one row", "with units", "two rows", "none")
_TOTAL_BEGINNINGS = frozenset(word[:2] for word in words.TOTALS.split())
_RULINGS = frozenset(("----", "====", "____"))  # the lines of a report that was printed to a file
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


class TableArea(NamedTuple):
    """`above` are the rows of its titles, `skipped` its totals and remarks, and `stray` the cells beside it."""

    columns: Sequence[Column]
    rows: Sequence[int]
    above: Sequence[int] = ()
    skipped: Sequence[int] = ()
    stray: Sequence[Place] = ()


def area_below(
    grid: Grid, top: int, header: str, count_known: Callable[[list[str]], int], keeps_known: bool = False
) -> TableArea:
    """The table whose `header` begins in the row `top`. `count_known` tells its own headers from those beside it."""
    # Inspecting and building ask for the same table, and its rows are gone through only once.
    found: dict[tuple[int, str], TableArea] = grid.once("areas", dict)
    if (top, header) in found:
        return found[top, header]
    # Totals and remarks are no measure of how long the table is, nor of where it ends on the right.
    remarks = _remark_rows(grid, top, grid.filled_below(top))
    bare = grid
    if remarks:
        bare = replace(grid, rows=[() if row in remarks else cells for row, cells in enumerate(grid.rows)])
    own, stray = without_side_blocks(bare, top, count_known, keeps_known)
    body = own.filled_below(top)
    second = body.pop(0) if header != "one row" and body else None
    if stray:
        remarks |= _remark_rows(own, top, body)
    rows = [row for row in body if row not in remarks] if remarks else body
    headers = header_texts(own, top, second, header)
    whole = header_texts(grid, top, second, header)
    # In a table that is known, a column with no header may have moved to the end.
    may_be_longer = keeps_known and (grid.is_open_ended or not grid.separator) and len(whole) == len(headers)
    if may_be_longer and rows and all(len(own.rows[row]) == len(headers) + 1 for row in rows):
        headers, whole = [*headers, ""], [*whole, ""]
    names = column_names(whole)
    columns = [
        Column(grid, at, Header(text), rows, name=names[at])
        for at, text in enumerate(headers)
        if text or own is bare or any(own.cell(row, at) != "" for row in rows)
    ]
    above = [row for row in grid.filled[:TITLE_ROWS] if row < top]
    area = TableArea(columns, rows, above, sorted(remarks), sorted(stray + _beyond_header(own, len(headers), rows)))
    return area if stray else found.setdefault((top, header), area)


def area_without_header(grid: Grid) -> TableArea:
    columns = [Column(grid, at, Header(""), grid.filled, name=f"#{at + 1}") for at in range(grid.width)]
    return TableArea(columns, grid.filled)


def header_texts(grid: Grid, top: int, second: int | None, header: str) -> list[str]:
    """Each column's header. A `second` row adds its units, or the parts of a header that spans several columns."""
    upper = grid.texts(top)
    if second is None or header == "one row":
        return upper
    lower = grid.texts(second)
    if header == "with units":
        return [f"{name} {lower[at]}".strip() if at < len(lower) else name for at, name in enumerate(upper)]
    names, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        names.append(f"{spanning} {below}".strip() if below and below != above else above)
    return names


def column_names(headers: Sequence[str]) -> list[str]:
    """How a mapping calls the columns: by their headers, numbered where they share one or have none."""
    counts, seen = Counter(headers), Counter[str]()
    names = []
    for text in headers:
        seen[text] += 1
        names.append(text if text and counts[text] == 1 else f"{text} #{seen[text]}".strip())
    return names


class _TurnedGrid(Grid):
    def where(self, row: int, column: int) -> str:
        return f"{self.name}, column {column_letters(row)}, cell {column_letters(row)}{column + 1}"


def turned(grid: Grid) -> Grid:
    """A table that lies on its side, with its columns as rows. Messages still name the cells as they lie."""
    rows = [trimmed(cells) for cells in itertools.zip_longest(*grid.rows, fillvalue="")]
    shown = {(column, row): unit for (row, column), unit in grid.shown_units.items()}
    return _TurnedGrid(grid.name, rows, grid.sheet, grid.hidden, grid.separator, grid.remarks, shown)


def _remark_rows(grid: Grid, top: int, body: list[int]) -> set[int]:
    """Totals, rulings, repeated headers, footnotes. A lone name is none of them: it may be a job without its time."""
    header = tuple(grid.rows[top])
    several = sum(cell != "" for cell in header) > 1
    firsts = set(grid.column(0, body))
    telling = {first for first in firsts if first in ("", header[0]) or _may_begin_remark(as_text(first))}
    skipped = set()
    for row in [row for row in body if len(cells := grid.rows[row]) == 1 or cells[0] in telling]:
        first, *others = (cell for cell in grid.rows[row] if cell != "")
        is_ruling = type(first) is str and first[:4] in _RULINGS and not grid.line(row).strip("-=_+| ")
        if is_ruling or grid.rows[row] == header or (_is_total(as_text(first)) and _is_sum(grid.texts(row), header)):
            skipped.add(row)
        elif not others:
            text, apart = as_text(first), not grid.rows[row - 1]
            prose = len(text.split()) > (2 if apart else 4) or (apart and ":" in text)
            if (re.match(r"[*#†]|//|\w+: ", text) if several else re.match(r"[*†]|\w+: |# ", text)) or (
                prose and (several or apart)
            ):
                skipped.add(row)
    return skipped


def _may_begin_remark(text: str) -> bool:
    return text[:4] in _RULINGS or _is_total(text)


def _is_total(text: str) -> bool:
    if text[:2].isalnum() and text[:2].lower() not in _TOTAL_BEGINNINGS:  # spares most names the look-up
        return False
    return len(text) < 40 and (is_word(text, words.TOTALS) or is_word(text.split()[0], words.TOTALS))


def _is_sum(texts: list[str], header: tuple[Cell, ...]) -> bool:
    """A total has only numbers beside its word, which sets it apart from an order for the customer Total."""
    named = [text for text in texts if text and not text[0].isdigit() and text[0] not in "#-"]
    gaps = len([text for text in texts if text]) < len([cell for cell in header if cell != ""])
    return len(named) == 1 and (gaps or is_word(named[0], words.TOTALS, "totalgeral totalgeneral totalhours totaltime"))


def _beyond_header(grid: Grid, width: int, rows: Sequence[int]) -> list[Place]:
    """The cells right of the header. In a text file, a number there is most often half of one such as 2,5."""
    rows = [row for row in rows if len(grid.rows[row]) > width] if grid.width > width else []
    for row in rows if grid.separator else ():
        if _NUMBER.fullmatch(grid.text(row, width) or "x"):
            raise refuse(
                "extra-cell",
                Location(grid.name, row=row + 1),
                f"{grid.where(row, width)}: the row has more cells than the header. If a name or a number holds "
                f"{grid.separator!r}, put it in quotation marks; if this is a column, give it a header.",
            )
    return [(row, at) for row in rows for at in range(width, len(grid.rows[row])) if grid.cell(row, at) != ""]
