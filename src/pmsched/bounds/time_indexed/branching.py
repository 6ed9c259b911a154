"""Splitting the schedules into two cases, where the paths disagree about a job.

The bound is weak where it mixes paths: a job is half on one machine and half on another, or half early and half late.
No schedule does that. Each case forbids one of the halves, and the lower of the two cases' bounds holds for all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pmsched.bounds.time_indexed import settings
from pmsched.bounds.time_indexed.time_grid import TimeGrid
from pmsched.kernels.jit import Floats, Ints2


class EndsBy(NamedTuple):
    """The job ends by this tick; or after it, if not `holds`."""

    job: int
    tick: float
    holds: bool = True

    def restrict(self, kind: int, grid: TimeGrid) -> None:
        jobs, own = grid.jobs, grid.jobs["number"] == self.job
        after = np.searchsorted(grid.clock, self.tick, side="right")
        if self.holds:
            jobs["last_end"][own] = np.minimum(jobs["last_end"][own], after - 1)
        else:
            jobs["first_end"][own] = np.maximum(jobs["first_end"][own], after)


class RunsOn(NamedTuple):
    """The job runs on this kind of machine; or on another, if not `holds`."""

    job: int
    kind: int
    holds: bool = True

    def restrict(self, kind: int, grid: TimeGrid) -> None:
        if (kind == self.kind) != self.holds:
            grid.jobs["last_end"][grid.jobs["number"] == self.job] = 0


Condition = EndsBy | RunsOn


def restricted(grid: TimeGrid, kind: int, conditions: Sequence[Condition]) -> TimeGrid:
    """A copy of a kind's grid on which every path meets the conditions."""
    grid = grid._replace(jobs=grid.jobs.copy())
    for condition in conditions:
        condition.restrict(kind, grid)
    return grid


def most_disputed(
    grids: list[TimeGrid], rounds: Sequence[list[Ints2]], prizes: Floats, durations: Floats
) -> Condition | None:
    """The condition on which some `rounds` of paths, one for each grid, disagree most. None if they all agree."""
    paths = [np.concatenate(own) for own in zip(*rounds, strict=True)]
    job = np.concatenate([path[:, 0] for path in paths])
    tick = np.concatenate([grid.clock[path[:, 1]] for grid, path in zip(grids, paths, strict=True)])
    shares = np.array([np.bincount(path[:, 0], minlength=len(prizes)) for path in paths], dtype=np.float64)
    runs = np.maximum(shares.sum(axis=0), 1)
    shares /= runs
    mean = np.bincount(job, tick, len(prizes)) / runs
    spread = np.bincount(job, np.abs(tick - mean[job]), len(prizes)) / runs
    # A dispute over a job matters in proportion to its prize.
    over_end = prizes * spread / np.mean(durations)
    over_kind = prizes * np.minimum(shares, 1 - shares) * settings.MACHINE_DISPUTE
    if over_kind.max() > over_end.max():
        kind, chosen = divmod(int(over_kind.argmax()), len(prizes))
        return RunsOn(chosen, kind)
    chosen = int(over_end.argmax())
    return EndsBy(chosen, float(mean[chosen])) if over_end[chosen] > 0 else None
