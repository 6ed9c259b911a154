"""The schedule that a search is working on."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Indices, Indices2, Ints, Ints2, inlined, kernel
from pmsched.kernels.network import Network
from pmsched.problem import Sequences

NOWHERE = -1
SPARE_ROWS = 2  # an exchange rewrites so many tours


class Tours(NamedTuple):
    """A schedule as the search changes it.

    Machine k visits ``node[k, 0 : size[k] + 2]``: its depot, its jobs, and its depot again.
    """

    node: Indices2
    size: Ints
    start: Ints2  # by machine and place: when processing starts, and
    end: Ints2  # when it ends
    load: Ints
    machine: Indices  # by job: where it is
    place: Indices
    last_arc: Ints  # by job: the matrix and predecessor that it had when last timed,
    last_setup: Ints  # and that arc's setup, which spares a look into a matrix too large for the cache
    spare: Indices2
    random: Ints


def new_tours(network: Network, seed: int) -> Tours:
    """Tours with no job in them yet."""
    jobs, machines = network.num_jobs, network.num_machines
    shape = (machines, jobs + 2)
    node = np.zeros(shape, dtype=np.int32)
    node[:, :2] = network.depot[:, None]
    return Tours(
        node=node,
        size=np.zeros(machines, dtype=np.int64),
        start=np.zeros(shape, dtype=np.int64),
        end=np.zeros(shape, dtype=np.int64),
        load=np.zeros(machines, dtype=np.int64),
        machine=np.zeros(jobs, dtype=np.int32),
        place=np.zeros(jobs, dtype=np.int32),
        last_arc=np.full(jobs, NOWHERE, dtype=np.int64),
        last_setup=np.zeros(jobs, dtype=np.int64),
        spare=np.zeros((max(machines, SPARE_ROWS), jobs + 2), dtype=np.int32),
        random=np.array([seed], dtype=np.int64),
    )


def set_sequences(network: Network, tours: Tours, sequences: Sequences) -> None:
    for machine, sequence in enumerate(sequences):
        tours.size[machine] = len(sequence)
        tours.node[machine, 1 : len(sequence) + 2] = [*sequence, network.depot[machine]]
    retime_all(network, tours)


def get_sequences(tours: Tours) -> list[list[int]]:
    return [nodes[1 : size + 1].tolist() for nodes, size in zip(tours.node, tours.size.tolist(), strict=True)]


@inlined
def machine_of(tours: Tours, job: int) -> int:
    """The machine that runs the job. Widened to 64 bits, as Numba cannot mix widths in a tuple or a variable."""
    return np.int64(tours.machine[job])  # type: ignore[return-value]


@inlined
def place_of(tours: Tours, job: int) -> int:
    return np.int64(tours.place[job])  # type: ignore[return-value]


@inlined
def retime(network: Network, tours: Tours, machine: int, first: int) -> None:
    """Bring all that derives from a tour's nodes up to date, from place `first` on."""
    matrix, last = network.matrix[machine], tours.size[machine] + 1
    clock, before = tours.end[machine, first - 1], tours.node[machine, first - 1]
    for place in range(first, last):
        job, origin = np.uint32(tours.node[machine, place]), matrix << 32 | before
        if tours.last_arc[job] != origin:
            tours.last_arc[job], tours.last_setup[job] = origin, network.setup[matrix, before, job]
        tours.start[machine, place] = clock = clock + tours.last_setup[job]
        tours.end[machine, place] = clock = clock + network.processing[machine, job]
        tours.machine[job], tours.place[job], before = machine, place, tours.node[machine, place]
    clock += network.setup[matrix, before, network.depot[machine]]
    tours.start[machine, last] = tours.end[machine, last] = tours.load[machine] = clock


@kernel
def retime_all(network: Network, tours: Tours) -> None:
    for machine in range(network.num_machines):
        retime(network, tours, machine, 1)
