"""The styles of move, and their shares of the work. Each runs for a while, which the processor predicts well."""

from collections.abc import Sequence
from typing import Annotated, Any

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.plant import Plant

# Where a block goes: behind a candidate predecessor, or to about the same time on its own or on another machine.
AFTER_CANDIDATE, OWN_MACHINE, OTHER_MACHINE = range(3)
# Where a block ends. A batch is a run of one family. A joined block ends with a candidate predecessor of the job
# that will follow it.
EMPTY, SINGLE, BATCH, RANDOM, JOINED, TAIL = range(6)

# `other_block` is the one that comes back.
STYLE = np.dtype([("destination", "i8"), ("block", "i8"), ("other_block", "i8"), ("share", "f8")])
Styles = Annotated[NDArray[Any], numba.from_dtype(STYLE)[::1]]


def new_styles(plant: Plant, has_setups: bool, by_destination: Sequence[float], by_block: Sequence[float]) -> Styles:
    """Those that make sense for the plant. A style's share is the product of the weights of its three parts."""
    has_batches = has_setups and np.bincount(plant.jobs[0]["row"]).max() > 1
    blocks = [(SINGLE, EMPTY), (SINGLE, SINGLE), (RANDOM, EMPTY), (RANDOM, SINGLE), (RANDOM, RANDOM)]
    blocks += [(BATCH, EMPTY), (BATCH, BATCH)] * int(has_batches)
    rows = [(OWN_MACHINE, *pair) for pair in blocks]
    if plant.num_machines > 1:
        blocks.append((TAIL, TAIL))
        rows += [(OTHER_MACHINE, *pair) for pair in blocks]
    if has_setups:
        blocks += [(JOINED, EMPTY), (JOINED, SINGLE), (RANDOM, JOINED), (SINGLE, JOINED)]
        rows += [(AFTER_CANDIDATE, *pair) for pair in blocks]
    shares = [by_destination[destination] * by_block[block] * by_block[other] for destination, block, other in rows]
    return np.array([(*row, share / sum(shares)) for row, share in zip(rows, shares, strict=True)], STYLE)
