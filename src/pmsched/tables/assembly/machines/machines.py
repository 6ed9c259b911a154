"""The machines, and which of them a name in another table stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pmsched.problem import InputError
from pmsched.problem.limits import check_size
from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_names, split_names
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import is_word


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
        wider = [c for c in self.table.candidates("machine") if self.table.used.get(c) != "machine"]
        groups = [c for c, role in self.table.used.items() if role == "group"]
        return [*counted, *groups, *self.table.candidates("group"), *wider, *others]

    def use_group(self, column: Column) -> None:
        if self.table:
            self.table.use(column, "group")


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
