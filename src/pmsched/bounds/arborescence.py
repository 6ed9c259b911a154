"""The arborescence bound (Held and Karp, 1970): every job must be reachable from a machine's start.

It adds to the assignment bound, on whose reduced costs it works. It matters where jobs come in
families or setups are symmetric, since the assignment then closes cheap subtours.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import NO_ARC, Assignment
from pmsched.kernels.jit import Indices, Indices2, Ints, Ints2, inner, kernel
from pmsched.kernels.network import Network

_PATIENCE = 25  # rounds without a real gain, before the step is halved
_REAL_GAIN = 1.0001
_SMALLEST_STEP = 2e-3
_MOMENTUM = 0.6  # the part of the last direction that is kept, against zigzagging
_UNSEEN, _ON_PATH, _ROOTED = range(3)


class _Groups(NamedTuple):
    """The nodes, then the cycles that Edmonds' algorithm has contracted."""

    outermost: Indices  # by node: the largest group that holds it
    row: Indices  # of the cost matrix
    parent: Indices  # the group that it was merged into
    tail: Indices  # of its cheapest incoming arc
    tip: Indices  # the node at which that arc ends
    path: Indices  # the groups that are being followed back to the root
    state: Indices
    replaced: Indices  # whether an arc into a larger group takes the place of its own


