"""Climbing a concave function that has kinks, by Shor's r-algorithm.

Plain steps along the slope zigzag across every ridge. This method walks on until the slope turns, and then shrinks
the space in the direction in which the slope has changed, which is across the ridge. Later steps run along it.
"""

from collections.abc import Generator

import numpy as np

from pmsched.bounds.time_indexed.settings import SHRINKING
from pmsched.kernels.jit import Floats, Floats2, kernel

_LONGER, _STEPS_BEFORE_LONGER = 1.2, 3


def climb(point: Floats, slope: Floats, strides: Floats) -> Generator[Floats, Floats, None]:
    """Yield points to try, and be sent the slope at each. `strides` are the first steps' lengths, by coordinate."""
    space, length = np.diag(strides), 1.0
    while (seen := slope @ space).any():
        direction, before, steps = space @ _unit(seen), slope, 0
        while steps == 0 or slope @ direction > 0:
            point = point + length * direction
            slope = yield point
            steps += 1
            length *= _LONGER if steps % _STEPS_BEFORE_LONGER == 0 else 1
        if (across := (slope - before) @ space).any():
            _shrink(space, _unit(across))


def _unit(vector: Floats) -> Floats:
    vector = vector / np.abs(vector).max()  # so that the squares neither overflow nor vanish
    return vector / np.sqrt(vector @ vector)  # type: ignore[no-any-return]


@kernel
def _shrink(space: Floats2, across: Floats) -> None:
    for row in space:
        part = 0.0
        for column in range(len(row)):
            part += row[column] * across[column]
        for column in range(len(row)):
            row[column] -= (1 - 1 / SHRINKING) * part * across[column]
