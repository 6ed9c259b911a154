"""Weights for unlike machines: the makespan is at least any weighted mean of the loads."""

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, Ints
from pmsched.kernels.network import Network, least_setups

_LARGEST_WEIGHT = 4096
_LARGEST_WEIGHTED_LOAD = 2**55


def machine_weights(network: Network) -> Ints:
    """Weights under which the work spreads evenly, where each job is charged its least setup."""
    if not network.speed_class.any():
        return np.ones(network.num_machines, dtype=np.int64)
    _, machines, counts = np.unique(network.speed_class, return_index=True, return_counts=True)
    processing = network.processing[machines, : network.num_jobs]
    setups = least_setups(network)[machines]
    times = (processing + np.where(setups < network.forbidden, setups, 0)).astype(np.float64)
    times[processing >= network.forbidden] = np.inf
    return whole_weights(balancing_weights(times, counts), network.forbidden)[network.speed_class]


def balancing_weights(times: Floats2, counts: Ints) -> Floats:
    """Weights under which the jobs, each on the machine where it weighs least, spread evenly.

    `times` has a row for each class of `counts` machines, with infinity where it cannot run a job. Any weights give a
    valid bound, so floating point is harmless here.
    """
    barred, times = np.where(times < np.inf, 0, np.inf), np.where(times < np.inf, times, 0)
    jobs = np.arange(times.shape[1])
    weights = best = np.ones(len(counts))
    best_bound = 0.0
    for step in np.geomspace(0.7, 0.001, int(np.clip(5e7 / times.size, 20, 200))):
        choice = (times * weights[:, None] + barred).argmin(axis=0)
        loads = np.bincount(choice, times[choice, jobs], len(counts)) / counts
        bound = np.average(loads, weights=weights * counts)
        if bound == 0:
            break
        if bound > best_bound:
            best, best_bound = weights, bound
        weights = weights * np.exp(step * np.clip(loads / bound - 1, -1, 1))
        weights /= weights.max()
    return best


def whole_weights(weights: Floats, forbidden: int) -> Ints:
    """Round the weights to whole numbers, as finely as 64 bits allow."""
    largest = np.clip(_LARGEST_WEIGHTED_LOAD // forbidden, 1, _LARGEST_WEIGHT)
    return np.rint(weights / weights.max() * largest).astype(np.int64)  # type: ignore[no-any-return]
