"""First schedules. They may hold forbidden arcs, which the search then removes."""

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.kernels.jit import Floats
from pmsched.kernels.network import Network
from pmsched.search.criterion import Criterion
from pmsched.search.moves.ruin_and_recreate import insert_all, new_undo
from pmsched.search.tours import get_sequences, new_tours

_PENALTY = 10.0
_PORTIONS = 100  # the target rises so many times


def insert_greedily(network: Network, weight: Floats) -> list[list[int]]:
    """Build a schedule by inserting one job after another.

    Longest job first, each where it costs least, with a penalty on machines above the mean load.
    """
    tours, undo = new_tours(network, 0), new_undo(network)
    durations = network.processing[:, : network.num_jobs].min(axis=0)
    order = np.argsort(-durations, kind="stable").astype(np.int32)
    for portion in np.array_split(order, min(len(order), _PORTIONS)):
        target = int(np.average(tours.load, weights=weight) + durations[portion].sum() / network.num_machines)
        criterion = Criterion(weight, _PENALTY, temperature=0.0, target=target, record=0, forbidden=network.forbidden)
        insert_all(network, tours, criterion, undo, portion)
    return get_sequences(tours)


def patch_assignment(network: Network, assignment: Assignment) -> list[list[int]]:
    """Join the assignment's subtours to its machines (Karp, 1979), then even out the loads.

    It is meant for identical machines with many jobs each, where few arcs have to change.
    """
    jobs, reduced = network.num_jobs, assignment.reduced
    successor = assignment.successor.astype(np.int64)
    attached = np.zeros(len(successor), dtype=np.bool_)
    for node in reversed(range(len(successor))):  # the machines come first
        if attached[node]:
            continue
        cycle = [node]
        while successor[cycle[-1]] != node:
            cycle.append(int(successor[cycle[-1]]))
        if node < jobs:
            ours, theirs = np.array(cycle), np.flatnonzero(attached)
            cost = reduced[np.ix_(ours, successor[theirs])] + reduced[np.ix_(theirs, successor[ours])].T
            one, other = np.unravel_index(cost.argmin(), cost.shape)
            successor[[ours[one], theirs[other]]] = successor[[theirs[other], ours[one]]]
        attached[cycle] = True

    order = []
    for machine in range(network.num_machines):
        node = int(successor[jobs + machine])
        while node < jobs:
            order.append(node)
            node = int(successor[node])
    ends = np.cumsum(network.processing[0, order] + network.setup[0, [network.depot[0], *order[:-1]], order])
    cuts = np.searchsorted(ends, np.linspace(0, ends[-1], network.num_machines + 1)[1:-1])
    return [part.tolist() for part in np.split(np.array(order), cuts)]
