"""The quick bounds by job: the longest single jobs, and the cheapest way to give each job one successor.

The assignment's prices tell how much each arc would add to the bound. Most other workers by job choose arcs by them.
"""

from collections.abc import Iterator

from pmsched.bounds.quick import QuickBounds
from pmsched.methods.hybrid.workspace import Workspace


def quick_bounds(workspace: Workspace) -> QuickBounds:
    """The network by job and its assignment, which is solved once this worker has ended."""
    return QuickBounds(workspace.instance)


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.makespan
    for work_done in quick.solve():
        if quick.infeasibility is None:
            incumbent.raise_bound(quick.bound)
        else:
            workspace.incumbent.declare_infeasible(quick.infeasibility)
        yield work_done
