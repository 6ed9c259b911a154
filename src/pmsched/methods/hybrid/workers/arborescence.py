"""A bound that adds to the assignment's: every job must be reachable from a machine's start."""

from collections.abc import Iterator

from pmsched.bounds.arborescence import ArborescenceBound
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.makespan
    relaxation = ArborescenceBound(quick.assignment, quick.network)
    for work_done in relaxation.improve(lambda: incumbent.upper):
        incumbent.raise_bound(relaxation.bound)
        yield work_done
