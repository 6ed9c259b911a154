"""Simulated annealing on the machines' routes through the families."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.family_entries import family_networks
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.families.annealing import FamilyAnnealing


def new_search(workspace: Workspace, seed: int) -> FamilyAnnealing:
    networks = workspace.shared(family_networks)
    return FamilyAnnealing(networks.given, networks.weights, workspace.makespan, seed, workspace.spent)


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from new_search(workspace, seed).steps()
