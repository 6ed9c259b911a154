"""What the search minimises in place of the makespan."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Ints, inlined, inner

_LEAST_WEIGHT = 0.1
_BARRIER = 1e6  # outweighs any weight and penalty, or a machine of little weight would take jobs that it cannot run


class Criterion(NamedTuple):
    """The search minimises the sum over machines of weight x (load + penalty x load above target).

    The makespan alone would be a plateau, since most moves leave the busiest machine as it is.
    """

    weight: Floats
    penalty: float
    temperature: float
    target: int
    record: int  # the makespan to beat
    forbidden: int  # what anything forbidden adds to a load


@inlined
def cost_of_change(criterion: Criterion, machine: int, old_load: int, new_load: int) -> float:
    overload = max(new_load, criterion.target) - max(old_load, criterion.target)
    cost: float = criterion.weight[machine] * ((new_load - old_load) + criterion.penalty * overload)
    if max(old_load, new_load) >= criterion.forbidden:
        more_forbidden = new_load // criterion.forbidden - old_load // criterion.forbidden
        cost += _BARRIER * criterion.forbidden * more_forbidden
    return cost


@inner
def beats(load: Ints, record: int) -> bool:
    for machine_load in load:  # noqa: SIM110 (Numba has no generators here)
        if machine_load >= record:
            return False
    return True


def search_weights(whole_weights: Ints) -> Floats:
    """The bounds' machine weights around 1, and such that no machine's time is free."""
    return np.maximum(whole_weights / whole_weights.mean(), _LEAST_WEIGHT)  # type: ignore[no-any-return]
