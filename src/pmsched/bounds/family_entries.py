"""The quick bound for families: all the work must be done, and every family must be entered."""

import numpy as np

from pmsched.bounds.single_jobs import crowding_bound
from pmsched.bounds.weights import balancing_weights, whole_weights
from pmsched.kernels.families import FamilyNetwork, build_family_network
from pmsched.kernels.jit import Ints
from pmsched.kernels.network import scale
from pmsched.problem import Instance


def quick_family_bound(instance: Instance) -> float:
    """The entry bound, in the user's unit.

    For an instance from `in_families` in which every job has a machine; in the user's unit.
    """
    steps = scale(instance, keep_families=True)
    network = build_family_network(steps, relaxed=True)
    return steps.to_time(entry_bound(network, family_weights(network)))


def family_weights(network: FamilyNetwork) -> Ints:
    """Machine weights from the durations alone."""
    if not network.kind.any():
        return np.ones(network.num_machines, dtype=np.int64)
    _, machines, counts = np.unique(network.kind, return_index=True, return_counts=True)
    duration = network.duration.T[machines]
    times = np.where(duration < network.forbidden, duration, np.inf)
    return whole_weights(balancing_weights(times, counts), network.forbidden)[network.kind]


def job_prices(network: FamilyNetwork, weights: Ints) -> Ints:
    """The least that each job adds to the weighted sum of the loads. Each must have a machine."""
    allowed = network.duration < network.forbidden
    return (network.duration * allowed * weights).min(axis=1, where=allowed, initial=2**62)  # type: ignore[no-any-return]


def entry_bound(network: FamilyNetwork, weights: Ints) -> int:
    """A makespan that no schedule is below, from all the work and one entry into each family.

    The network must be relaxed. A family is entered from another, unless a machine starts with it.
    """
    nodes, unusable = np.arange(network.num_families), 2**61
    runs = np.logical_or.reduceat(network.duration[network.members] < network.forbidden, network.first_member[:-1]).T
    arcs = network.changeover[:, :, :-1]
    usable = runs[:, None, :] & (arcs < network.forbidden)
    usable[:, :-1] &= runs[:, :, None]
    usable[:, nodes, nodes] = False
    cost = np.where(usable, arcs * usable * weights[:, None, None], unusable)
    entry = cost[:, :-1].min(axis=(0, 1))
    entry[entry == unusable] = 0
    saved_by_starts = np.minimum((cost[:, -1] - entry).min(axis=1), 0)
    total = sum(job_prices(network, weights).tolist()) + sum(entry.tolist()) + sum(saved_by_starts.tolist())
    # A machine's first job may pay less than the setup inside its family, and no other does.
    first_job = min(0, int(arcs[:, -1].min()))
    return max(-(-total // int(weights.sum())), crowding_bound(network.duration.T) + first_job)
