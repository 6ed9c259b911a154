"""The machines, and which of them a name in another table stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pmsched.problem.limits import MAX_MACHINES, check_size
from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import check_limit, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import KnownNames, loose, match_names, means_all, split_names, without_noun
from pmsched.tables.values.numbers import EMPTY, read_amounts

_NUMBERED = re.compile(r"(\D*)([1-9][0-9]{0,3})")


@dataclass(frozen=True)
class Machines:
    """`rows` are each machine's positions in `table`: several if it has a row for each of its products."""

    names: list[str]
    table: MappedTable | None = None
    rows: Sequence[Sequence[int]] = ()
    _found: dict[str, list[int]] = field(default_factory=dict, init=False)

    def column(self, role: str) -> Column | None:
        return self.table.column(role) if self.table else None

    def texts(self, column: Column) -> list[str]:
        """Each machine's entry in a column where it can have only one."""
        entries = [list(dict.fromkeys(filter(None, (column.texts[at] for at in rows)))) for rows in self.rows]
        for name, texts in zip(self.names, entries, strict=True):
            if len(texts) > 1:
                message = f"{column.grid.name}: {quote(name)} has as its {quote(column.label)} {listed(texts)}."
                raise refuse("several-values", column, message)
        return [texts[0] if texts else "" for texts in entries]

    def named(self, name: str) -> list[int]:
        """The machine of that name, or else those of that group."""
        if name not in self._found:
            own = self.one_named(name)
            groups = (self.in_group(column, name) for column in self.groups)
            self._found[name] = next(filter(None, groups), []) if own is None else [own]
        return self._found[name]

    def one_named(self, name: str) -> int | None:
        for spelling in (name, without_noun(name)):
            for known in self._spellings:
                if (at := known.position(spelling)) is not None and known.is_single(at):
                    return at
        return None

    def in_group(self, column: Column, name: str) -> list[int]:
        return [at for at, rows in enumerate(self.rows) if name and loose(column.texts[rows[0]]) == loose(name)]

    def listed_in(self, text: str) -> dict[str, list[int]]:
        """The machines that each name in a cell stands for."""
        return {name: self.named(name) for name in split_names(text, self._known)}

    @cached_property
    def groups(self) -> list[Column]:
        """The columns whose values stand for several machines. With a count, the names are such."""
        if self.table is None:
            return []
        return [*(self.table.having("machine") if self.table.having("count") else ()), *self.table.having("group")]

    @cached_property
    def _short_names(self) -> list[str]:
        return list(map(without_noun, self.names))

    @cached_property
    def _spellings(self) -> list[KnownNames]:
        return [KnownNames(self.names), KnownNames(self._short_names)]

    @cached_property
    def _known(self) -> frozenset[str]:
        groups = [text for column in self.groups for text in column.texts]
        return frozenset(map(loose, (*self.names, *self._short_names, *groups)))


def machines_in(text: str, machines: Machines, column: Column, at: int) -> list[int]:
    """The machines that a row is for, by the `text` that its `column` gives. No machine means all."""
    if means_all(text) or (text.lower() in EMPTY and not machines.named(text)):
        return list(range(len(machines.names)))
    if not all((named := machines.listed_in(text)).values()):
        message = (
            f"{column.where(at)}: {quote(text)} in {quote(column.label)} is none of the machines, which are "
            f"{listed(machines.names)}. Empty means all."
        )
        raise refuse("no-machines", (column, at), message)
    return sorted({machine for own in named.values() for machine in own})


def read_machines(
    tables: Sequence[MappedTable], names: Sequence[str], count: int | None, options: TableOptions, findings: Findings
) -> Machines | None:
    """From their `tables`, or else their `names` or `count`; None if nothing says. A count replaces bare names."""
    lists = [table for table in tables if table.mapping.layout != "count"]
    if not lists:
        if count is None and tables:
            count = lone_count(tables[0].grid)
        if count in (None, len(names)):
            return Machines(list(names)) if names else None
        return numbered_machines(count or 0, names, may_drop=True)
    machines = listed_machines(lists, options)
    if count is None or count == len(machines.names):
        return machines
    grid = lists[0].grid
    if any(column.mapped.role not in ("", "machine", "count") for table in lists for column in table.columns):
        message = f"{count} machines were asked for, but {grid.name} describes {len(machines.names)}. Edit that sheet."
        without = [Fix("leave that sheet out", sheets={"machines": ""})] * bool(grid.sheet)
        raise refuse("machine-count", grid, message, Fix("plan on those", machines=len(machines.names)), *without)
    message = f"The {count} machines that were asked for replace the {len(machines.names)} in {grid.name}."
    findings.warn("machine-count", grid, message, Fix("plan on those", machines=len(machines.names)))
    return numbered_machines(count, names, may_drop=True)


