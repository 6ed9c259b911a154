"""The arcs that a schedule within a target may use, and their lengths for the dynamic programme."""

from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.kernels.jit import Flags3, Indices3, Ints, Ints3
from pmsched.kernels.network import Network, one_of_each_kind

LARGEST_CAPACITY = 2_000
_PROMISING = 30  # arcs at each job
_MOST_STEPS = 400_000_000  # arcs x capacity: a round of pricing cannot be interrupted


class Graph(NamedTuple):
    """The arcs that a schedule within a target may use.

    Arrays by kind of machine, tail and head; the last node is the depot. Every sequence that takes at most the target
    has a length of at most `capacity`. The converse holds unless the times had to be made coarser. No arc into a job
    has length zero.
    """

    allowed: Flags3
    length: Indices3
    capacity: int
    machines: Ints  # of each kind


def build_graph(network: Network, assignment: Assignment, times: Ints3, target: int) -> Graph:
    jobs = network.num_jobs
    allowed = (times <= target) & _affordable(network, assignment, times, target)
    allowed[:, jobs, jobs] = False
    largest = min(LARGEST_CAPACITY, _MOST_STEPS // max(1, int(allowed.sum())))
    divisor = max(1, -(-target // largest))
    length, capacity = np.minimum(times, target) // divisor, target // divisor
    if (allowed & (length == 0))[:, :, :jobs].any():
        # Each job counts one more, so that no cycle is free, and the capacity makes room for that.
        # Lengths are stretched first: beyond `most_jobs` times, that room cannot be taken for real time.
        finer = largest // max(1, capacity)
        least = np.sort(np.where(allowed, times, target + 1).min(axis=(0, 1))[:jobs])
        most_jobs = int(np.searchsorted(np.cumsum(least), target, side="right"))
        finer = min(finer, most_jobs + 1)
        length, capacity = length * finer, capacity * finer + most_jobs
        length[:, :, :jobs] += 1
    # Charging half of each job on the way out changes no sequence's length, and leaves few arcs
    # so short that pricing cannot use vectors on them.
    half = np.where(allowed, length, capacity).min(axis=1) // 2
    half[:, jobs] = 0
    length += half[:, :, None] - half[:, None, :]
    return Graph(allowed, length.astype(np.int32), capacity, np.bincount(network.kind))


def _affordable(network: Network, assignment: Assignment, times: Ints3, target: int) -> Flags3:
    """Which arcs a schedule within the target can afford.

    Reduced-cost fixing: an arc is out if taking it lifts the assignment bound above the target.
    """
    jobs, weights = network.num_jobs, assignment.weights
    slack = min(target * int(weights.sum()) - assignment.total, 2**62)
    affordable = np.zeros(times.shape, dtype=np.bool_)
    for machine, kind in enumerate(network.kind):
        nodes = np.append(np.arange(jobs), jobs + machine)
        reduced = weights[machine] * times[kind] - assignment.row_price[nodes, None] - assignment.column_price[nodes]
        affordable[kind] |= reduced + assignment.forcing_costs[np.ix_(nodes, nodes)] <= slack
    return affordable


def promising_arcs(network: Network, assignment: Assignment, times: Ints3) -> Flags3:
    """The few arcs into and out of each job, over all kinds of machine, that add least to the assignment bound.

    An arc is also charged for what it costs to reach its tail on that kind of machine.
    """
    jobs, weights = network.num_jobs, assignment.weights[one_of_each_kind(network)]
    reduced = weights[:, None, None] * times[:, :jobs, :jobs].astype(np.float64)
    reduced -= assignment.row_price[:jobs, None] + assignment.column_price[:jobs]
    reduced += reduced.min(axis=1)[:, :, None]
    rank = min(_PROMISING, reduced[:, 0].size) - 1
    into = np.partition(reduced.reshape(-1, jobs), rank, axis=0)[rank]
    out_of = np.partition(reduced.transpose(0, 2, 1).reshape(-1, jobs), rank, axis=0)[rank]
    return np.pad(reduced <= np.maximum(into, out_of[:, None]), ((0, 0), (0, 1), (0, 1)), constant_values=True)
