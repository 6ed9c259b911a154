"""A table with a header: finding it below any titles, and telling which column plays which role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pmsched.formats.tables import words
from pmsched.formats.tables.grid import ABSENT, Cell, Grid, as_text, column_letters, listed, quote
from pmsched.formats.tables.headers import Header, has_word, is_word, parse_header, title_unit, tokens
from pmsched.formats.tables.names import loose
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.words import Vocabulary
from pmsched.problem import InputError

TITLE_ROWS = 40  # filled rows among which a header is looked for
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


@dataclass(frozen=True, eq=False)
class Column:
    grid: Grid
    index: int
    header: Header
    rows: Sequence[int]
    titles: Sequence[str] = ()

    @cached_property
    def cells(self) -> list[Cell]:
        return [self.grid.cell(row, self.index) for row in self.rows]

    @cached_property
    def texts(self) -> list[str]:
        return list(map(as_text, self.cells))

    @property
    def label(self) -> str:
        return self.header.text or f"column {column_letters(self.index)}"

    @property
    def unit(self) -> str | None:
        return self.header.unit or title_unit(self.titles)

    def where(self, at: int) -> str:
        return self.grid.name if self.rows[at] == ABSENT else self.grid.where(self.rows[at], self.index)

    def take(self, positions: Sequence[int | None]) -> "Column":
        return replace(self, rows=[ABSENT if at is None else self.rows[at] for at in positions])


@dataclass(eq=False)
class Table:
    """Columns below a header. `used` gathers the roles that were read, so that the rest can be reported."""

    grid: Grid
    columns: list[Column]
    rows: Sequence[int]
    vocabulary: Vocabulary
    options: TableOptions
    skipped: Sequence[int] = ()
    used: dict[Column, str] = field(default_factory=dict)
    reserved: set[Column] = field(default_factory=set)  # for one machine or product, whatever their headers say

    def candidates(self, role: str) -> list[Column]:
        """The columns that fit the role best: the one named by an option, or those of the best tier."""
        chosen = self.options.columns
        if role in chosen:
            named = [column for column in self.columns if is_named(column.header.text, chosen[role])]
            # One option serves all tables, so a table without that header keeps its own.
            if named or not chosen[role]:
                return named
        taken = [name for other, name in chosen.items() if other in self.vocabulary]
        free = [c for c in self.columns if c not in self.reserved and not any(is_named(c.label, n) for n in taken)]
        for tier in self.vocabulary[role]:
            if found := [column for column in free if column.header.tier([tier]) is not None and any(column.texts)]:
                return found
        return []

    def column(self, role: str) -> Column | None:
        found = self.candidates(role)
        if len(found) > 1:
            raise InputError(
                f"{self.grid.name}: the columns {listed(column.label for column in found)} could each be the {role}. "
                f"Choose with --column {role}=HEADER."
            )
        return self.use(found[0], role) if found else None

    def require(self, role: str) -> Column:
        if column := self.column(role):
            return column
        raise InputError(
            f"{self.grid.name} has no {role} column among {listed(column.label for column in self.columns)}. "
            f"Name it with --column {role}=HEADER."
        )

    def use(self, column: Column, role: str) -> Column:
        self.used.setdefault(column, role)
        return column

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column not in self.used and any(column.texts)]

    def describe(self, what: str) -> list[str]:
        roles = ", ".join(f"{role} = {quote(column.label)}" for column, role in list(self.used.items())[:20])
        notes = [f"{source_note(self.grid, what)}: {roles}."]
        dates = [column.label for column in self.unused() if has_word(column.label, words.DATES) or _is_date(column)]
        if others := [column.label for column in self.unused() if column.label not in dates]:
            lead = (
                "Warning: ignored"
                if any(has_word(label, words.CONSTRAINTS, *words.SETUP) for label in others)
                else "Ignored"
            )
            notes.append(f"{lead} columns of {self.grid.name}: {listed(others, 40)}.")
        if dates:
            notes.append(
                f"Warning: ignored {listed(dates)} in {self.grid.name}. "
                "The schedule takes no account of due dates, release dates or calendars."
            )
        if self.skipped:
            lines = listed((f"{row + 1}: {self.grid.line(row)}" for row in self.skipped), 5)
            notes.append(f"Skipped as totals, headings or remarks, these rows of {self.grid.name}: {lines}.")
        return notes


def source_note(grid: Grid, what: str) -> str:
    return f"Read {what} from {grid.name}" + (f" ({', '.join(grid.remarks)})" if grid.remarks else "")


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


def is_named(header: str, name: str) -> bool:
    """Whether an option names this header, with or without its unit."""
    return bool(name) and loose(name) in (loose(header), loose(re.split(r"[(\[]", header)[0]))


def _is_date(column: Column) -> bool:
    return all(re.match(r"\d{1,4}([-./])\d\d?\1\d{2,4}\b", text) for text in column.texts if text)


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