def listed_machines(tables: Sequence[MappedTable], options: TableOptions) -> Machines:
    """From the first table. Others have their rates or products, in a row or more for each machine."""
    table = tables[0]
    for details in tables[1:]:
        table = _joined(table, details)
    names = table.require("machine")
    if not table.rows:
        raise refuse("no-machines", table.grid, f"{table.grid.name} has no machines below its header.")
    rows: dict[str, list[int]] = {}
    for at, name in enumerate(names.texts):
        if not name:
            raise refuse("no-name", (names, at), f"{names.where(at)}: the machine has no name.")
        rows.setdefault(name, []).append(at)
        if len(rows[name]) > 1 and not table.having("products"):
            raise refuse(
                "name-twice",
                (names, at),
                f"{names.where(at)}: the machine {quote(name)} is already in row {names.rows[rows[name][0]] + 1}.",
                Fix("if it has a row for each product, name their column", columns={"products": Ask("HEADER")}),
            )
    check_limit(table.grid.name, "machines", len(rows), MAX_MACHINES)
    if counts := table.column("count"):
        rows = _copies(rows, counts, options)
    return Machines(list(rows), table, list(rows.values()))


def numbered_machines(count: int, mentioned: Sequence[str], may_drop: bool = False) -> Machines:
    """`count` machines, with the names that the jobs or the setups use for them."""
    check_size(1, count)
    names = list({loose(name): name for name in mentioned}.values())
    numbered = [_NUMBERED.fullmatch(name) for name in names]
    stems = {match[1] if match and (may_drop or int(match[2]) <= count) else None for match in numbered}
    if len(stems) <= 1 and None not in stems:
        return Machines([f"{next(iter(stems), '') or 'M'}{number}" for number in range(1, count + 1)])
    if len(names) != count:
        message = f"There are to be {count} machines, but the tables name {len(names)}: {listed(names)}."
        raise refuse("machine-count", None, message, Fix("give their table", machines=Ask("FILE")))
    return Machines(names)


def lone_count(grid: Grid) -> int | None:
    """The number in a sheet that says no more than "Number of machines, 3"."""
    texts = [text for row in grid.filled[:3] for text in grid.texts(row) if text]
    return int(texts[1]) if len(texts) == 2 and re.fullmatch(r"[0-9]{1,9}", texts[1]) else None


def _joined(table: MappedTable, details: MappedTable) -> MappedTable:
    """One row for each row of `details` whose machine is in `table`, with the columns of both."""
    names, owners = table.require("machine"), details.require("machine")
    found = match_names(owners.texts, names.texts)
    if missing := [name for at, name in enumerate(names.texts) if at not in found]:
        raise refuse("unknown-machine", owners, f"{details.grid.name} has no row for {listed(missing)}. Add one.")
    pairs = sorted((own, at) for at, own in enumerate(found) if own is not None)
    table = table.take([own for own, _ in pairs])
    added = [column.take([at for _, at in pairs]) for column in details.columns if column is not owners]
    return replace(table, columns=[*table.columns, *added])


def _copies(rows: dict[str, list[int]], counts: Column, options: TableOptions) -> dict[str, list[int]]:
    amounts = read_amounts(counts, options)
    if not (whole := np.isfinite(amounts) & (amounts == np.floor(amounts))).all():
        at = int(whole.argmin())
        message = f"{counts.where(at)}: the number of machines must be a whole number."
        fix = Fix("if the column means something else, leave it out", columns={"count": ""})
        raise refuse("no-number", (counts, at), message, fix)
    check_limit(counts.grid.name, "machines", sum(int(amounts[at[0]]) for at in rows.values()), MAX_MACHINES)
    copies = {
        name if amounts[at[0]] == 1 else f"{name} #{number + 1}": at
        for name, at in rows.items()
        for number in range(int(amounts[at[0]]))
    }
    check_size(1, len(copies))
    return copies
