"""A prover for the last few steps of the gap on identical machines, where hardly any time can be wasted."""

from collections.abc import Iterator

from pmsched.exact.branch_and_bound.restarts import close_gap
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from close_gap(workspace.shared(quick_bounds), workspace.makespan, seed)
