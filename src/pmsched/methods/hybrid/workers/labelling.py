"""A prover that settles every rank, by dynamic programming over the sets of jobs."""

from collections.abc import Iterator

from pmsched.exact.labelling.prover import prove
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from prove(workspace.incumbent)
