"""A search in which the machines bid for jobs. It suits short sequences on unlike machines."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.lagrangian.heuristic import LagrangianHeuristic


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from LagrangianHeuristic(workspace.shared(quick_bounds), workspace.makespan, seed).steps()
