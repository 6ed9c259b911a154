"""The search on timelines. Once the ranked measures are proved, it improves the tie-breakers and ends."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.dispatching import given_start
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.timelines.evolution import GenePool, search


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from search(workspace.incumbent, seed, workspace.spent, workspace.shared(_gene_pool))


def _gene_pool(workspace: Workspace) -> GenePool:
    return GenePool(start=workspace.shared(given_start))
