"""A first schedule by family: each family goes where it costs least, whole or split."""

from collections.abc import Iterator

from pmsched.bounds.family_entries import entry_bound
from pmsched.methods.hybrid.workers.family_annealing import new_search
from pmsched.methods.hybrid.workers.family_entries import family_networks
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    networks = workspace.shared(family_networks)
    target = entry_bound(networks.relaxed, networks.weights)
    workspace.makespan.raise_bound(target)  # in case the run ends with its start
    new_search(workspace, seed).insert_all(target)
    yield 0
