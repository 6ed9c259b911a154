"""A bound on the total setup: each family is given one predecessor, as cheaply as can be."""

import math
from collections.abc import Iterator

import scipy.optimize  # noqa: F401 (the bound loads it late, which would take from the time limit)

from pmsched.bounds.total_setup import FamilyWays, assignment_bound, can_assign
from pmsched.kernels.plant import SETUP
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    plant = workspace.incumbent.reduction.plant
    if not can_assign(plant):
        return
    ways = FamilyWays(plant)
    if (bound := assignment_bound(plant, ways)) == math.inf:
        workspace.incumbent.declare_infeasible()
    else:
        workspace.incumbent.raise_bound(SETUP, bound)
    yield ways.between.size
