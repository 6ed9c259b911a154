"""Bounds and proofs, from cheap to strong."""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from pmsched.bounds.arborescence import MAX_JOBS_FOR_ARBORESCENCE, ArborescenceBound
from pmsched.bounds.family_flow import FamilyFlow
from pmsched.bounds.quick import QuickBounds
from pmsched.exact.branch_and_price import LARGEST_CAPACITY, BranchAndPrice
from pmsched.exact.subsets import MAX_JOBS_FOR_SUBSETS, bisect_with_subsets
from pmsched.exact.verdict import until
from pmsched.kernels.families import build_family_network, in_families
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Floats
from pmsched.kernels.network import Network, makespan_of, scale

_ALWAYS_WORTH_PROVING = 60  # jobs
_SHARE_OF_QUICK_BOUNDS = 20.0  # they come first, since the search ranks its arcs by the assignment
_SHARE_WITHOUT_HOPE = 0.15
_SHARE_OF_ROOTS = 0.5  # while the root of branch-and-price is still raising the bound, on unlike machines
_SHARE_OF_ASCENT, _SHARE_OF_FLOW, _SHARE_OF_CIRCUITS = 0.7, 1.0, 2.0
_SHARE_OF_LAST_STEP = 4.0  # with few jobs, the tree settles the last step far sooner than a search
MOST_CIRCUITS, _LONG_SEQUENCE, _MOST_JOBS_IN_CIRCUITS = 3, 15, 500
_FEW_STEPS = 12  # a gap this small is closed from below, where the trees are smallest
_FIRST_NODES, _WHOLE_TREE = 80, 2**62
_FEW_MACHINES = 8
_WORK_BEFORE_SUBSETS = 200  # per subset: the tree is often far quicker, but has no guarantee


def suits_circuits(network: Network) -> bool:
    """Long sequences on few machines, no two of them interchangeable, and times that CP-SAT's bounds hold exactly."""
    jobs, machines = network.num_jobs, network.num_machines
    unlike = len(set(network.kind.tolist())) == machines <= MOST_CIRCUITS
    return unlike and _LONG_SEQUENCE * machines <= jobs <= _MOST_JOBS_IN_CIRCUITS and network.forbidden < 2**40


def _suits_whole_tree(network: Network) -> bool:
    """Restarts find schedules and delay proofs. Here the tree is small, and branch and bound seeks the schedules."""
    is_small = network.num_jobs <= _ALWAYS_WORTH_PROVING and network.num_machines <= _FEW_MACHINES
    return is_small and not network.kind.any()


class Prover:
    """Raises the incumbent's lower bound, and hands in the schedules that it meets on the way."""

    def __init__(self, quick: QuickBounds, incumbent: Incumbent, searches: int = 1) -> None:
        self._searches, self._share = searches, _SHARE_WITHOUT_HOPE
        self._incumbent = incumbent
        self.job_values: Floats | None = None  # the multipliers of the ascent, for a search to start from
        self._quick, self._network = quick, quick.network

    def share(self) -> float:
        """Its claim on the time, where a search has 1: small, unless a proof is in reach."""
        incumbent, jobs = self._incumbent, self._network.num_jobs
        if not self._quick.assigned:
            return _SHARE_OF_QUICK_BOUNDS
        near = incumbent.upper - incumbent.lower <= max(3, incumbent.upper // 500)
        in_reach = jobs <= _ALWAYS_WORTH_PROVING or (near and BranchAndPrice.suits(self._network))
        return max(self._share, self._searches**2 * in_reach)

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, until there is nothing left to try."""
        jobs = self._network.num_jobs
        yield from self._quick_steps()
        if self._incumbent.closed:
            return
        if jobs <= MAX_JOBS_FOR_SUBSETS:
            if BranchAndPrice.suits(self._network):
                yield from until(self._branch_and_price(), work=_WORK_BEFORE_SUBSETS << jobs)
            yield from bisect_with_subsets(self._network, self._incumbent)
            return
        if suits_circuits(self._network):
            yield from self._use_circuits()
        if jobs <= MAX_JOBS_FOR_ARBORESCENCE:
            yield from self._forbid_subtours()
        if BranchAndPrice.suits(self._network):
            if jobs > _ALWAYS_WORTH_PROVING and self._network.speed_class.any():
                yield from self._ascend()
            yield from self._branch_and_price()

    def _ascend(self) -> Iterator[int]:
        from pmsched.exact.branch_and_price.ascent import Ascent

        incumbent, ascent = self._incumbent, Ascent(self._network, self._quick.assignment, self._incumbent.lower)
        self._share = _SHARE_OF_ASCENT
        for work in ascent.improve(lambda: incumbent.upper):
            incumbent.raise_bound(ascent.bound)
            self.job_values = ascent.values
            yield work
        incumbent.raise_bound(ascent.bound)
        self._share = _SHARE_WITHOUT_HOPE

    def _quick_steps(self) -> Iterator[int]:
        incumbent, quick = self._incumbent, self._quick
        for work in quick.solve():
            if quick.infeasibility is None:
                incumbent.raise_bound(quick.bound)
            else:
                incumbent.raise_bound(self._network.forbidden, quick.infeasibility)
            yield work

    def _forbid_subtours(self) -> Iterator[int]:
        incumbent = self._incumbent
        relaxation = ArborescenceBound(self._quick.assignment, self._network)
        for work in relaxation.improve(lambda: incumbent.upper):
            incumbent.raise_bound(relaxation.bound)
            yield work

    def _use_circuits(self) -> Iterator[int]:
        from pmsched.exact.circuits import close_with_circuits

        incumbent, jobs = self._incumbent, np.arange(self._network.num_jobs)
        singles = build_family_network(scale(in_families(self._quick.instance, jobs), keep_families=True))
        singles = singles._replace(kind=self._network.kind)  # the two may differ on times that round alike
        flow = FamilyFlow(singles, self._quick.assignment.weights, incumbent.lower)
        self._share = _SHARE_OF_FLOW
        for work in flow.improve(lambda: incumbent.upper):
            incumbent.raise_bound(flow.bound)
            yield work
        self._share = _SHARE_OF_CIRCUITS
        yield from close_with_circuits(self._network, flow, incumbent)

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
            self._share = _SHARE_OF_ROOTS if root_only and self._network.kind.any() else _SHARE_WITHOUT_HOPE
            # Far above the bound, a tree can only hope to find a schedule.
            proves = root_only or incumbent.best is None or target - incumbent.lower < _FEW_STEPS // 3 or from_below
            if gap == 1 and nodes > _FIRST_NODES and _suits_whole_tree(self._network):
                self._share, nodes = _SHARE_OF_LAST_STEP * self._searches, _WHOLE_TREE
            tree = solver.decide(target, 1 if root_only else nodes, proves=proves)
            verdict = yield from until(tree, condition=partial(incumbent.reached, target))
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
