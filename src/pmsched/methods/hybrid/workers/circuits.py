"""A prover for a few long sequences: the flow bound rules out most arcs, and CP-SAT solves the rest."""

from collections.abc import Iterator

import numpy as np

from pmsched.bounds.family_flow import FamilyFlow
from pmsched.exact.circuits import close_with_circuits
from pmsched.kernels.families import build_family_network, in_families
from pmsched.kernels.network import scale
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace

_LARGEST_TIME = 2**40  # in steps: CP-SAT's bounds hold such times exactly


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.makespan
    if quick.network.forbidden >= _LARGEST_TIME:
        return
    each_job_a_family = in_families(workspace.instance, np.arange(quick.network.num_jobs))
    singles = build_family_network(scale(each_job_a_family, keep_families=True))
    singles = singles._replace(kind=quick.network.kind)  # the two may differ on times that round alike
    flow = FamilyFlow(singles, quick.assignment.weights, incumbent.lower)
    for work_done in flow.improve(lambda: incumbent.upper):
        incumbent.raise_bound(flow.bound)
        yield work_done
    yield from close_with_circuits(quick.network, flow, incumbent)
