"""A condition on the orders, such as "Status=Open,Released" or "Status!=Finished"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_named, loose


class Condition(NamedTuple):
    """The column `header` has one of the `values`, which commas part; or if `is_negated`, none of them."""

    header: str
    values: str
    is_negated: bool

    @classmethod
    def parse(cls, text: str) -> "Condition":
        match = re.fullmatch(r"(.+?)(!?)=(.*)", text, re.DOTALL)
        if match is None or not match[1].strip("! "):
            raise InputError(f"A condition on the orders is HEADER=A,B or HEADER!=A, got {quote(text)}.")
        return cls(match[1].strip(), match[3].strip(), bool(match[2]))

    def __str__(self) -> str:
        return f"{self.header}{'!' * self.is_negated}={self.values}"

    def column_among(self, columns: Sequence[Column], grid: Grid) -> Column:
        found = [column for column in columns if column.name == self.header]
        found = found or [column for column in columns if is_named(column.header.text, self.header)]
        if len(found) != 1:
            raise refuse(
                "no-such-column",
                grid,
                f"{grid.name} has {'several columns' if found else 'no column'} {quote(self.header)} for the condition "
                f"{quote(str(self))}. Its columns are {listed((column.name for column in columns), 30)}.",
            )
        return found[0]

    def allowed(self, column: Column) -> set[str]:
        """The column's texts that meet it, whatever their case. A text that holds a comma is matched whole."""
        is_whole = loose(self.values) in map(loose, column.values)
        wanted = {loose(part.strip()) for part in ([self.values] if is_whole else self.values.split(","))}
        return {text for text in column.values if (loose(text) in wanted) != self.is_negated}
