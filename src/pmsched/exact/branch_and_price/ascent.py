"""The root's bound without a master: the volume algorithm (Barahona and Anbil, 2000) moves the jobs' values.

The proof is that of `column_generation.py`. With many unlike machines this reaches it in a few hundred rounds of
pricing, where the simplex needs thousands.
"""

import math
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.exact.branch_and_price.elementary import GAVE_UP, Backtracking, find_best_elementary, new_backtracking
from pmsched.exact.branch_and_price.graph import Graph, build_graph, promising_arcs
from pmsched.exact.branch_and_price.pricing import Labels, find_best_sequences, list_arcs, new_labels, read_backwards
from pmsched.kernels.jit import Flags3, Floats, Indices, Ints, inlined, kernel
from pmsched.kernels.network import Network, arc_times, one_of_each_kind

_LARGEST_CAPACITY = 4_000
_VALUE_SCALE, _LARGEST_VALUE = 2.0**24, 1024.0  # values are 1 on average
_LONGEST_ELEMENTARY = 17  # jobs per machine; on longer sequences the search mostly gives up
_BACKTRACKING, _BACKTRACKING_TO_PROVE = 3_000_000, 60_000_000  # the most work for one machine
_NEW_SUBGRADIENT = 0.2  # its weight in the direction
_FIRST_STRIDE, _LAST_STRIDE, _LONGEST_STRIDE = 0.01, 3e-4, 0.2
_GROWTH, _SHRINKAGE, _PATIENCE = 1.1, 0.66, 12
_ROUNDS_ON_A_LEAP = 40  # to a target above the bound, before it falls back
_LEAST_ROUNDS = 5  # on a target, so that its proof has a margin


class _Pricing(NamedTuple):
    graph: Graph
    labels: Labels
    search: Backtracking
    backtracking: int


class Ascent:
    """Refutes one target after another on the promising arcs, and proves each on all arcs before `bound` passes it."""

    def __init__(self, network: Network, assignment: Assignment, lower: int) -> None:
        self.bound = lower
        self._network, self._assignment, jobs = network, assignment, network.num_jobs
        self._times = np.stack([arc_times(network, machine) for machine in one_of_each_kind(network)])
        self._promising = promising_arcs(network, assignment, self._times)
        values = np.maximum(assignment.row_price[:jobs] + assignment.column_price[:jobs], 1).astype(np.float64)
        self.values, self._direction, self._stride = values / values.mean(), np.zeros(jobs), _FIRST_STRIDE

    def improve(self, upper: Callable[[], int]) -> Iterator[int]:
        """Raise `bound` until it stalls, and yield the work done at each pause."""
        leap = (upper() - self.bound) // 2
        while self._stride > _LAST_STRIDE and self.bound < upper():
            leap = min(leap, (upper() - self.bound) // 2)
            target = self.bound + leap
            graph = build_graph(self._network, self._assignment, self._times, target, _LARGEST_CAPACITY)
            yield 10 * self._times.size
            sparse = graph._replace(allowed=graph.allowed & self._promising)
            hoped, rounds = upper() / max(target, 1) - 1, _ROUNDS_ON_A_LEAP if leap else math.inf
            surplus = yield from self._ascend(self._prepare(sparse, _BACKTRACKING), hoped, rounds)
            if surplus <= 0:
                leap //= 3
                continue
            surplus, _ = yield from self._price(self._prepare(graph, _BACKTRACKING_TO_PROVE), self.values)
            if surplus > 0:
                self.bound, leap = target + 1, max(2 * leap, 1, target // _LARGEST_CAPACITY)

    def _prepare(self, graph: Graph, backtracking: int) -> _Pricing:
        labels, is_short = new_labels(graph), self._network.num_jobs <= _LONGEST_ELEMENTARY * self._network.num_machines
        _list_arcs(graph, labels)
        return _Pricing(graph, labels, new_backtracking(graph), backtracking * is_short)

    def _ascend(self, pricing: _Pricing, hoped: float, most_rounds: float) -> Generator[int, None, float]:
        """Raise the surplus until it is positive, or stalls. It is about `hoped` if the best makespan is optimal."""
        jobs, trial, best, rounds, failures = len(self.values), self.values, -np.inf, 0, 0
        while self._stride > _LAST_STRIDE and rounds < (_LEAST_ROUNDS if best > 0 else most_rounds):
            surplus, subgradient = yield from self._price(pricing, trial)
            self._direction += _NEW_SUBGRADIENT * (subgradient - self._direction)
            rounds += 1
            if surplus > best:
                if rounds > 1 and subgradient @ self._direction > 0:
                    self._stride = min(self._stride * _GROWTH, _LONGEST_STRIDE)
                best, self.values, failures = surplus, trial, 0
            elif (failures := failures + 1) % _PATIENCE == 0:
                self._stride *= _SHRINKAGE
            length = self._stride * max(hoped - best, hoped / 4) * jobs / max(np.sum(self._direction**2), 1e-2)
            trial = np.clip(self.values + length * self._direction, -_LARGEST_VALUE, _LARGEST_VALUE)
        return best

    def _price(self, pricing: _Pricing, values: Floats) -> Generator[int, None, tuple[float, Floats]]:
        """The *surplus*, the share of the values that the machines cannot collect, and a subgradient of it."""
        whole, takers = (values * _VALUE_SCALE).astype(np.int64), np.zeros(len(values), dtype=np.int64)
        surplus, sequence = int(whole.sum()), np.zeros(pricing.graph.capacity + 1, dtype=np.int32)
        for kind, machines in enumerate(pricing.graph.machines.tolist()):
            best, work = _price_kind(*pricing, kind, whole, sequence, takers, self._promising)
            surplus -= machines * best
            yield work
        return surplus / _VALUE_SCALE / len(values), takers.mean() - takers


@kernel
def _list_arcs(graph: Graph, labels: Labels) -> None:
    list_arcs(graph, labels)


@kernel
def _price_kind(
    graph: Graph,
    labels: Labels,
    search: Backtracking,
    backtracking: int,
    kind: int,
    value: Ints,
    sequence: Indices,
    takers: Ints,
    promising: Flags3,
) -> tuple[int, int]:
    """A value that no sequence on this kind exceeds, and the work. The best one's jobs and arcs are marked."""
    work = find_best_sequences(graph, labels, kind, value)
    last = int(np.argmax(labels.end_value))
    best = max(labels.end_value[last], 0)
    sequence = sequence[: read_backwards(graph, labels, kind, last, sequence) if best else 0]
    if backtracking and _repeats_a_job(sequence):
        elementary, effort = find_best_elementary(graph, labels, search, kind, value, backtracking)
        work += effort
        if elementary != GAVE_UP:
            best, sequence = elementary, search.sequence[kind, : search.size[kind]]
    after = len(value)
    for job in sequence:
        takers[job] += graph.machines[kind]
        promising[kind, job, after], after = True, job
    return best, work


@inlined
def _repeats_a_job(sequence: Indices) -> bool:
    for place in range(len(sequence)):
        for earlier in range(place):
            if sequence[earlier] == sequence[place]:
                return True
    return False
