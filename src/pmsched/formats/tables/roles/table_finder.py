"""Finding a table in a grid: its header below any titles, and its rows without totals and remarks."""

import re
from collections.abc import Sequence

from pmsched.formats.tables import words
from pmsched.formats.tables.cells.grid import Cell, Grid, as_text
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.headers import is_word, parse_header, tokens
from pmsched.formats.tables.roles.table import Column, Table, is_named
from pmsched.formats.tables.words import Vocabulary
from pmsched.problem import InputError

TITLE_ROWS = 40  # filled rows among which a header is looked for
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


def find_table(grid: Grid, vocabulary: Vocabulary, options: TableOptions) -> Table | None:
    """The table under the row that names most roles, or None if no row names one."""
    top = find_header(grid, vocabulary, options)
    if top is None:
        return None
    names = grid.texts(top)
    titles = [grid.line(row) for row in reversed(grid.filled[:TITLE_ROWS]) if row < top]
    body = grid.filled[len(titles) + 1 :]
    if body and _is_unit_row(grid.texts(body[0])):
        units = grid.texts(body.pop(0))
        names = [f"{name} {units[at]}".strip() if at < len(units) else name for at, name in enumerate(names)]
    skipped = _remark_rows(grid, top, body)
    rows = [row for row in body if row not in skipped] if skipped else body
    _check_width(grid, top, rows)
    titles += [grid.line(row) for row in sorted(skipped)] + [grid.sheet or ""]
    columns = [Column(grid, at, parse_header(name), rows, titles) for at, name in enumerate(names)]
    return Table(grid, columns, rows, vocabulary, options, sorted(skipped))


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
    headers = [parse_header(f"({text})") for text in filled]
    return not texts[0] and all((h.unit or h.measure) and not h.text[1].isdigit() for h in headers)


def _remark_rows(grid: Grid, top: int, body: list[int]) -> set[int]:
    """Totals, repeated headers and footnotes. A lone name is none of them: it may be a job that lacks its time."""
    header = tuple(grid.rows[top])
    several = sum(cell != "" for cell in header) > 1
    firsts: dict[Cell, bool] = {}
    skipped = set()
    for row in body:
        cells = grid.rows[row]
        first = cells[0] or next(cell for cell in cells if cell != "")
        if first not in firsts:
            firsts[first] = _is_total(as_text(first))
        if cells == header or (firsts[first] and _is_sum(grid.texts(row), header)):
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
    return len(text) < 40 and (is_word(text, words.TOTALS) or is_word(text.split()[0], words.TOTALS))


def _is_sum(texts: list[str], header: tuple[Cell, ...]) -> bool:
    """A total has only numbers beside its word, which sets it apart from an order for the customer Total."""
    named = [text for text in texts if text and not text[0].isdigit() and text[0] not in "#-"]
    gaps = len([text for text in texts if text]) < len([cell for cell in header if cell != ""])
    return len(named) == 1 and (gaps or is_word(named[0], words.TOTALS, "totalgeral totalgeneral totalhours totaltime"))


def _check_width(grid: Grid, top: int, rows: Sequence[int]) -> None:
    """In a text file, a cell beyond the header is most often half of a number such as 2,5."""
    width = len(grid.rows[top])
    for row in rows if grid.separator else ():
        if len(grid.rows[row]) > width and _NUMBER.fullmatch(grid.text(row, width) or "x"):
            raise InputError(
                f"{grid.where(row, width)}: the row has more cells than the header. If a name or a number holds "
                f"{grid.separator!r}, put it in quotation marks; if this is a column, give it a header."
            )
