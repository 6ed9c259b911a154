"""The bound at the root of branch-and-price: the least target for which fractions of sequences cover the jobs."""

from collections.abc import Iterator
from functools import partial

from pmsched.exact.branch_and_price import LARGEST_CAPACITY, BranchAndPrice
from pmsched.exact.verdict import until
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def pool_of_sequences(workspace: Workspace) -> BranchAndPrice:
    """The solver, whose sequences the prover takes over once this worker has ended."""
    quick = workspace.shared(quick_bounds)
    return BranchAndPrice(quick.network, quick.assignment)


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    solver, incumbent = workspace.shared(pool_of_sequences), workspace.makespan
    covered = incumbent.infinite
    while incumbent.best is not None:
        unsettled = min(covered, incumbent.upper - 1) - incumbent.lower
        if unsettled <= max(2, incumbent.upper // LARGEST_CAPACITY):
            return
        target = incumbent.lower + unsettled // 3
        verdict = yield from until(solver.decide(target, nodes=1), condition=partial(incumbent.is_settled, target))
        if verdict is not None and not verdict.hand_to(incumbent, target):
            covered = target
