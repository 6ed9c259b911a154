"""A search in which the machines bid for jobs. It suits short sequences on unlike machines."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.lagrangian.heuristic import LagrangianHeuristic


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick = workspace.shared(quick_bounds)
    yield from LagrangianHeuristic(quick, workspace.makespan, seed, lambda: workspace.products.get("values")).steps()
