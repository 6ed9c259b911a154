"""A prover that asks whether the jobs can be covered by sequences that each fit within a target makespan.

An early wrong turn can cost a huge subtree, so a tree that grows too large is begun again with more nodes allowed. Its
pool of sequences has changed by then, and so do its turns.
"""

from collections.abc import Iterator
from functools import partial

from pmsched.exact.verdict import until
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workers.column_generation import pool_of_sequences
from pmsched.methods.hybrid.workspace import Workspace

_FEW_STEPS = 12  # a gap this small is closed from below, where the trees are smallest
_FIRST_NODES, _WHOLE_TREE = 80, 2**62
_FEW_JOBS, _FEW_MACHINES = 60, 8


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    solver, incumbent = workspace.shared(pool_of_sequences), workspace.makespan
    network = workspace.shared(quick_bounds).network
    # Restarts find schedules, but they delay a proof. So a small tree is searched whole for the last step.
    is_small = network.num_jobs <= _FEW_JOBS and network.num_machines <= _FEW_MACHINES and not network.kind.any()
    nodes, from_below = _FIRST_NODES, True
    while not incumbent.closed:
        gap, target = incumbent.upper - incumbent.lower, incumbent.upper - 1
        if incumbent.best is not None and from_below and gap <= _FEW_STEPS:
            target = incumbent.lower + (gap - 1) // 4
        # Far above the bound, a tree can only hope to find a schedule.
        proves = incumbent.best is None or target - incumbent.lower < _FEW_STEPS // 3 or from_below
        if gap == 1 and nodes > _FIRST_NODES and is_small:
            nodes = _WHOLE_TREE
        tree = solver.decide(target, nodes, proves=proves)
        verdict = yield from until(tree, condition=partial(incumbent.is_settled, target))
        if verdict is not None and not verdict.hand_to(incumbent, target):
            nodes, from_below = nodes + nodes // 2, not from_below
