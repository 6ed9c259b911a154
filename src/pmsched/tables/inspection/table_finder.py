"""Finding a table in a grid: its header below any titles, and its rows without totals and remarks."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Cell, Grid, Place, as_text
from pmsched.tables.inspection.headers import parse_header, title_unit
from pmsched.tables.inspection.left_over import has_data
from pmsched.tables.inspection.table import Table, is_named
from pmsched.tables.inspection.words import Vocabulary
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.side_blocks import without_side_blocks
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import is_word, tokens

TITLE_ROWS = 40  # filled rows among which a header is looked for
_TOTAL_BEGINNINGS = frozenset(word[:2] for word in cell_words.TOTALS.split())
_RULINGS = frozenset(("----", "====", "____"))  # the lines of a report that was printed to a file
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


def find_table(grid: Grid, vocabulary: Vocabulary, options: TableOptions, top: int | None = None) -> Table | None:
    """The table under the row `top`, or else under the row that names most roles; None if no row names one."""
    if top is None and (top := find_header(grid, vocabulary, options)) is None:
        return None
    # Totals and remarks are no measure of how long the table is, nor of where it ends on the right.
    remarks = _remark_rows(grid, top, [row for row in grid.filled if row > top])
    bare = (
        replace(grid, rows=[() if row in remarks else cells for row, cells in enumerate(grid.rows)])
        if remarks
        else grid
    )
    own, stray = without_side_blocks(bare, top, lambda texts: len(roles_in(texts, vocabulary, options)))
    above = [row for row in grid.filled[:TITLE_ROWS] if row < top]
    body = [row for row in own.filled if row > top]
    names = own.texts(top)
    if body and _is_unit_row(own.texts(body[0])):
        units = own.texts(body.pop(0))
        names = [f"{name} {units[at]}".strip() if at < len(units) else name for at, name in enumerate(names)]
    elif body and _is_second_header(names, own.texts(body[0])):
        names = _two_rows_as_one(names, own.texts(body.pop(0)))
    if stray:
        remarks |= _remark_rows(own, top, body)
    rows = [row for row in body if row not in remarks] if remarks else body
    stray += _beyond_header(own, len(names), rows)
    stray += [(row, at) for row in above if has_data(grid, row) for at, text in enumerate(grid.texts(row, 50)) if text]
    titles = [*map(grid.line, (*reversed(above), *sorted(remarks))), grid.sheet or ""]
    columns = [
        _with_shown_unit(Column(grid, at, parse_header(name), rows, titles, title_unit(titles)))
        for at, name in enumerate(names)
        if name or own is bare or any(own.cell(row, at) != "" for row in rows)
    ]
    return Table(grid, columns, rows, vocabulary, options, sorted(remarks), sorted(stray))


def find_header(grid: Grid, vocabulary: Vocabulary, options: TableOptions) -> int | None:
    def score(row: int) -> tuple[int, int]:
        texts = [text for text in grid.texts(row, 200) if text]
        if len(texts) == 2 and (texts[0].endswith(":") or _NUMBER.fullmatch(texts[1])):
            return 0, 0  # a title such as "Machines: 3"
        roles = roles_in(texts, vocabulary, options)
        return len(roles), len(texts) if roles else 0

    scores = {row: score(row) for row in grid.filled[:TITLE_ROWS] if row != grid.filled[-1] or len(grid.filled) == 1}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or not scores[best][0]:
        return None
    # Of a title "Machines" and a header "Machine" below it, the header is meant.
    twins = [row for row in scores if scores[row] == scores[best] == (1, 1) and not re.search(r"\d", grid.line(row))]
    plural = twins[1:] and tokens(grid.line(twins[0]))[0].startswith(tokens(grid.line(twins[1]))[0][:5])
    return twins[1] if plural else best


def roles_in(texts: Sequence[str], vocabulary: Vocabulary, options: TableOptions) -> set[str]:
    headers = [parse_header(text) for text in texts[:200] if text and not (text.isdigit() or _NUMBER.fullmatch(text))]
    return {
        role
        for role, tiers in vocabulary.items()
        for header in headers
        if header.tier(tiers) is not None or is_named(header.text, options.columns.get(role, ""))
    }


def _is_unit_row(texts: list[str]) -> bool:
    filled = [text for text in texts if text]
    if all(re.fullmatch(r"[(\[].*[)\]]|-", text) for text in filled):
        return True
    headers = [parse_header(f"({text})") for text in filled if text != "-"]
    return not texts[0] and all((h.unit or h.measure) and not h.text[1].isdigit() for h in headers)


def _is_second_header(names: list[str], texts: list[str]) -> bool:
    """As "Line 1" and "Line 2" are, below a "Duration" that spans them."""
    new = [at for at, text in enumerate(texts) if text and text not in names[at : at + 1]]
    spanned = any(not "".join(names[at : at + 1]) for at in new)
    return len(new) > 1 and new[0] > 0 and spanned and all(texts[at][0].isalpha() for at in new)


def _two_rows_as_one(upper: list[str], lower: list[str]) -> list[str]:
    names, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        names.append(f"{spanning} {below}".strip() if below and below != above else above)
    return names


def _with_shown_unit(column: Column) -> Column:
    """A unit in the cells' number format counts as if it stood in the header."""
    if len(column.shown_units) != 1:
        return column
    header = parse_header(f"{column.header.text} ({column.shown_units[0]})")
    return (
        column if column.header.unit or (column.header.measure and not header.unit) else replace(column, header=header)
    )


