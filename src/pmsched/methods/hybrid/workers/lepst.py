"""A first schedule by the paper's rule LEPST, which needs no compiled code."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workspace import Workspace
from pmsched.methods.lepst import lepst


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    if (sequences := lepst(workspace.instance, 0.5)) is not None:
        workspace.makespan.offer(sequences)
    yield 0
