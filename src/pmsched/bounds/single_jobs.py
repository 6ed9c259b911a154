"""Bounds from the longest jobs alone."""

import numpy as np

from pmsched.kernels.jit import Flags, Ints, Ints2, kernel
from pmsched.kernels.network import Network, one_of_each_kind

_PATH_CELLS = 200_000_000  # with more arcs than this over all kinds of machine, depots are left out


def least_loads(network: Network) -> Ints:
    """For each job, the least load of any machine that runs it; `forbidden` or more if none can.

    Setups may break the triangle inequality, so the way from and to the depot is a shortest path.
    """
    jobs, machines = network.num_jobs, one_of_each_kind(network)
    loads = network.processing[machines, :jobs]
    if len(machines) * jobs**2 <= _PATH_CELLS:
        ways, settled = np.empty(jobs, dtype=np.int64), np.empty(jobs, dtype=np.bool_)
        for load, machine in zip(loads, machines, strict=True):
            setup, depot = network.setup[network.matrix[machine]], network.depot[machine]
            for outward, direct in ((True, setup[depot, :jobs]), (False, setup[:jobs, depot])):
                if direct.any():
                    ways[:] = direct
                    _shorten(setup, network.processing[machine], outward, ways, settled)
                    load += ways
    return loads.min(axis=0)  # type: ignore[no-any-return]


def crowding_bound(processing: Ints2) -> int:
    """A makespan that no schedule is below, since long jobs must share machines.

    Of the k m + 1 longest jobs, some machine runs k + 1. `processing` is by machine and job.
    """
    machines, jobs = processing.shape
    durations = np.sort(processing.min(axis=0))[::-1]
    totals = np.concatenate([[0], np.cumsum(durations)])
    k = np.arange((jobs - 1) // machines + 1)
    return int((totals[k * machines + 1] - totals[k * machines - k]).max())


@kernel
def _shorten(setup: Ints2, processing: Ints, outward: bool, ways: Ints, settled: Flags) -> None:
    """Lower each job's way from or to the depot to the shortest one.

    Dijkstra's algorithm; a way includes the jobs passed through, but not the job itself.
    """
    jobs = len(ways)
    settled[:] = False
    for _ in range(jobs):
        nearest = -1
        for job in range(jobs):
            if not settled[job] and (nearest < 0 or ways[job] < ways[nearest]):
                nearest = job
        settled[nearest] = True
        through = ways[nearest] + processing[nearest]
        for job in range(jobs):
            ways[job] = min(ways[job], through + (setup[nearest, job] if outward else setup[job, nearest]))
