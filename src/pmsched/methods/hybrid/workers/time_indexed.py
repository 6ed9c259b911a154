"""The strong bound on the tardiness and the late jobs, from paths through a grid of time."""

from collections.abc import Iterator

from pmsched.bounds.time_indexed.lagrangian import TimeIndexedBound
from pmsched.kernels.plant import LATE_JOBS, TARDINESS
from pmsched.methods.hybrid.workers.capacity import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.incumbent
    ranked = incumbent.ranks[1 : incumbent.num_ranked].tolist()
    bounds = {key: TimeIndexedBound(quick, incumbent, key) for key in ranked if key in (TARDINESS, LATE_JOBS)}
    for bound in bounds.values():
        yield from bound.steps()
    if ranked[0] in bounds:  # a later rank's bound ignores the earlier ranks, so it seldom meets the best value
        yield from bounds[ranked[0]].branch()
