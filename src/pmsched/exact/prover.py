"""Bounds and proofs, from cheap to strong."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TypeVar

from pmsched.bounds import arborescence
from pmsched.bounds.quick import QuickBounds
from pmsched.exact import subsets
from pmsched.exact.branch_and_price import LARGEST_CAPACITY, BranchAndPrice
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.network import makespan_of

Answer = TypeVar("Answer")

_ALWAYS_WORTH_PROVING = 60  # jobs
_SHARE_OF_QUICK_BOUNDS = 20.0  # they come first, since the search ranks its arcs by the assignment
_SHARE_WITHOUT_HOPE = 0.15
_FEW_STEPS = 12  # a gap this small is closed from below, where the trees are smallest
_FIRST_NODES = 80
_WORK_BEFORE_SUBSETS = 200  # per subset: the tree is often far quicker, but has no guarantee


class Prover:
    """Raises the incumbent's lower bound, and hands in the schedules that it meets on the way."""

    def __init__(self, quick: QuickBounds, incumbent: Incumbent, searches: int = 1) -> None:
        self._searches = searches
        self._incumbent = incumbent
        self._quick, self._network = quick, quick.network

    def share(self) -> float:
        """Its claim on the time, where a search has 1: small, unless a proof is in reach."""
        incumbent, jobs = self._incumbent, self._network.num_jobs
        if not self._quick.assigned:
            return _SHARE_OF_QUICK_BOUNDS
        near = incumbent.upper - incumbent.lower <= max(3, incumbent.upper // 500)
        in_reach = jobs <= _ALWAYS_WORTH_PROVING or (near and BranchAndPrice.suits(self._network))
        return self._searches**2 if in_reach else _SHARE_WITHOUT_HOPE

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, until there is nothing left to try."""
        jobs = self._network.num_jobs
        yield from self.quick_steps()
        if self._incumbent.closed:
            return
        if jobs <= subsets.MAX_JOBS:
            if BranchAndPrice.suits(self._network):
                yield from _until(self._branch_and_price(), work=_WORK_BEFORE_SUBSETS << jobs)
            yield from self._enumerate_subsets()
            return
        if jobs <= arborescence.MAX_JOBS:
            yield from self._forbid_subtours()
        if BranchAndPrice.suits(self._network):
            yield from self._branch_and_price()

    def quick_steps(self) -> Iterator[int]:
        incumbent, quick = self._incumbent, self._quick
        for work in quick.solve():
            if quick.infeasibility is None:
                incumbent.raise_bound(quick.bound)
            else:
                incumbent.raise_bound(self._network.forbidden, quick.infeasibility)
            yield work

    def _forbid_subtours(self) -> Iterator[int]:
        incumbent = self._incumbent
        relaxation = arborescence.ArborescenceBound(self._quick.assignment, self._network)
        for work in relaxation.improve(lambda: incumbent.upper):
            incumbent.raise_bound(relaxation.bound)
            yield work

    def _enumerate_subsets(self) -> Iterator[int]:
        incumbent, table = self._incumbent, subsets.SubsetProgramme(self._network)
        while not incumbent.closed:
            target = incumbent.upper - 1
            sequences = yield from table.decide(target)
            if sequences is None:
                incumbent.raise_bound(target + 1)
            else:
                incumbent.offer(sequences, makespan_of(self._network, sequences))

    def _branch_and_price(self) -> Generator[int, None, None]:
        """Bisect on the root's bound, then branch.

        An early wrong turn can cost a huge subtree, so a tree that grows too large is started again with
        more nodes allowed. The pool of sequences has changed by then, and so do the turns.
        """
        incumbent = self._incumbent
        solver = BranchAndPrice(self._network, self._quick.assignment)
        passes_root, nodes, from_below = self._network.forbidden, _FIRST_NODES, True
        while not incumbent.closed:
            gap, unsettled = incumbent.upper - incumbent.lower, min(passes_root, incumbent.upper - 1) - incumbent.lower
            root_only = incumbent.best is not None and unsettled > max(2, incumbent.upper // LARGEST_CAPACITY)
            if root_only:
                target = incumbent.lower + unsettled // 3
            elif incumbent.best is not None and from_below and gap <= _FEW_STEPS:
                target = incumbent.lower + (gap - 1) // 4
            else:
                target = incumbent.upper - 1
            tree = solver.decide(target, 1 if root_only else nodes)
            verdict = yield from _until(tree, condition=partial(incumbent.reached, target))
            if verdict is None:
                continue
            if verdict.impossible:
                incumbent.raise_bound(target + 1)
            elif verdict.sequences is not None:
                incumbent.offer(verdict.sequences, makespan_of(self._network, verdict.sequences))
            elif root_only:
                passes_root = target
            else:
                nodes, from_below = nodes + nodes // 2, not from_below


def _until(
    task: Generator[int, None, Answer], *, work: float = math.inf, condition: Callable[[], bool] = bool
) -> Generator[int, None, Answer | None]:
    """Run a task to its answer, unless the work runs out or the condition comes true first."""
    try:
        while work > 0 and not condition():
            spent = next(task)
            work -= spent
            yield spent
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    return None
