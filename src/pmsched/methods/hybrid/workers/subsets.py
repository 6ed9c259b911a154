"""A prover that tries every set of jobs on every machine. It is sure to end, whatever the times."""

from collections.abc import Iterator

from pmsched.bounds.single_jobs import crowding_bound
from pmsched.exact.subsets import bisect_with_subsets
from pmsched.kernels.network import build_network, scale
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    network = build_network(scale(workspace.instance))
    processing = network.processing[:, : network.num_jobs]
    mean_load = -(-int(processing.min(axis=0).sum()) // network.num_machines)
    workspace.makespan.raise_bound(max(mean_load, crowding_bound(processing)))
    yield from bisect_with_subsets(network, workspace.makespan)
