"""The machines: from a table, or from a number and the names that the other tables use."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pmsched.formats.tables import words
from pmsched.formats.tables.grid import Grid, check_limit, listed, quote
from pmsched.formats.tables.headers import has_word, is_word, parse_header
from pmsched.formats.tables.names import loose, match_names, split_names
from pmsched.formats.tables.numbers import EMPTY, read_amounts
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.table import Column, Table, find_header, find_table
from pmsched.problem import InputError
from pmsched.problem.limits import MAX_MACHINES, check_size


@dataclass(frozen=True)
class Machines:
    """`rows` are each machine's positions in `table`: several if it has a row for each of its products."""

    names: list[str]
    table: Table | None = None
    rows: Sequence[Sequence[int]] = ()
    _found: dict[str, list[int]] = field(default_factory=dict)

    def column(self, role: str) -> Column | None:
        return self.table.column(role) if self.table else None

    def state_column(self, role: str) -> Column | None:
        """The "current" or the "initial" column: below "Initial setup" there may be families, or times."""
        if self.table is None:
            return None
        for column in set(self.table.candidates("current")) & set(self.table.candidates("initial")):
            is_time = all(text[0].isdigit() for text in column.texts if text.lower() not in EMPTY)
            if is_time and not column.header.unit:
                raise InputError(
                    f"{column.grid.name}: {quote(column.label)} can hold times or families. "
                    "Say which with --column initial=HEADER or --column current=HEADER."
                )
            if is_time != (role == "initial"):
                return None
        return self.table.column(role)

    def texts(self, column: Column) -> list[str]:
        """Each machine's entry in a column where it can have only one."""
        entries = [list(dict.fromkeys(filter(None, (column.texts[at] for at in rows)))) for rows in self.rows]
        for name, texts in zip(self.names, entries, strict=True):
            if len(texts) > 1:
                raise InputError(f"{column.grid.name}: {quote(name)} has as its {quote(column.label)} {listed(texts)}.")
        return [texts[0] if texts else "" for texts in entries]

    def named(self, name: str) -> list[int]:
        """The machine of that name, or else those of that group."""
        if name not in self._found:
            self._found[name] = self._find(name)
        return self._found[name]

    def _find(self, name: str) -> list[int]:
        for spelling in (name, _without_noun(name)):
            for names in (self.names, [_without_noun(own) for own in self.names]):
                if (at := match_names([spelling], names)[0]) is not None and names.count(names[at]) == 1:
                    return [at]
        for column in self.group_columns():
            if found := [at for at, rows in enumerate(self.rows) if loose(column.texts[rows[0]]) == loose(name)]:
                self.use_group(column)
                return found
        return []

    def listed_in(self, text: str) -> dict[str, list[int]]:
        """The machines that each name in a cell stands for."""
        return {name: self.named(name) for name in split_names(text, self._known)}

    @cached_property
    def _known(self) -> frozenset[str]:
        groups = [text for column in self.group_columns() for text in column.texts]
        return frozenset(map(loose, (*self.names, *map(_without_noun, self.names), *groups)))

    def differ(self) -> bool:
        """Whether the table says more about the machines than their names."""
        roles = [role for role in words.MACHINES_TABLE if role not in ("machine", "count")]
        return self.table is not None and any(map(self.table.candidates, roles))

    def group_columns(self) -> list[Column]:
        if self.table is None:
            return []
        unknown = [c for c in self.table.unused() if not any(text[:1].isdigit() for text in c.texts)]
        others = [c for c in unknown if not any(c.header.tier(t) is not None for t in self.table.vocabulary.values())]
        counted = [
            c for c, role in self.table.used.items() if role == "machine" and "count" in self.table.used.values()
        ]
        groups = [c for c, role in self.table.used.items() if role == "group"]
        return [*counted, *groups, *self.table.candidates("group"), *self.table.candidates("machine")[1:], *others]

    def use_group(self, column: Column) -> None:
        if self.table:
            self.table.use(column, "group")


def read_machines(grids: Sequence[Grid], options: TableOptions) -> Machines:
    """From the first grid. A second one has their rates or products, in a row or more for each machine."""
    if count := _lone_count(grids[0]):
        return numbered_machines(count, [], grids[0].name) if len(grids) == 1 else read_machines(grids[1:], options)
    table, names = _machines_table(grids[0], options)
    if len(grids) > 1:
        table, names = _joined(table, names, *_machines_table(grids[1], options))
    rows: dict[str, list[int]] = {}
    for at, name in enumerate(names.texts):
        if not name:
            raise InputError(f"{names.where(at)}: the machine has no name.")
        rows.setdefault(name, []).append(at)
        if len(rows[name]) > 1 and not table.candidates("products"):
            first = names.rows[rows[name][0]] + 1
            raise InputError(f"{names.where(at)}: the machine {quote(name)} is already in row {first}.")
    check_limit(table.grid.name, "machines", len(rows), MAX_MACHINES)
    if len(rows) == len(names.texts):
        _settle_lone_product(table)
    if counts := table.column("count"):
        rows = _copies(rows, counts, options)
    return Machines(list(rows), table, list(rows.values()))


