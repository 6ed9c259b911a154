"""A prover that asks whether the jobs can be covered by sequences that each fit within a target makespan.

It first bisects on the bound of the tree's root, and then branches. An early wrong turn can cost a huge subtree, so a
tree that grows too large is begun again with more nodes allowed. Its pool of sequences has changed by then, and so do
its turns.
"""

from collections.abc import Iterator
from functools import partial

from pmsched.exact.branch_and_price import LARGEST_CAPACITY, BranchAndPrice
from pmsched.exact.verdict import until
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace

_FEW_STEPS = 12  # a gap this small is closed from below, where the trees are smallest
_FIRST_NODES, _WHOLE_TREE = 80, 2**62
_FEW_JOBS, _FEW_MACHINES = 60, 8


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.makespan
    network, solver = quick.network, BranchAndPrice(quick.network, quick.assignment)
    # Restarts find schedules, but they delay a proof. So a small tree is searched whole for the last step.
    is_small = network.num_jobs <= _FEW_JOBS and network.num_machines <= _FEW_MACHINES and not network.kind.any()
    passes_root, nodes, from_below = network.forbidden, _FIRST_NODES, True
    while not incumbent.closed:
        gap, unsettled = incumbent.upper - incumbent.lower, min(passes_root, incumbent.upper - 1) - incumbent.lower
        root_only = incumbent.best is not None and unsettled > max(2, incumbent.upper // LARGEST_CAPACITY)
        if root_only:
            target = incumbent.lower + unsettled // 3
        elif incumbent.best is not None and from_below and gap <= _FEW_STEPS:
            target = incumbent.lower + (gap - 1) // 4
        else:
            target = incumbent.upper - 1
        # Far above the bound, a tree can only hope to find a schedule.
        proves = root_only or incumbent.best is None or target - incumbent.lower < _FEW_STEPS // 3 or from_below
        if gap == 1 and nodes > _FIRST_NODES and is_small:
            nodes = _WHOLE_TREE
        tree = solver.decide(target, 1 if root_only else nodes, proves=proves)
        verdict = yield from until(tree, condition=partial(incumbent.is_settled, target))
        if verdict is None or verdict.hand_to(incumbent, target):
            continue
        if root_only:
            passes_root = target
        else:
            nodes, from_below = nodes + nodes // 2, not from_below
