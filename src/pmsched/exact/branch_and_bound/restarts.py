"""Attempts at a few targets in turn, mostly short ones, since one wrong turn near the root can cost a huge subtree."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from pmsched.bounds.quick import QuickBounds
from pmsched.exact.branch_and_bound.tree import BranchAndBound
from pmsched.exact.verdict import until
from pmsched.kernels.incumbent import MakespanView

_FEW_STEPS = 4  # the tree grows some thirtyfold with each step of slack on every machine
_SHORTEST_ATTEMPT = 2_000_000
_PASS = 1_000_000


def close_gap(quick: QuickBounds, incumbent: MakespanView, seed: int) -> Iterator[int]:
    """Decide the targets from the lower bound upwards, for as long as the tree suits them.

    Yield the work done at each pause. While the gap is wide, it passes its turn.
    """
    rng = np.random.default_rng(seed)
    while incumbent.upper - incumbent.lower > _FEW_STEPS:
        yield _PASS
    while not incumbent.closed and BranchAndBound.suits(quick.network, quick.assignment, target := incumbent.lower):
        whole_tree = BranchAndBound(quick.network, quick.assignment, target)
        searches = [_restart(whole_tree, incumbent, rng), _seek(quick, incumbent, target, rng)]
        if incumbent.upper > target + 1 and BranchAndBound.suits(quick.network, quick.assignment, target + 1):
            searches.append(_seek(quick, incumbent, target + 1, rng))
        yield from _take_turns(searches)


def _seek(quick: QuickBounds, incumbent: MakespanView, target: int, rng: np.random.Generator) -> Iterator[int]:
    """Look for a schedule with all the slack in reserve, and with less each time that the tree runs out."""
    reserve = quick.network.num_machines * target - quick.assignment.total
    while reserve > 0 and not incumbent.is_settled(target):
        yield from _restart(BranchAndBound(quick.network, quick.assignment, target, reserve), incumbent, rng)
        reserve = reserve * 3 // 4


def _restart(tree: BranchAndBound, incumbent: MakespanView, rng: np.random.Generator) -> Iterator[int]:
    """Make attempts until the tree has a verdict, or its target is settled by others."""
    is_settled = partial(incumbent.is_settled, tree.target)
    for number in itertools.count(1):
        # Doubling at every other attempt, as in Luby, Sinclair and Zuckerman (1993), gives each length equal time.
        work = _SHORTEST_ATTEMPT * (number & -number)
        verdict = yield from until(tree.attempt(rng), work=work, condition=is_settled)
        if verdict is not None or is_settled():
            break
    if verdict is not None:
        verdict.hand_to(incumbent, tree.target)


def _take_turns(searches: list[Iterator[int]]) -> Iterator[int]:
    """Run the searches a pause at a time, until the first of them ends."""
    for work in searches[0]:
        yield work
        for search in searches[1:]:
            yield from itertools.islice(search, 1)
