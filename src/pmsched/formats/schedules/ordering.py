"""In which order a table's jobs run. Rows may have been moved to change it, or only sorted for reading."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmsched.formats.display import rounded
from pmsched.formats.schedules.rows import Placement, Resolver
from pmsched.problem import InputError, InvalidSchedule

_SORT_KEYS: tuple[Callable[[Placement], Any], ...] = (
    lambda row: row.setup,
    lambda row: row.start,
    lambda row: row.end,
    lambda row: row.job.casefold(),
    lambda row: re.sub(r"\d+", lambda digits: digits[0].zfill(30), row.job.casefold()),  # J2 before J10
)


def in_running_order(rows: list[Placement], resolver: Resolver, order: str | None) -> tuple[list[Placement], list[str]]:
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
    if order == "start" or _per_machine(by_start, resolver) == _per_machine(rows, resolver):
        return by_start, []
    if _were_moved(rows, resolver):
        other = _outcome(by_start, resolver)
        return rows, [
            f"Rows seem to have been moved, so their order counts, not the start times (--order start: {other})."
        ]
    other = _outcome(rows, resolver)
    return by_start, [f"The rows are out of order, so the start times count (--order rows: {other})."]


def _require(rows: list[Placement], column: str) -> None:
    for row in rows:
        if getattr(row, column) is None:
            raise InputError(f"{row.place} has no {column} to order it by. Fill it in, or use --order rows.")


def _per_machine(rows: list[Placement], resolver: Resolver) -> dict[int | None, list[Placement]]:
    groups: dict[int | None, list[Placement]] = {}
    for row in rows:
        groups.setdefault(resolver.machine(row), []).append(row)
    return groups


def _were_moved(rows: list[Placement], resolver: Resolver) -> bool:
    """Moved rows keep the times that we wrote, stay in a block per machine, and are not sorted."""
    blocks = [list(block) for _, block in itertools.groupby(rows, resolver.machine)]
    if len(blocks) > len(_per_machine(rows, resolver)) or not _times_are_untouched(rows, resolver):
        return False
    if len(rows) == 2:  # two rows are sorted by anything
        return True
    if any(_is_sorted([rows], key) for key in _SORT_KEYS):
        return False
    # With only a few jobs on each machine, they are in some order by chance.
    return len(rows) - len(blocks) < 4 or not any(_is_sorted(blocks, key) for key in _SORT_KEYS)


def _times_are_untouched(rows: list[Placement], resolver: Resolver) -> bool:
    """Whether every job still starts as soon as it could after some job's end, or after time zero."""
    times = np.array([(row.setup, row.start, row.end) for row in rows], dtype=float)
    if np.isnan(times).any():
        return False
    instance, (setups, starts, ends) = resolver.instance, times.T
    if not instance.constraints:
        return bool(_is_among(starts - setups, ends).all())
    clock, jobs = instance.clock, [resolver.job(row) or 0 for row in rows]
    setups, starts, ends = clock.ticks(np.maximum(times.T, 0))
    fits = np.zeros(len(rows), dtype=bool)
    for machine, own in enumerate(clock.working_time):  # any machine's, since a row may have moved to another
        begun, done = own.at(starts), own.at(ends)
        follows = _is_among(begun - setups, done) | np.isclose(begun, own.at(clock.release[jobs]))
        fits |= follows & np.isclose(
            done - begun, clock.ticks(instance.processing[machine, jobs]), atol=1e-9 * ends.max()
        )
    return bool(fits.all())


def _is_among(times: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.bool_]:
    known, tolerance = np.sort([0, *ends, np.inf]), 1e-6 * np.abs(ends).max()
    return np.asarray(known[np.searchsorted(known, times - tolerance)] <= times + tolerance)


def _is_sorted(blocks: Sequence[list[Placement]], key: Callable[[Placement], Any]) -> bool:
    columns = [[key(row) for row in block] for block in blocks]
    varies = any(column[0] != column[-1] for column in columns)
    return varies and any(all(column == sorted(column, reverse=down) for column in columns) for down in (False, True))


def _outcome(rows: list[Placement], resolver: Resolver) -> str:
    try:
        schedule = resolver.schedule(rows)
    except InvalidSchedule:
        return "not valid"
    tardiness = f", tardiness {rounded(schedule.tardiness)}" if schedule.instance.has_due_dates else ""
    return f"makespan {rounded(schedule.makespan)}{tardiness}"
