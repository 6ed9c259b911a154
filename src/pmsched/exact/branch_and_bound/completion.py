"""Completion bounds: the least slack that it takes to finish a machine's sequence, by its last job and the room left.

They come from a dynamic programme over paths that may repeat jobs. Most branches die near the end of a sequence, where
few paths fill the room, and these bounds see that some levels sooner.
"""

import numpy as np

from pmsched.exact.branch_and_bound.mending import TOO_DEAR, AffordableArcs
from pmsched.kernels.jit import Ints2, inlined, kernel

_MOST_ROOM = 1024  # steps; with more room the bound is taken as 0


def completion_bounds(arcs: AffordableArcs, jobs: int, target: int) -> Ints2:
    bounds = np.zeros((min(target, _MOST_ROOM) + 1, jobs), dtype=np.int64)
    _fill(bounds, arcs)
    return bounds


@inlined
def cost_to_finish(bounds: Ints2, head: int, room: int) -> int:
    """The least slack that the rest of a machine's sequence will cost.

    After an arc to `head` that leaves so much `room`. At a depot, that room is idle time.
    """
    if room < 0:
        return TOO_DEAR
    if head >= bounds.shape[1]:
        return room
    return bounds[room, head] if room < len(bounds) else 0


@kernel
def _fill(bounds: Ints2, arcs: AffordableArcs) -> None:
    """Compute the completion bounds, from no room upwards.

    An arc of no time may meet an entry that is still 0, which only weakens the bound.
    """
    for room in range(len(bounds)):
        for job in range(bounds.shape[1]):
            least = TOO_DEAR
            for arc in range(arcs.first[job], arcs.first[job + 1]):
                least = min(least, arcs.reduced[arc] + cost_to_finish(bounds, arcs.head[arc], room - arcs.time[arc]))
            bounds[room, job] = least
