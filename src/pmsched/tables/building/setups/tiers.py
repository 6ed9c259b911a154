"""Setups given by the kind of change: same product, same family, other family; perhaps for each machine."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.limits import MAX_SETUP_CELLS
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import refuse
from pmsched.tables.messages import check_limit, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import StatedTimes
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times


class ChangeTime(NamedTuple):
    """The `time` in a `column` and row for one kind of `change`, on the machines that `scope` names."""

    scope: str
    change: str
    time: StatedTimes
    column: Column
    at: int


def change_times(table: MappedTable, roles: Sequence[str], options: TableOptions) -> list[ChangeTime]:
    """The kinds of change are the cells of the table's column "change", or else the names of those with these roles."""
    kinds, machine, found = table.column("change"), table.column("machine"), []
    for column in table.having(*roles):
        times = read_times(column, options, "setup", column.where)
        for at in range(len(table.rows)):
            scope = column.mapped.machine or ((machine.texts[at] or "*") if machine else "")
            found.append(ChangeTime(scope, kinds.texts[at] if kinds else column.name, times[at], column, at))
    return found


def read_tiers(table: MappedTable, jobs: Jobs) -> list[SetupTable]:
    """One table for each set of machines that it names."""
    grid, changes = table.grid, table.mapping.changes
    entries = change_times(table, ["setup"], jobs.options)
    most = len(table.mapping.levels)
    if unknown := [entry.change for entry in entries if not 0 <= changes.get(entry.change, -1) <= most]:
        raise refuse("incomplete", grid, f"{grid.name}: the mapping does not say which change {listed(unknown)} is.")
    if not entries or not most:
        raise refuse("incomplete", grid, f"{grid.name}: the mapping has no kind of change with a time.")
    labels, levels = _levels(table, jobs)
    scopes = list(dict.fromkeys(entry.scope for entry in entries))
    check_limit(grid.name, "pairs to fill", len(scopes) * levels.size, MAX_SETUP_CELLS)
    unit = next((entry.time.unit for entry in entries if entry.time.unit), None)
    times = {scope: np.full(most + 1, np.nan) for scope in scopes}
    for scope, change, time, *_ in entries:
        at, value = changes[change], float(time.to(unit))
        if not np.isnan(times[scope][at]) and times[scope][at] != value:
            message = f"{grid.name}: {quote(change)} gives a second time for the same change. Keep one."
            raise refuse("setup-twice", grid, message)
        times[scope][at] = value
    return [
        SetupTable(grid, table.mapping, labels, labels, StatedTimes(own[levels], unit), scope)
        for scope, own in times.items()
    ]


def _levels(table: MappedTable, jobs: Jobs) -> tuple[list[str], NDArray[np.int8]]:
    """The values of the finest column, and for each pair of them how many columns differ.

    Orders that are left out count too, since a machine may still be set up for one.
    """
    columns = [jobs.labels(jobs.table.named(name)) for name in table.mapping.levels]
    for finer, column in pairwise(columns):
        if not finer.determines(column):
            raise refuse(
                "not-nested",
                table.grid,
                f"{table.grid.name}: {quote(finer.label)} and {quote(column.label)} of the jobs can change each "
                "without the other, and it is not clear what that takes. Give the setups as a matrix or as pairs.",
            )
    kinds = {row[0]: row for row in zip(*(column.texts for column in columns), strict=True)}
    if jobs.left_out.rows:
        for row in zip(*(jobs.left_out.named(name).texts for name in table.mapping.levels), strict=True):
            kinds.update({row[0]: row} if all(row) and row[0] not in kinds else {})
    check_limit(table.grid.name, "pairs to fill", len(kinds) ** 2, MAX_SETUP_CELLS)
    levels = np.zeros((len(kinds),) * 2, dtype=np.int8)
    for values in zip(*kinds.values(), strict=True):
        codes = np.unique(values, return_inverse=True)[1]
        levels += codes[:, None] != codes
    return list(kinds), levels
