"""What the assignment bound can tell the search about arcs. The last row and column stand for the depots."""

from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.network import Network

_MAX_NODES_FOR_FORCING_COSTS = 400  # they take cubic time
_NO_SURCHARGE = np.zeros((0, 0))


class ArcPrices(NamedTuple):
    """The prices by which arcs are ranked.

    An arc is ranked by its weighted time, less its `head`'s price, plus its own surcharge if there are any.
    """

    head: Floats
    surcharge: Floats2


def plain_prices(network: Network, weight: Floats) -> ArcPrices:
    """Rank by setup, and by how much longer the job takes here than on its best machine."""
    least = (weight[:, None] * network.processing[:, : network.num_jobs]).min(axis=0)
    return ArcPrices(np.append(least, 0), _NO_SURCHARGE)


def assignment_prices(network: Network, assignment: Assignment) -> ArcPrices:
    """Rank by what the arc adds to the assignment bound, which says far more than its setup does."""
    groups, unit = np.arange(network.num_jobs + 1), assignment.weights.mean()
    head = np.maximum.reduceat(assignment.column_price, groups) / unit
    if len(assignment.reduced) > _MAX_NODES_FOR_FORCING_COSTS:
        return ArcPrices(head, _NO_SURCHARGE)
    forcing_costs = np.minimum.reduceat(np.minimum.reduceat(assignment.forcing_costs, groups, axis=0), groups, axis=1)
    return ArcPrices(head, np.ascontiguousarray(forcing_costs / unit))
