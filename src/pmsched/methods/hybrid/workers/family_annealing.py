"""Simulated annealing on the machines' routes through the families."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.family_insertion import new_search
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from new_search(workspace, seed).steps()
