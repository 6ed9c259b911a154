"""Simulated annealing on the jobs' sequences."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.annealing import Annealing, Landscape


def landscape(workspace: Workspace) -> Landscape:
    return Landscape(workspace.shared(quick_bounds))


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    search = Annealing(workspace.shared(landscape), workspace.makespan, seed, workspace.spent, workspace.run.threads)
    yield from search.steps()
