"""A first schedule by job: the longest job first, each at the place where it costs least."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workers.annealing import landscape
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    workspace.makespan.offer(workspace.shared(landscape).greedy)
    yield 0
