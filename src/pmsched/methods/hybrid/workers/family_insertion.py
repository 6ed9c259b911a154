"""A first schedule by family: each family goes where it costs least, whole or split."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.family_annealing import new_search
from pmsched.methods.hybrid.workers.family_entries import family_networks
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    target = workspace.shared(family_networks).bound
    workspace.makespan.raise_bound(target)  # in case the run ends with its start
    new_search(workspace, seed).insert_all(target)
    yield 0
