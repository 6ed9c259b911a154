"""Which orders are planned, and how much of each: `where` picks rows, and `done` or `open` says what is left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pmsched.formats.display import counted
from pmsched.tables.building.processing.measures import Measure, how_many
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Floats, Mask
from pmsched.tables.values.column import Column
from pmsched.tables.values.conditions import Condition
from pmsched.tables.values.numbers import read_amounts


def selected_rows(table: MappedTable, where: Sequence[str], findings: Findings) -> Sequence[int]:
    """The positions of the rows that meet every condition."""
    kept: Sequence[int] = range(len(table.rows))
    for condition in map(Condition.parse, where):
        column = condition.column_among(table.columns, table.grid)
        allowed = condition.allowed(column)
        dropped = Counter(text for at in kept if (text := column.texts[at]) not in allowed)
        kept = [at for at in kept if column.texts[at] in allowed]
        if dropped:
            orders = counted(dropped.total(), "order")
            findings.note(
                "rows-left-out", column, f"Left out {orders} whose {quote(column.label)} is {listed(dropped)}."
            )
        if not kept:
            message = (
                f"No order of {table.grid.name} has {condition}. {quote(column.label)} holds {listed(column.values)}."
            )
            raise refuse("no-jobs", column, message)
    return kept


class Progress(NamedTuple):
    """By order: the quantity that is `left`, its `share` of the whole, and whether a cell `is_stated` for it."""

    left: Floats
    share: Floats
    is_stated: Mask

    @property
    def open_rows(self) -> list[int]:
        return np.flatnonzero((self.left != 0) | ~self.is_stated).tolist()

    def take(self, rows: list[int]) -> "Progress":
        return Progress(self.left[rows], self.share[rows], self.is_stated[rows])


def progress_of(table: MappedTable, options: TableOptions, findings: Findings) -> Progress | None:
    """An open quantity goes before one that is done. Where both cells are empty, the whole order is left."""
    quantity, done, still_open = map(table.column, ("quantity", "done", "open"))
    if (stating := still_open or done) is None:
        return None
    if quantity is None and still_open is None:
        message = f"{table.grid.name}: {quote(stating.label)} is what is done, but no column says of how much."
        raise refuse("incomplete", stating, message, Fix("name that", columns={"quantity": Ask("HEADER")}))
    whole = read_amounts(quantity, options) if quantity else np.full(len(table.rows), np.nan)
    left, is_stated = whole, np.zeros(len(whole), dtype=bool)
    for column in filter(None, (done, still_open)):
        amounts = _amounts(column, quantity, options)
        rest = np.maximum(np.round(whole - amounts, 9), 0) if column is done else amounts
        left, is_stated = np.where(np.isnan(amounts), left, rest), is_stated | ~np.isnan(amounts)
    share = np.divide(left, whole, out=np.ones_like(left), where=whole > 0)
    progress = Progress(left, np.nan_to_num(share, nan=1.0), is_stated)
    finished, begun = len(left) - len(progress.open_rows), int(((share < 1) & (left > 0)).sum())
    findings.note(
        "progress",
        stating,
        f"By {quote(stating.label)}, only what is left is planned: {counted(finished, 'order')} finished and left out, "
        f"{begun:,} made in part.",
    )
    return progress


def _amounts(column: Column, quantity: Column | None, options: TableOptions) -> Floats:
    """In the measure of the quantity. An order that was made in excess has less than nothing open."""
    if "%" in column.label or any(text.endswith("%") for text in column.values):
        message = f"{column.grid.name}: {quote(column.label)} is a share, and must be a quantity. Add one, and name it."
        raise refuse("no-number", column, message)
    if column.mapped.role == "open":
        cells = [
            0.0 if text.startswith("-") and text[1:2].isdigit() else c
            for c, text in zip(column.cells, column.texts, strict=True)
        ]
        column = replace(column, given=cells)
    amounts = read_amounts(column, options)
    if np.isinf(amounts).any():
        at = int(np.isinf(amounts).argmax())
        raise refuse("no-number", (column, at), f"{column.where(at)}: {quote(column.texts[at])} is not a quantity.")
    if quantity is None or not (column.header.measure or column.header.multiple > 1):
        return amounts
    return amounts * float(how_many(Measure.of(quantity), Measure.of(column)))
