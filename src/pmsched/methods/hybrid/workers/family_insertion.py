"""A first schedule by family, and the quick bound at which it aims: each family goes where it costs least."""

from collections.abc import Iterator
from typing import NamedTuple

from pmsched.bounds.family_entries import entry_bound, family_weights
from pmsched.kernels.families import FamilyNetwork, build_family_network, is_regular
from pmsched.kernels.jit import Ints
from pmsched.kernels.network import scale
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.families.annealing import FamilyAnnealing


class FamilyNetworks(NamedTuple):
    """The instance by family: as it is `given`, and `relaxed` for the bounds. The two are mostly one and the same."""

    given: FamilyNetwork
    relaxed: FamilyNetwork
    weights: Ints  # of the machines


def family_networks(workspace: Workspace) -> FamilyNetworks:
    steps = scale(workspace.instance, keep_families=True)
    given = build_family_network(steps)
    relaxed = given if is_regular(steps) else build_family_network(steps, relaxed=True)
    return FamilyNetworks(given, relaxed, family_weights(relaxed))


def new_search(workspace: Workspace, seed: int) -> FamilyAnnealing:
    networks = workspace.shared(family_networks)
    return FamilyAnnealing(networks.given, networks.weights, workspace.makespan, seed, workspace.spent)


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    networks = workspace.shared(family_networks)
    workspace.makespan.raise_bound(bound := entry_bound(networks.relaxed, networks.weights))
    new_search(workspace, seed).insert_all(bound)
    yield 0
