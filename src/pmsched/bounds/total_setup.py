"""A bound on the total setup: each family is given one predecessor, as an assignment problem.

Look at only one job of each family in a schedule. The setups from one of these to the next add up to at least the
shortest way between their families, which may lead through any family that has a second job. Each of them has one
predecessor and one successor, so the cheapest such assignment is a bound. Without families, each job is one.
"""

import numpy as np

from pmsched.kernels.jit import Floats2, Floats3
from pmsched.kernels.plant import Plant

# The bound cannot pause, so it is kept to a fraction of a second.
_MOST_NODES = 1000  # families and machines
_MOST_CELLS = 2e8  # to look at for the shortest ways


class FamilyWays:
    """By kind of machine, the least setups `between` the families that have jobs, `into` them, and `out_of` them."""

    def __init__(self, plant: Plant) -> None:
        used, family, sizes = np.unique(plant.jobs[0]["row"], return_inverse=True, return_counts=True)
        shape, can_run = (len(plant.kinds), len(used)), np.isfinite(plant.jobs["processing"])
        self.runs, self.into, self.out_of = np.zeros(shape, dtype=bool), np.full(shape, np.inf), np.full(shape, np.inf)
        np.logical_or.at(self.runs.T, family, can_run.T)
        np.minimum.at(self.into.T, family, np.where(can_run, plant.jobs["initial_setup"], np.inf).T)
        np.minimum.at(self.out_of.T, family, np.where(can_run, plant.jobs["final_setup"], np.inf).T)
        between: Floats3 = plant.setup[:, used[:, None], used][plant.kinds["matrix"]]
        between[~(self.runs[:, :, None] & self.runs[:, None, :])] = np.inf
        self.unused = plant.kinds["final_setup"].copy()  # what a machine pays that keeps none of the jobs
        for stop in np.flatnonzero(sizes > 1):
            np.minimum(between, between[:, :, stop, None] + between[:, None, stop], out=between)
            np.minimum(self.into, self.into[:, stop, None] + between[:, stop], out=self.into)
            np.minimum(self.out_of, between[:, :, stop] + self.out_of[:, stop, None], out=self.out_of)
            np.minimum(self.unused, self.into[:, stop] + self.out_of[:, stop], out=self.unused)
        self.between = between


def can_assign(plant: Plant) -> bool:
    """Whether the plant is small enough for this bound."""
    sizes = np.bincount(plant.jobs[0]["row"])
    families, stops = np.count_nonzero(sizes), np.count_nonzero(sizes > 1)
    return bool(
        families + plant.num_machines <= _MOST_NODES and len(plant.kinds) * families**2 * (10 + stops) <= _MOST_CELLS
    )


def assignment_bound(plant: Plant, ways: FamilyWays) -> float:
    """The bound in ticks, or infinity if no assignment avoids what is forbidden."""
    from scipy.optimize import linear_sum_assignment

    between = ways.between.min(axis=0)
    np.fill_diagonal(between, np.inf)
    unused = np.where(np.eye(plant.num_machines, dtype=bool), ways.unused[plant.kind], np.inf)
    costs: Floats2 = np.block([[between, ways.out_of[plant.kind].T], [ways.into[plant.kind], unused]])
    try:
        return float(costs[linear_sum_assignment(costs)].sum())
    except ValueError:
        return np.inf
