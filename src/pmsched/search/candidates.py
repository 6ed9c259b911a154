"""Candidate lists (Johnson and McGeoch, 1997): the few arcs out of each job that the moves try."""

from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.kernels.jit import Floats, Floats2, Indices2, Indices3, Ints, inner, kernel
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import below

CANDIDATES = 12
_RANKS_FOR_ARC_GAP = 5
_CELLS_FOR_OWN_LISTS = 20_000_000


class Candidates(NamedTuple):
    """The candidate lists.

    ``successors[lists[k], i]`` are the nodes most worth putting after i on machine k, best first. The number of jobs
    stands for the end of a tour.
    """

    successors: Indices3
    lists: Ints
    reversible: bool  # a segment of jobs takes as long backwards


class _Ranking(NamedTuple):
    """On `machine`, an arc costs `weight` x its setup, plus its head's `offset`."""

    machine: int
    weight: float
    offset: Floats


def plain_prices(network: Network, weight: Floats) -> Floats:
    """Each job's least weighted duration, then 0 for the depots. An arc is ranked by its time less its head's price."""
    return np.append((weight[:, None] * network.processing[:, : network.num_jobs]).min(axis=0), 0)


def assignment_prices(network: Network, assignment: Assignment) -> Floats:
    """The same from the assignment bound, whose prices say far more of an arc than its setup does."""
    by_node = np.maximum.reduceat(assignment.column_price, np.arange(network.num_jobs + 1))
    prices: Floats = by_node / assignment.weights.mean()
    return prices


def is_reversible(network: Network) -> bool:
    between_jobs = network.setup[:, : network.num_jobs, : network.num_jobs]
    return all(np.array_equal(s[0], s[:, 0]) and np.array_equal(s, s.T) for s in between_jobs)


def build_candidates(
    network: Network, weight: Floats, prices: Floats, reversible: bool, random: Ints
) -> tuple[Candidates, float]:
    """Rank each node's arcs. Also return the arc gap: the typical step from one rank to the next."""
    jobs, nodes = network.num_jobs, network.setup.shape[1]
    lists = network.speed_class
    if (lists.max() + 1) * nodes**2 > max(_CELLS_FOR_OWN_LISTS, network.setup.size):
        lists = network.matrix
    machines = np.unique(lists, return_index=True)[1]
    successors = np.empty((len(machines), nodes, min(CANDIDATES, jobs)), dtype=np.int32)
    gaps = np.empty((len(machines), nodes))
    scratch = np.empty((3, CANDIDATES))
    for index, machine in enumerate(machines):
        users = np.flatnonzero(lists == index)
        times = network.processing[users, :jobs]
        weighted = np.where(times < network.forbidden, weight[users, None] * times, 4.0 * network.forbidden)
        offset = np.append(weighted.min(axis=0), 0) - prices
        ranking = _Ranking(int(machine), float(weight[machine]), offset)
        _rank(network, ranking, random, successors[index], gaps[index], scratch)
    positive = gaps[:, :jobs][gaps[:, :jobs] > 0]
    return Candidates(successors, lists, reversible), float(np.median(positive)) if len(positive) else 0.0


@kernel
def _rank(
    network: Network, ranking: _Ranking, random: Ints, successors: Indices2, gaps: Floats, scratch: Floats2
) -> None:
    machine, weight, offset = ranking
    jobs, setup, count = network.num_jobs, network.setup[network.matrix[machine]], successors.shape[1]
    costs, least_costs, least_setups = scratch[0], scratch[1, :_RANKS_FOR_ARC_GAP], scratch[2, :_RANKS_FOR_ARC_GAP]
    for node in range(len(successors)):
        scratch[:] = np.inf
        for head in range(jobs + 1):
            if head == node and node < jobs:
                continue
            time = setup[node, head if head < jobs else network.depot[machine]]
            cost = weight * time + offset[head]
            if head < jobs and time + network.processing[machine, head] < network.forbidden:
                if cost < least_costs[-1]:
                    _keep_distinct(least_costs, cost)
                if weight * time < least_setups[-1]:
                    _keep_distinct(least_setups, weight * time)
            if cost < costs[count - 1]:
                cost += below(random, 1 << 20) / (1 << 22)  # ties, which are common, fall at random
                rank = count
                while rank > 0 and cost < costs[rank - 1]:
                    rank -= 1
                    if rank + 1 < count:
                        costs[rank + 1], successors[node, rank + 1] = costs[rank], successors[node, rank]
                if rank < count:
                    costs[rank], successors[node, rank] = cost, head
        gaps[node] = max(_mean_gap(least_costs), _mean_gap(least_setups))


@inner
def _keep_distinct(least: Floats, value: float) -> None:
    rank = 0
    while least[rank] < value - 1e-6:
        rank += 1
    if least[rank] > value + 1e-6:
        for later in range(len(least) - 1, rank, -1):
            least[later] = least[later - 1]
        least[rank] = value


@inner
def _mean_gap(least: Floats) -> float:
    for last in range(len(least) - 1, 0, -1):
        if least[last] < np.inf:
            return (least[last] - least[0]) / last  # type: ignore[no-any-return]
    return 0.0
