"""Bounds and proofs, from cheap to strong."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TypeVar

from pmsched.bounds import forest, subsets
from pmsched.bounds.paths import LARGEST_CAPACITY, PathCover
from pmsched.methods.hybrid.board import Board

Answer = TypeVar("Answer")

_ALWAYS_WORTH_PROVING = 60  # jobs
_FEW_STEPS = 12  # a gap this small is closed from below, where the trees are smallest
_FIRST_NODES = 80
_WORK_BEFORE_SUBSETS = 200  # per subset: the tree is often far quicker, but has no guarantee


class Prover:
    """Raises the board's lower bound, and hands in the schedules that it meets on the way."""

    def __init__(self, board: Board, searches: int = 1) -> None:
        self._searches = searches
        self._board = board
        self._network = board.network

    def share(self) -> float:
        """Its claim on the time, where a search has 1: small, unless a proof is in reach."""
        board, jobs = self._board, self._network.num_jobs
        if not board.assigned:
            return 20.0
        near = board.upper - board.lower <= max(3, board.upper // 500)
        in_reach = jobs <= _ALWAYS_WORTH_PROVING or (near and PathCover.suits(self._network))
        return self._searches**2 if in_reach else 0.15

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, until there is nothing left to try."""
        jobs = self._network.num_jobs
        yield from self.quick_steps()
        if self._board.closed:
            return
        if jobs <= subsets.MAX_JOBS:
            if PathCover.suits(self._network):
                yield from _until(self._cover_with_paths(), work=_WORK_BEFORE_SUBSETS << jobs)
            yield from self._enumerate_subsets()
            return
        if jobs <= forest.MAX_JOBS:
            yield from self._forbid_subtours()
        if PathCover.suits(self._network):
            yield from self._cover_with_paths()

    def quick_steps(self) -> Iterator[int]:
        board, quick = self._board, self._board.quick
        for work in quick.solve():
            if quick.obstacle is None:
                board.raise_bound(quick.bound)
            else:
                board.raise_bound(self._network.forbidden, quick.obstacle)
            yield work
        board.assigned = quick.obstacle is None

    def _forbid_subtours(self) -> Iterator[int]:
        board = self._board
        relaxation = forest.Forest(board.quick.assignment, self._network)
        for work in relaxation.improve(lambda: board.upper):
            board.raise_bound(relaxation.bound)
            yield work

    def _enumerate_subsets(self) -> Iterator[int]:
        board, table = self._board, subsets.Subsets(self._network)
        while not board.closed:
            target = board.upper - 1
            sequences = yield from table.decide(target)
            if sequences is None:
                board.raise_bound(target + 1)
            else:
                board.offer(sequences)

    def _cover_with_paths(self) -> Generator[int, None, None]:
        """Bisect on the root's bound, then branch.

        An early wrong turn can cost a huge subtree, so a tree that grows too large is started again with
        more nodes allowed. The pool of sequences has changed by then, and so do the turns.
        """
        board = self._board
        cover = PathCover(self._network, board.quick.assignment)
        passes_root, nodes, from_below = self._network.forbidden, _FIRST_NODES, True
        while not board.closed:
            gap, unsettled = board.upper - board.lower, min(passes_root, board.upper - 1) - board.lower
            root_only = board.best is not None and unsettled > max(2, board.upper // LARGEST_CAPACITY)
            if root_only:
                target = board.lower + unsettled // 3
            elif board.best is not None and from_below and gap <= _FEW_STEPS:
                target = board.lower + (gap - 1) // 4
            else:
                target = board.upper - 1
            tree = cover.decide(target, 1 if root_only else nodes)
            outcome = yield from _until(tree, condition=partial(board.reached, target))
            if outcome is None:
                continue
            if outcome.impossible:
                board.raise_bound(target + 1)
            elif outcome.sequences is not None:
                board.offer(outcome.sequences)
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
