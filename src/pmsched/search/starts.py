"""The first schedule by job. It may hold forbidden arcs, which the search then removes."""

import numpy as np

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
