"""A bound on the total setup with few families: the exact optimum of an instance with one job of each."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from pmsched.bounds.total_setup import FamilyWays
from pmsched.exact.labelling.prover import least_setup
from pmsched.kernels.plant import SETUP, Reduction
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.problem import Instance
from pmsched.problem.limits import MAX_TIME


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    reduction = workspace.incumbent.reduction
    bound = yield from least_setup_of_families(reduction, FamilyWays(reduction.plant))
    if bound == math.inf:
        workspace.incumbent.declare_infeasible()
    else:
        workspace.incumbent.raise_bound(SETUP, bound)


def least_setup_of_families(reduction: Reduction, ways: FamilyWays) -> Generator[int, None, float]:
    """The bound in ticks, or infinity if there is no schedule."""
    kind = reduction.plant.kind
    between, into, out_of = (
        reduction.clock.times(ticks) for ticks in (ways.between, ways.into[kind], ways.out_of[kind])
    )
    setups = (np.where(times < np.inf, np.minimum(times, MAX_TIME), np.inf) for times in (between, into, out_of))
    families = Reduction(Instance(len(kind), np.where(ways.runs[kind], 0, np.inf), *setups, setup_index=kind))
    ticks = yield from least_setup(families)
    return ticks * float(families.clock.step("setup") / reduction.clock.step("setup"))
