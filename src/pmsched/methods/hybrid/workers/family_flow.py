"""A bound by family from a linear programme, in which each kind of machine flows through the families."""

from collections.abc import Iterator

from pmsched.bounds.family_flow import FamilyFlow
from pmsched.methods.hybrid.workers.family_insertion import family_networks
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    networks, incumbent = workspace.shared(family_networks), workspace.makespan
    flow = FamilyFlow(networks.relaxed, networks.weights, incumbent.lower)
    for work_done in flow.improve(lambda: incumbent.upper):
        incumbent.raise_bound(flow.bound)
        yield work_done
