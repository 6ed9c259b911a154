"""The assignment bound: give every job and every machine one successor, and allow subtours.

It is solved by shortest augmenting paths (Jonker and Volgenant, 1987).
SciPy's solver returns no dual values and cannot be paused, and both are needed here.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Indices, Ints, Ints2, kernel
from pmsched.kernels.network import Network

NO_ARC = 2**60
_FAR = 2**59  # a distance beyond this has used a missing arc
_SETTLED = 2**62
_SLICE = 5_000_000


class _Matching(NamedTuple):
    """A partial assignment with its dual values, and what the search for an augmenting path keeps by column."""

    successor: Indices
    predecessor: Indices
    row_price: Ints
    column_price: Ints
    key: Ints  # twice the distance, plus one if the column is taken, so that a tie ends the search
    offset: Ints  # the part of a key that depends on the column alone
    distance: Ints
    trail: Indices  # the row from which the column was reached


class Assignment:
    """The relaxation for given machine weights. Node ``num_jobs + k`` starts and ends machine k.

    Once `solve` has run out, either `stuck` holds nodes with too few successors between them, or
    `successor` is optimal and `reduced` holds the reduced costs. The weighted loads of any schedule
    then add up to at least `total` plus the reduced costs of its arcs.
    """

    def __init__(self, network: Network, weights: Ints) -> None:
        self.weights = weights
        self.total = 0
        self.stuck: list[int] = []
        size = network.num_jobs + network.num_machines
        self.reduced = np.empty((size, size), dtype=np.int64)
        self.successor = np.full(size, -1, dtype=np.int32)
        self.row_price = np.zeros(size, dtype=np.int64)
        self.column_price = np.zeros(size, dtype=np.int64)
        self._network = network

    @property
    def bound(self) -> int:
        return -(-self.total // int(self.weights.sum()))

    def solve(self) -> Iterator[int]:
        """Find the cheapest assignment. Yield the work done at each pause. `total` is valid at every one of them."""
        network, cost, size = self._network, self.reduced, len(self.reduced)
        cost.fill(NO_ARC)
        _price_depot_arcs(network, self.weights, cost)
        for machine in np.unique(network.speed_class, return_index=True)[1]:
            _price_job_arcs(
                network, machine, self.weights[network.speed_class == network.speed_class[machine]].min(), cost
            )
            yield cost.size
        cheapest = cost.min(axis=0)
        self.column_price[:] = np.where(cheapest < NO_ARC, cheapest, 0)
        predecessor, trail = np.full((2, size), -1, dtype=np.int32)
        key, offset, distance = np.empty((3, size), dtype=np.int64)
        matching = _Matching(
            self.successor, predecessor, self.row_price, self.column_price, key, offset, distance, trail
        )
        work = 0
        for row in range(size):
            assigned, scans = _augment(cost, row, matching)
            if not assigned:
                self.stuck = sorted([row, *predecessor[key == _SETTLED].tolist()])
                return
            work += scans * size // 2 + 2000
            if work > _SLICE or row == size - 1:
                self.total = sum(self.row_price.tolist()) + sum(self.column_price.tolist())
                yield work
                work = 0
        _subtract_prices(cost, self.row_price, self.column_price)

    @cached_property
    def forcing_costs(self) -> Ints2:
        """By arc: the least that the other arcs' reduced costs add up to, in any assignment that has it.

        Taking an arc robs its head's predecessor, which must rob another, until one takes the tail's old
        successor. The cheapest such chain is a shortest path, and Floyd's algorithm finds them all.
        """
        distance = np.ascontiguousarray(self.reduced[:, self.successor])
        _close_paths(distance)
        return np.ascontiguousarray(distance[np.argsort(self.successor)].T)


@kernel
def _price_depot_arcs(network: Network, weights: Ints, cost: Ints2) -> None:
    jobs = network.num_jobs
    for machine in range(network.num_machines):
        setup, depot = network.setup[network.matrix[machine]], network.depot[machine]
        cost[jobs + machine, jobs + machine] = 0
        for job in range(jobs):
            duration = network.processing[machine, job]
            if duration + setup[depot, job] < network.forbidden:
                cost[jobs + machine, job] = weights[machine] * (duration + setup[depot, job])
            if duration + setup[job, depot] < network.forbidden:
                cost[job, jobs + machine] = weights[machine] * setup[job, depot]


@kernel
def _price_job_arcs(network: Network, machine: int, weight: int, cost: Ints2) -> None:
    """Lower each arc to its weighted time on this machine."""
    setup, processing = network.setup[network.matrix[machine]], network.processing[machine]
    for before in range(network.num_jobs):
        if processing[before] < network.forbidden:
            for job in range(network.num_jobs):
                time = setup[before, job] + processing[job]
                cost[before, job] = min(cost[before, job], weight * time if time < network.forbidden else NO_ARC)


@kernel
def _augment(cost: Ints2, first_row: int, matching: _Matching) -> tuple[bool, int]:
    """Assign one more row along a shortest augmenting path; return whether there is one, and the rows scanned."""
    size = len(cost)
    successor, predecessor, row_price, column_price, key, offset, distance, trail = matching
    for column in range(size):
        key[column] = _SETTLED - 1
        offset[column] = -2 * column_price[column] + (predecessor[column] >= 0)
    row, reach, scans = first_row, 0, 0
    while row >= 0:
        scans += 1
        base, costs, least = 2 * (reach - row_price[row]), cost[row], _SETTLED
        for column in range(size):
            known, through = key[column], base + 2 * costs[column] + offset[column]
            closer = (through < known) & (known != _SETTLED)
            trail[column] = row if closer else trail[column]
            known = through if closer else known
            key[column] = known
            least = min(least, known)
        if least >= 2 * _FAR:
            return False, scans
        nearest = 0
        while key[nearest] != least:
            nearest += 1
        reach = distance[nearest] = least >> 1
        key[nearest] = _SETTLED
        row = predecessor[nearest]
    row_price[first_row] += reach
    for column in range(size):
        if key[column] == _SETTLED and column != nearest:
            column_price[column] -= reach - distance[column]
            row_price[predecessor[column]] += reach - distance[column]
    while nearest >= 0:
        row = predecessor[nearest] = trail[nearest]
        successor[row], nearest = nearest, successor[row]
    return True, scans


@kernel
def _subtract_prices(cost: Ints2, row_price: Ints, column_price: Ints) -> None:
    for row in range(len(cost)):
        for column in range(len(cost)):
            if cost[row, column] < NO_ARC:
                cost[row, column] -= row_price[row] + column_price[column]


@kernel
def _close_paths(distance: Ints2) -> None:
    for middle in range(len(distance)):
        onward = distance[middle]
        for origin in range(len(distance)):
            known, to_middle = distance[origin], distance[origin, middle]
            if origin != middle and to_middle < NO_ARC:
                for end in range(len(distance)):
                    known[end] = min(known[end], to_middle + onward[end])