def _settle_lone_product(table: Table) -> None:
    """One "Product" for each machine can be all that it runs, or what it is set up for now."""
    for column in table.candidates("products") if "products" not in table.options.columns else ():
        if column.header.tier(words.MACHINES_TABLE["products"][:-1]) is None:
            if has_word(column.grid.sheet or "", words.NOW, words.STATE):
                table.options = replace(table.options, columns={**table.options.columns, "current": column.label})
            elif all(len(split_names(text)) == 1 for text in column.texts) and not table.candidates("current"):
                raise InputError(
                    f"{column.grid.name}: {quote(column.label)} can be all that a machine runs, or what it is set up "
                    "for now. Say which with --column products=HEADER or --column current=HEADER."
                )


def _machines_table(grid: Grid, options: TableOptions) -> tuple[Table, Column]:
    """The table and its column of names, which is the first one unless a header says otherwise."""
    table = _plain_names(grid, options) or find_table(grid, words.MACHINES_TABLE, options)
    if table is None or not table.rows:
        raise InputError(
            f"{grid.name} has no machines below a header such as 'machine'. "
            "Name another header with --column machine=HEADER, or give a number with --machines N."
        )
    found = table.candidates("machine") or [c for c in table.columns if any(c.texts) and c.texts[0] != "0"][:1]
    if not found or found[0].header.tier((*words.RATE, *words.SPEED, *words.CURRENT, *words.PRODUCTS)) is not None:
        found = [table.require("machine")]
    return table, table.use(found[0], "machine")


def _joined(table: Table, names: Column, details: Table, owners: Column) -> tuple[Table, Column]:
    """One row for each row of `details` whose machine is in `table`, with the columns of both."""
    found = match_names(owners.texts, names.texts)
    pairs = sorted((own, at) for at, own in enumerate(found) if own is not None)
    if missing := [name for at, name in enumerate(names.texts) if at not in found]:
        raise InputError(
            f"{details.grid.name} has no row for {listed(missing)}. Add one, or use --sheet machines=NAME."
        )
    columns = [column.take([own for own, _ in pairs]) for column in table.columns]
    names = columns[table.columns.index(names)]
    columns += [column.take([at for _, at in pairs]) for column in details.columns if column is not owners]
    grid = replace(table.grid, remarks=[*table.grid.remarks, f"with the sheet {quote(details.grid.sheet or '')}"])
    return replace(table, grid=grid, columns=columns, rows=names.rows, used={names: "machine"}), names


def _lone_count(grid: Grid) -> int | None:
    """The number in a sheet that says no more than "Number of machines, 3"."""
    texts = [text for row in grid.filled[:3] for text in grid.texts(row) if text]
    if len(texts) == 2 and re.fullmatch(r"[0-9]{1,9}", texts[1]):
        plural = has_word(texts[0], "machines lines maquinas linhas lineas maschinen linien anzahl count")
        return int(texts[1]) if plural else None
    return None


def _plain_names(grid: Grid, options: TableOptions) -> Table | None:
    """A single column of names such as "Line 1", "Line 2", with no header."""
    rows = grid.filled
    if not rows or any(len(grid.rows[row]) != 1 for row in rows):
        return None
    stems = {re.subn(r"\d+|\b\w$", "", grid.text(row, 0)) for row in rows}
    if len(stems) > 1 or not stems.pop()[1]:
        top = find_header(grid, words.MACHINES_TABLE, options)
        if top and grid.rows[top - 1] and not is_word(grid.text(top, 0), words.MACHINE[0]):
            raise InputError(f"{grid.name}: the list of machines needs the header 'machine' above its first name.")
        return None
    return Table(grid, [Column(grid, 0, parse_header(""), rows)], rows, words.MACHINES_TABLE, options)


def _copies(rows: dict[str, list[int]], counts: Column, options: TableOptions) -> dict[str, list[int]]:
    amounts = read_amounts(counts, options)
    if not (whole := np.isfinite(amounts) & (amounts == np.floor(amounts))).all():
        raise InputError(
            f"{counts.where(int(whole.argmin()))}: the number of machines must be a whole number. "
            "If the column means something else, leave it out with --column count="
        )
    check_limit(counts.grid.name, "machines", sum(int(amounts[at[0]]) for at in rows.values()), MAX_MACHINES)
    copies = {
        name if amounts[at[0]] == 1 else f"{name} #{number + 1}": at
        for name, at in rows.items()
        for number in range(int(amounts[at[0]]))
    }
    check_size(1, len(copies))
    return copies


def numbered_machines(count: int, mentioned: Sequence[str], source: str) -> Machines:
    """`count` machines, with the names that the jobs or the setups use for them."""
    check_size(1, count)
    names = list({loose(name): name for name in mentioned}.values())
    numbered = [re.fullmatch(r"(\D*)([1-9][0-9]{0,3})", name) for name in names]
    stems = {match[1] if match and int(match[2]) <= count else None for match in numbered}
    if len(stems) <= 1 and None not in stems:
        return Machines([f"{next(iter(stems), '') or 'M'}{number}" for number in range(1, count + 1)])
    if len(names) != count:
        raise InputError(
            f"{source} gives {count} machines, but the tables name {len(names)}: {listed(names)}. "
            "List the machines in a table, and pass it with --machines FILE."
        )
    return Machines(names)


def _without_noun(name: str) -> str:
    """The "A" of "Machine A", and the "2" of "M2"."""
    noun, _, rest = name.partition(" ")
    return rest if rest and is_word(noun, words.MACHINE[0]) else re.sub(r"^[Mm](?=\d+$)", "", name)
