"""Attempts at the lower bound itself, mostly short ones, since one wrong turn near the root can cost a huge subtree."""

import itertools
from collections.abc import Iterator

import numpy as np

from pmsched.bounds.quick import QuickBounds
from pmsched.exact.branch_and_bound.tree import BranchAndBound
from pmsched.exact.verdict import until
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.network import makespan_of

_FEW_STEPS = 4  # the tree grows some thirtyfold with each step of slack on every machine
_SHORTEST_ATTEMPT = 2_000_000
_PASS = 1_000_000


def close_gap(quick: QuickBounds, incumbent: Incumbent, seed: int) -> Iterator[int]:
    """Yield the work done at each pause. While the gap is wide, it passes its turn."""
    network, assignment, rng = quick.network, quick.assignment, np.random.default_rng(seed)
    while not quick.assigned or incumbent.upper - incumbent.lower > _FEW_STEPS:
        yield _PASS
    while not incumbent.closed and BranchAndBound.suits(network, assignment, target := incumbent.lower):
        tree = BranchAndBound(network, assignment, target)
        for number in itertools.count(1):
            # Doubling at every other attempt, as in Luby, Sinclair and Zuckerman (1993), gives each length equal time.
            work = _SHORTEST_ATTEMPT * (number & -number)
            verdict = yield from until(tree.attempt(rng), work=work, condition=lambda: incumbent.lower > target)
            if verdict is not None or incumbent.lower > target:
                break
        if verdict is not None and verdict.sequences is not None:
            incumbent.offer(verdict.sequences, makespan_of(network, verdict.sequences))
        elif verdict is not None:
            incumbent.raise_bound(target + 1)
