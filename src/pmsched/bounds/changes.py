"""A bound on the changes to the previous plan: the jobs that cannot keep their place, and those that must make room."""

import numpy as np

from pmsched.kernels.jit import Flags
from pmsched.kernels.plant import FIRST, NEW, Plant


def least_changes(plant: Plant) -> int:
    """How many of the free jobs change in every schedule.

    A job that is new or has lost its place can go where no other job wants to be: at the end of a machine's jobs, or
    into a gap. If all those places are forbidden to it, it takes another job's place, which is one more change.
    """
    is_new = plant.jobs[0]["follows"] == NEW
    if is_new.all():
        return 0
    keeps = np.array([_can_keep_place(plant, kind) for kind in range(len(plant.kinds))])
    placeless = np.asarray(~keeps.any(axis=0))
    has_follower = np.isin(np.arange(plant.num_jobs), plant.jobs["follows"][keeps])
    crowding = placeless.copy()
    for kind, kept in enumerate(keeps):
        has_first = FIRST in plant.jobs[kind]["follows"][kept]
        crowding[crowding] = ~_has_spare_place(plant, kind, crowding, has_follower, has_first)
    return int(np.count_nonzero(placeless & ~is_new) + np.count_nonzero(crowding))


def _can_keep_place(plant: Plant, kind: int) -> Flags:
    """By job, whether it had a place on this kind of machine that is still allowed."""
    jobs, setup = plant.jobs[kind], plant.setup[plant.kinds[kind]["matrix"]]
    before = jobs[np.maximum(jobs["follows"], 0)]
    after_another = np.where(jobs["follows"] >= 0, before["processing"] + setup[before["row"], jobs["row"]], np.inf)
    way_in = np.where(jobs["follows"] == FIRST, jobs["initial_setup"], after_another)
    return np.asarray(np.isfinite(way_in + jobs["processing"]))


def _has_spare_place(plant: Plant, kind: int, asked: Flags, has_follower: Flags, has_first: bool) -> Flags:
    """By `asked` job, whether it may follow a job that has no follower, or be first if this kind has no first."""
    jobs, setup = plant.jobs[kind], plant.setup[plant.kinds[kind]["matrix"]]
    can_run = np.isfinite(jobs["processing"])
    spare = can_run & ~has_follower
    rows, counts = np.unique(jobs["row"][spare], return_counts=True)
    own_rows = jobs["row"][asked]
    places = counts @ np.isfinite(setup[np.ix_(rows, own_rows)])
    places -= spare[asked] & np.isfinite(setup[own_rows, own_rows])  # no job follows itself
    may_be_first = np.isfinite(jobs["initial_setup"][asked]) & (not has_first)
    return np.asarray(can_run[asked] & ((places > 0) | may_be_first))
