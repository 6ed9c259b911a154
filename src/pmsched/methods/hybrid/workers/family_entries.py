"""The quick bound by family: all the work must be done, and every family must be entered."""

from collections.abc import Iterator
from typing import NamedTuple

from pmsched.bounds.family_entries import entry_bound, family_weights
from pmsched.kernels.families import FamilyNetwork, build_family_network, is_regular
from pmsched.kernels.jit import Ints
from pmsched.kernels.network import scale
from pmsched.methods.hybrid.workspace import Workspace


class FamilyNetworks(NamedTuple):
    """The instance by family: as it is `given`, and `relaxed` for the bounds. The two are mostly one and the same."""

    given: FamilyNetwork
    relaxed: FamilyNetwork
    weights: Ints  # of the machines
    bound: int


def family_networks(workspace: Workspace) -> FamilyNetworks:
    steps = scale(workspace.instance, keep_families=True)
    given = build_family_network(steps)
    relaxed = given if is_regular(steps) else build_family_network(steps, relaxed=True)
    weights = family_weights(relaxed)
    return FamilyNetworks(given, relaxed, weights, entry_bound(relaxed, weights))


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    networks = workspace.shared(family_networks)
    workspace.makespan.raise_bound(networks.bound)
    yield networks.relaxed.duration.size
