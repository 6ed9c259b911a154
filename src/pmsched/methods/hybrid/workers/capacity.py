"""The quick bounds on timelines: each job's earliest end, and the work that must fit before each date."""

from collections.abc import Iterator

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.methods.hybrid.workspace import Workspace


def quick_bounds(workspace: Workspace) -> QuickDatedBounds:
    return QuickDatedBounds(workspace.incumbent.reduction)


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick = workspace.shared(quick_bounds)
    if quick.infeasibility is not None:
        workspace.incumbent.declare_infeasible(quick.infeasibility)
        return
    for measure, bound in enumerate(quick.bounds()):
        workspace.incumbent.raise_bound(measure, bound)
    yield quick.reduction.plant.jobs.size
