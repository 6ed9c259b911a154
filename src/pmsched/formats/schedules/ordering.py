"""In which order a table's jobs run. Rows may have been moved to change it, or only sorted for reading."""

import itertools
import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol

from pmsched.formats.schedules.rows import Placement
from pmsched.problem import InputError

_SORT_KEYS: tuple[Callable[[Placement], Any], ...] = (
    lambda row: row.setup,
    lambda row: row.start,
    lambda row: row.end,
    lambda row: row.job.casefold(),
    lambda row: re.sub(r"\d+", lambda digits: digits[0].zfill(30), row.job.casefold()),  # J2 before J10
)


class RowJudge(Protocol):
    """Knows what the rows stand for."""

    def machine(self, row: Placement) -> Hashable: ...

    def times_are_untouched(self, rows: Sequence[Placement]) -> bool:
        """Whether the times are still those that were written."""

    def outcome(self, rows: Sequence[Placement]) -> str:
        """What this order of the rows would give, in a few words."""


def check_order(order: str | None) -> None:
    if order not in (None, "rows", "start"):
        raise InputError(f"--order takes rows or start, got {order!r}.")


def in_running_order(rows: list[Placement], judge: RowJudge, order: str | None) -> tuple[list[Placement], list[str]]:
    """The rows in the order asked for, or else in the one that the table shows signs of, with a note on why."""
    if order == "rows":
        return rows, []
    if order is None and any(row.position is not None for row in rows):
        _require(rows, "position")
        return sorted(rows, key=lambda row: row.position or 0), [
            "The order is that of the positions or dates, not of the rows."
        ]
    if order is None and any(row.start is None for row in rows):
        return rows, ["The order on each machine is that of the rows."]
    _require(rows, "start")
    # Jobs of no length can start together: then the one with a setup came first, and one with a length last.
    by_start = sorted(rows, key=lambda row: (row.start, row.end or 0, -(row.setup or 0)))
    if order == "start" or _per_machine(by_start, judge) == _per_machine(rows, judge):
        return by_start, []
    if _were_moved(rows, judge):
        other = judge.outcome(by_start)
        return rows, [
            f"Rows seem to have been moved, so their order counts, not the start times (--order start: {other})."
        ]
    other = judge.outcome(rows)
    return by_start, [f"The rows are out of order, so the start times count (--order rows: {other})."]


def _require(rows: list[Placement], column: str) -> None:
    for row in rows:
        if getattr(row, column) is None:
            raise InputError(f"{row.place} has no {column} to order it by. Fill it in, or use --order rows.")


def _per_machine(rows: list[Placement], judge: RowJudge) -> dict[Hashable, list[Placement]]:
    groups: dict[Hashable, list[Placement]] = {}
    for row in rows:
        groups.setdefault(judge.machine(row), []).append(row)
    return groups


def _were_moved(rows: list[Placement], judge: RowJudge) -> bool:
    """Moved rows keep the times that we wrote, stay in a block per machine, and are not sorted."""
    blocks = [list(block) for _, block in itertools.groupby(rows, judge.machine)]
    if len(blocks) > len(_per_machine(rows, judge)) or not judge.times_are_untouched(rows):
        return False
    if len(rows) == 2:  # two rows are sorted by anything
        return True
    if any(_is_sorted([rows], key) for key in _SORT_KEYS):
        return False
    # With only a few jobs on each machine, they are in some order by chance.
    return len(rows) - len(blocks) < 4 or not any(_is_sorted(blocks, key) for key in _SORT_KEYS)


def _is_sorted(blocks: Sequence[list[Placement]], key: Callable[[Placement], Any]) -> bool:
    columns = [[key(row) for row in block] for block in blocks]
    varies = any(column[0] != column[-1] for column in columns)
    return varies and any(all(column == sorted(column, reverse=down) for column in columns) for down in (False, True))
