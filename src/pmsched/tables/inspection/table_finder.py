"""Finding a table in a grid by its header: the row, below any titles, that names most roles."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection.headers import bracketed, parse_header, title_unit
from pmsched.tables.inspection.left_over import data_above
from pmsched.tables.inspection.roles import JOBS_TABLE, MACHINES_TABLE
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.words import Vocabulary
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import TITLE_ROWS, area_below
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.names import is_named
from pmsched.tables.values.text import tokens, word_set

_FIRST_TIERS = [tiers[0] for vocabulary in (JOBS_TABLE, MACHINES_TABLE) for tiers in vocabulary.values()]
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


def find_table(
    grid: Grid, vocabulary: Vocabulary, options: TableOptions, top: int | None = None, header: str | None = None
) -> Table | None:
    """The table under the row `top`, or else under the row that names most roles; None if no row names one."""
    if top is None and (top := find_header(grid, vocabulary, options)) is None:
        return None
    header = header or header_form(grid, top)
    area = area_below(grid, top, header, lambda texts: len(roles_in(texts, vocabulary, options)))
    titles = [*map(grid.line, (*reversed(area.above), *area.skipped)), grid.sheet or ""]
    unit, headers = title_unit(titles), read_headers([column.header.text for column in area.columns])
    columns = [
        column.understood(header=_with_shown_unit(column, own), titles=titles, title_unit=unit)
        for column, own in zip(area.columns, headers, strict=True)
    ]
    stray = sorted((*area.stray, *data_above(grid, area.above)))
    return Table(grid, columns, area.rows, vocabulary, options, area.skipped, stray, header)


def any_table(grid: Grid, vocabulary: Vocabulary, options: TableOptions) -> Table | None:
    """As `find_table`, but if no row names a role, the first that has several cells is the header."""
    first = next((row for row in grid.filled if len(grid.rows[row]) > 1), None)
    return find_table(grid, vocabulary, options) or find_table(grid, vocabulary, options, first)


def read_headers(texts: Sequence[str]) -> list[Header]:
    """The headers of one row. In a language that we do not know, they may have their English in brackets.

    That counts in another script, or if most have it, since a lone "Scrap (qty)" is no quantity.
    """
    headers = list(map(parse_header, texts))
    inner = {at: parse_header(english) for at, text in enumerate(texts) if (english := bracketed(text))}
    known = {
        at: own
        for at, own in inner.items()
        if own.tier(_FIRST_TIERS) is not None and headers[at].tier(_FIRST_TIERS) is None
    }
    is_rule = len(known) > 1 and 2 * len(known) >= sum(map(bool, texts))
    for at, own in known.items():
        if is_rule or texts[at][0] > "\u036f":
            headers[at] = replace(own, text=texts[at])
    return headers


def find_header(grid: Grid, vocabulary: Vocabulary, options: TableOptions) -> int | None:
    known = word_set(*itertools.chain(*vocabulary.values()))
    scores = {
        row: (len(roles), len(texts))
        for row, (texts, keys) in grid.once("header rows", lambda: _header_rows(grid)).items()
        if (options.columns or not keys.isdisjoint(known)) and (roles := _roles(texts, keys, vocabulary, options))
    }
    if (best := max(scores, key=scores.__getitem__, default=None)) is None:
        return None
    # Of a title "Machines" and a header "Machine" below it, the header is meant.
    twins = [row for row in scores if scores[row] == scores[best] == (1, 1) and not re.search(r"\d", grid.line(row))]
    plural = twins[1:] and tokens(grid.line(twins[0]))[0].startswith(tokens(grid.line(twins[1]))[0][:5])
    return twins[1] if plural else best


def header_roles(grid: Grid, vocabulary: Vocabulary, options: TableOptions) -> set[str]:
    """The roles that the grid's header names; none if it has no header."""
    top = find_header(grid, vocabulary, options)
    return set() if top is None else roles_in(grid.texts(top), vocabulary, options)


def roles_in(texts: Sequence[str], vocabulary: Vocabulary, options: TableOptions) -> set[str]:
    return _roles(texts, _keys(texts), vocabulary, options)


def _header_rows(grid: Grid) -> dict[int, tuple[list[str], set[str]]]:
    """The rows that could be a header, each with its texts and their keys."""
    found = {}
    for row in grid.filled[: min(TITLE_ROWS, len(grid.filled) - 1) or 1]:
        texts = [text for text in grid.texts(row, 200) if text]
        is_title = len(texts) == 2 and (texts[0].endswith(":") or _NUMBER.fullmatch(texts[1]))  # "Machines: 3"
        if not is_title:
            found[row] = texts, _keys(texts)
    return found


def _worded(texts: Sequence[str]) -> list[str]:
    return [text for text in texts[:200] if text and not (text.isdigit() or _NUMBER.fullmatch(text))]


def _keys(texts: Sequence[str]) -> set[str]:
    return {key for header in read_headers(_worded(texts)) for key in header.keys}


def _roles(texts: Sequence[str], keys: set[str], vocabulary: Vocabulary, options: TableOptions) -> set[str]:
    worded = _worded(texts) if options.columns else []
    named = {role for role, name in options.columns.items() if any(is_named(text, name) for text in worded)}
    return {role for role, tiers in vocabulary.items() if role in named or not keys.isdisjoint(word_set(*tiers))}


def header_form(grid: Grid, top: int) -> str:
    """Whether the row below the header is part of it. Only the header's first block of columns tells."""
    below = next((row for row in grid.filled[: TITLE_ROWS + 1] if row > top), None)
    if below is None:
        return "one row"
    names, texts = grid.texts(top), grid.texts(below)
    pairs = list(itertools.zip_longest(names, texts, fillvalue=""))
    first = next(at for at, pair in enumerate(pairs) if pair[0])
    gap = next((at for at in range(first, len(pairs)) if not any(pairs[at])), len(pairs))
    if any(texts[:gap]) and _is_unit_row(texts[:gap]):
        return "with units"
    return "two rows" if _is_second_header(names[:gap], texts[:gap]) else "one row"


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


def _with_shown_unit(column: Column, header: Header) -> Header:
    """A unit in the cells' number format counts as if it stood in the header."""
    if len(column.shown_units) != 1:
        return header
    shown = parse_header(f"{header.text} ({column.shown_units[0]})")
    return header if header.unit or (header.measure and not shown.unit) else shown