def _remark_rows(grid: Grid, top: int, body: list[int]) -> set[int]:
    """Totals, rulings, repeated headers, footnotes. A lone name is none of them: it may be a job without its time."""
    header = tuple(grid.rows[top])
    several = sum(cell != "" for cell in header) > 1
    firsts: dict[Cell, bool] = {}
    skipped = set()
    for row in body:
        cells = grid.rows[row]
        first = cells[0] or next(cell for cell in cells if cell != "")
        if first not in firsts:
            firsts[first] = _is_total(as_text(first))
        is_ruling = type(first) is str and first[:4] in _RULINGS and not grid.line(row).strip("-=_+| ")
        if is_ruling or cells == header or (firsts[first] and _is_sum(grid.texts(row), header)):
            skipped.add(row)
        elif first == cells[len(cells) - 1] and sum(cell != "" for cell in cells) == 1:
            text, apart = as_text(first), not grid.rows[row - 1]
            prose = len(text.split()) > (2 if apart else 4) or (apart and ":" in text)
            if (re.match(r"[*#†]|//|\w+: ", text) if several else re.match(r"[*†]|\w+: |# ", text)) or (
                prose and (several or apart)
            ):
                skipped.add(row)
    return skipped


def _is_total(text: str) -> bool:
    if text[:2].isalnum() and text[:2].lower() not in _TOTAL_BEGINNINGS:  # spares most names the look-up
        return False
    return len(text) < 40 and (is_word(text, cell_words.TOTALS) or is_word(text.split()[0], cell_words.TOTALS))


def _is_sum(texts: list[str], header: tuple[Cell, ...]) -> bool:
    """A total has only numbers beside its word, which sets it apart from an order for the customer Total."""
    named = [text for text in texts if text and not text[0].isdigit() and text[0] not in "#-"]
    gaps = len([text for text in texts if text]) < len([cell for cell in header if cell != ""])
    return len(named) == 1 and (
        gaps or is_word(named[0], cell_words.TOTALS, "totalgeral totalgeneral totalhours totaltime")
    )


def _beyond_header(grid: Grid, width: int, rows: Sequence[int]) -> list[Place]:
    """The cells right of the header. In a text file, a number there is most often half of one such as 2,5."""
    rows = [row for row in rows if len(grid.rows[row]) > width]
    for row in rows if grid.separator else ():
        if _NUMBER.fullmatch(grid.text(row, width) or "x"):
            raise InputError(
                f"{grid.where(row, width)}: the row has more cells than the header. If a name or a number holds "
                f"{grid.separator!r}, put it in quotation marks; if this is a column, give it a header."
            )
    return [(row, at) for row in rows for at in range(width, len(grid.rows[row])) if grid.cell(row, at) != ""]
