"""Weights for unlike machines: the makespan is at least any weighted mean of the loads."""

import numpy as np

from pmsched.kernels.jit import Ints
from pmsched.kernels.network import Network, least_setups

_LARGEST_WEIGHT = 4096
_LARGEST_WEIGHTED_LOAD = 2**55


def machine_weights(network: Network) -> Ints:
    """Whole weights under which the jobs, each on the machine where it weighs least, spread evenly.

    Any weights give a valid bound, so floating point is harmless here.
    """
    if not network.speed_class.any():
        return np.ones(network.num_machines, dtype=np.int64)
    _, machines, counts = np.unique(network.speed_class, return_index=True, return_counts=True)
    processing = network.processing[machines, : network.num_jobs]
    setups = least_setups(network)[machines]
    times = (processing + np.where(setups < network.forbidden, setups, 0)).astype(np.float64)
    barred = np.where(processing < network.forbidden, 0, np.inf)
    jobs = np.arange(network.num_jobs)

    weights = best = np.ones(len(machines))
    best_bound = 0.0
    for step in np.geomspace(0.7, 0.001, int(np.clip(5e7 / times.size, 20, 200))):
        choice = (times * weights[:, None] + barred).argmin(axis=0)
        loads = np.bincount(choice, times[choice, jobs], len(machines)) / counts
        bound = np.average(loads, weights=weights * counts)
        if bound == 0:
            break
        if bound > best_bound:
            best, best_bound = weights, bound
        weights = weights * np.exp(step * np.clip(loads / bound - 1, -1, 1))
        weights /= weights.max()
    largest = np.clip(_LARGEST_WEIGHTED_LOAD // network.forbidden, 1, _LARGEST_WEIGHT)
    return np.rint(best * largest).astype(np.int64)[network.speed_class]  # type: ignore[no-any-return]