class ArborescenceBound:
    """Lagrangian relaxation of "one successor per job" and "one start and one end per machine".

    Multipliers are rounded to whole numbers before use, so `bound` is computed without error.
    """

    def __init__(self, assignment: Assignment, network: Network) -> None:
        self._assignment, self._weight = assignment, int(assignment.weights.sum())
        self._jobs = jobs = network.num_jobs
        self.bound = assignment.bound
        # Lowering a cost keeps the bound valid, and the cap keeps every sum within 64 bits.
        self._cap = cap = min(network.forbidden * self._weight, NO_ARC // (8 * jobs + 8))
        self._resolution = resolution = int(np.clip(NO_ARC // (8 * jobs + 8) // cap, 1, 1024))
        reduced = assignment.reduced
        self._machines = len(reduced) - jobs
        self._start = np.minimum(reduced[jobs:, :jobs].min(axis=0), cap) * resolution
        self._end = np.minimum(reduced[:jobs, jobs:].min(axis=1), cap) * resolution
        self._idle = min(int(reduced.diagonal()[jobs:].min()), cap) * resolution
        self._into = np.empty((jobs, jobs + 1), dtype=np.int64)
        self._head = np.empty((jobs, jobs + 1), dtype=np.int32)
        self._groups = _Groups(*np.empty((len(_Groups._fields), 2 * jobs + 1), dtype=np.int32))

    def improve(self, known_makespan: Callable[[], int]) -> Iterator[int]:
        """Subgradient ascent towards a known schedule's makespan; yield the work done."""
        multipliers, direction = np.zeros(self._jobs + 2), np.zeros(self._jobs + 2)
        best, step, stalled, limit = -1, 1.0, 0, self._cap * self._resolution
        while step > _SMALLEST_STEP:
            value, slope = self._evaluate(np.rint(multipliers).astype(np.int64))
            stalled += 1
            if value > best:
                stalled = 0 if value > best * _REAL_GAIN else stalled
                best = value
                gain = max(0, -(-value // self._resolution))
                self.bound = self._assignment.bound_from(self._assignment.total + gain)
            yield 5 * self._jobs**2 + 40_000
            if not slope.any():
                return
            if stalled >= _PATIENCE:
                step, stalled = step / 2, 0
            direction = slope + _MOMENTUM * direction
            aim = max((known_makespan() * self._weight - self._assignment.total) * self._resolution, best + 1)
            multipliers += step * (aim - value) / max(float(direction @ direction), float(slope @ slope)) * direction
            np.clip(multipliers, -limit, limit, out=multipliers)

    def _evaluate(self, multipliers: Ints) -> tuple[int, Ints]:
        jobs, machines = self._jobs, self._machines
        leaving, starting, ending = multipliers[:jobs], int(multipliers[jobs]), int(multipliers[jobs + 1])
        slope = np.zeros(jobs + 2, dtype=np.int64)
        _price(self._assignment.reduced, self._cap, self._resolution, leaving, self._into, self._head)
        self._into[:, jobs] = self._start + starting
        value = _arborescence(self._into, self._head, self._groups, slope)
        ends = self._end + leaving + ending
        idle = machines if self._idle + starting + ending < 0 else 0
        value += sum(ends[ends < 0].tolist()) + idle * (self._idle + starting + ending)
        slope[:jobs] += (ends < 0) - 1
        slope[jobs] += idle - machines
        slope[jobs + 1] = (ends < 0).sum() + idle - machines
        return value - sum(leaving.tolist()) - machines * (starting + ending), slope


@kernel
def _price(reduced: Ints2, cap: int, resolution: int, leaving: Ints, into: Ints2, head: Indices2) -> None:
    jobs = len(into)
    for block in range(0, jobs, 16):  # a transposition, in strips that stay in the cache
        for job in range(jobs):
            for source in range(block, min(block + 16, jobs)):
                into[job, source] = min(reduced[source, job], cap) * resolution + leaving[source]
    for job in range(jobs):
        head[job, :] = job


@kernel
def _arborescence(into: Ints2, head: Indices2, groups: _Groups, out_degree: Ints) -> int:
    """Edmonds' algorithm for dense graphs; the last source is the root. Return the least cost.

    A cycle of cheapest arcs becomes a new group, which takes over the row of one of its members.
    """
    jobs = root = len(into)
    group, row, parent, tail, tip, path, state, _ = groups
    for node in range(2 * jobs + 1):
        group[node], row[node], parent[node], state[node] = node, node, -1, _UNSEEN
    state[root], count, total = _ROOTED, jobs + 1, 0
    for first in range(jobs):
        current, depth = np.int64(group[first]), 0
        while state[current] != _ROOTED:
            state[current], path[depth], depth = _ON_PATH, current, depth + 1
            costs, least, source = into[row[current]], NO_ARC, root
            for node in range(jobs + 1):
                if costs[node] < least and group[node] != current:
                    least, source = costs[node], node
            total += least
            for node in range(jobs + 1):
                costs[node] -= least if group[node] != current else 0
            tail[current], tip[current] = source, head[row[current], source]
            current = np.int64(group[source])
            if state[current] == _ON_PATH:
                depth = _contract(into, head, groups, depth, int(current), count)
                current, count = np.int64(count), count + 1
        for index in range(depth):
            state[path[index]] = _ROOTED
    _count_arcs(groups, count, root, out_degree)
    return total


@inner
def _contract(into: Ints2, head: Indices2, groups: _Groups, depth: int, oldest: int, new: int) -> int:
    """Merge the groups on the path from `oldest` on into `new`, and return the path's length without them."""
    group, row, parent, path = groups.outermost, groups.row, groups.parent, groups.path
    kept = row[new] = row[oldest]
    while parent[oldest] != new:
        depth -= 1
        parent[path[depth]], merged = new, row[path[depth]]
        for node in range(into.shape[1]):
            if into[merged, node] < into[kept, node]:
                into[kept, node], head[kept, node] = into[merged, node], head[merged, node]
    for node in range(len(into)):
        if parent[group[node]] == new:
            group[node] = new
    return depth


@inner
def _count_arcs(groups: _Groups, count: int, root: int, out_degree: Ints) -> None:
    """Count how often each node is left by the chosen arcs.

    An arc into a group replaces the arcs chosen for the members that it ends in.
    """
    parent, tail, tip, replaced = groups.parent, groups.tail, groups.tip, groups.replaced
    replaced[:] = 0
    for current in range(count - 1, -1, -1):
        if current != root and not replaced[current]:
            out_degree[tail[current]] += 1
            member = tip[current]
            while member != current:
                replaced[member], member = 1, parent[member]
