"""Climbing a concave function that has kinks, by Shor's r-algorithm.

Plain steps along the slope zigzag across every ridge. This method walks on until the slope turns, and then shrinks
the space in the direction in which the slope has changed, which is across the ridge. Later steps run along it.
"""

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, kernel

_SHRINKING = 3.0  # from 3 to 6 do equally well, and 2 is slower
_LONGER, _STEPS_BEFORE_LONGER = 1.2, 3  # a long walk in one direction shows that the steps are too short


class RidgeClimber:
    """Proposes one `point` after another. The columns of `space` are first steps of a fitting length."""

    def __init__(self, point: Floats, space: Floats2) -> None:
        self.point, self._space, self._length = point, space, 1.0
        self._direction, self._slope_at_turn, self._steps = np.zeros(len(point)), np.zeros(len(point)), 0

    def step(self, slope: Floats) -> bool:
        """Move on from `point`, which has this slope. Return False if there is no way up."""
        if slope @ self._direction <= 0:
            if self._steps and (across := (slope - self._slope_at_turn) @ self._space).any():
                _shrink(self._space, _unit(across))
            if not (uphill := slope @ self._space).any():
                return False
            self._direction, self._slope_at_turn, self._steps = self._space @ _unit(uphill), slope, 0
        self.point = self.point + self._length * self._direction
        self._steps += 1
        if self._steps % _STEPS_BEFORE_LONGER == 0:
            self._length *= _LONGER
        return True


def _unit(vector: Floats) -> Floats:
    vector = vector / np.abs(vector).max()  # so that the squares neither overflow nor vanish
    return np.asarray(vector / np.sqrt(vector @ vector))


@kernel
def _shrink(space: Floats2, across: Floats) -> None:
    """Shorten each row's part along `across`, in place."""
    for row in space:
        part = 0.0
        for column in range(len(row)):
            part += row[column] * across[column]
        for column in range(len(row)):
            row[column] -= (1 - 1 / _SHRINKING) * part * across[column]
