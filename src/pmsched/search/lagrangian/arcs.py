"""The few arcs that the beam search tries, on each kind of machine and in both directions."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.network import Network, one_of_each_kind

FORWARDS, BACKWARDS = range(2)
_ARC = np.dtype([("time", "f8"), ("head", "u8")])  # the time includes the head's processing


class BeamArcs(NamedTuple):
    """The arcs that the beam search tries.

    By graph and job. A graph is ``2 * kind + direction``; backwards, a sequence is built from its last job.
    """

    out_of: Annotated[NDArray[Any], numba.from_dtype(_ARC)[:, :, ::1]]  # best first
    opening: Floats2  # the time of the job, with its setup from the depot
    closing: Floats2  # its setup to the depot


def cheapest_arcs(network: Network, weight: Floats, price: Floats, degree: int) -> BeamArcs:
    """Out of each job, the arcs whose weighted time exceeds their head's price least."""
    jobs, machines = network.num_jobs, one_of_each_kind(network)
    out_of = np.empty((2 * len(machines), jobs, degree), dtype=_ARC)
    opening, closing = np.empty((2, len(out_of), jobs))
    for kind, machine in enumerate(machines):
        processing, depot = network.processing[machine, :jobs], network.depot[machine]
        for direction in (FORWARDS, BACKWARDS):
            graph, setup = 2 * kind + direction, network.setup[network.matrix[machine]]
            setup = setup.T if direction == BACKWARDS else setup
            times = setup[:jobs, :jobs] + processing
            cost = weight[machine] * times - price
            heads = np.argpartition(cost, degree - 1)[:, :degree]
            heads = np.take_along_axis(heads, np.take_along_axis(cost, heads, 1).argsort(), 1)
            out_of[graph]["head"], out_of[graph]["time"] = heads, np.take_along_axis(times, heads, 1)
            opening[graph], closing[graph] = setup[depot, :jobs] + processing, setup[:jobs, depot]
    return BeamArcs(out_of, opening, closing)
