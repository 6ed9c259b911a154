"""Finding the step that all of an instance's times are multiples of."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

# A time such as 240 / 7 / 60 has been rounded a few times on its way to a float.
_ROUNDING = 2.0**-50
_MAX_STEPS = 2.0**42  # per time; with more, `_ROUNDING` would pass for a visible part of a step
_BLOCK = 1 << 16


def find_grain(arrays: Iterable[NDArray[np.float64]]) -> Fraction | None:
    """Return the greatest common divisor of the finite times, each read as a simple fraction."""
    denominator, divisor, largest = 1, 0, 0.0
    for times in _finite_blocks(arrays):
        largest = max(largest, float(times.max(initial=0.0)))
        while True:
            if denominator * largest > _MAX_STEPS:
                return None
            steps = times * denominator
            whole = np.rint(steps)
            between = np.abs(steps - whole) > steps * _ROUNDING
            if not between.any():
                break
            finer = math.lcm(denominator, _denominator(float(times[between.argmax()])))
            if finer == denominator:
                return None
            divisor *= finer // denominator
            denominator = finer
        if divisor != 1:
            divisor = math.gcd(divisor, int(np.gcd.reduce(whole.astype(np.int64))))
    return Fraction(divisor or 1, denominator)


def _finite_blocks(arrays: Iterable[NDArray[np.float64]]) -> Iterator[NDArray[np.float64]]:
    for array in arrays:
        flat = array.reshape(-1)
        for start in range(0, len(flat), _BLOCK):
            block = flat[start : start + _BLOCK]
            yield block[np.isfinite(block)]


def _denominator(time: float) -> int:
    exact = Fraction(time)
    for digits in range(1, 25):
        simple = exact.limit_denominator(10**digits)
        if abs(simple - exact) <= exact * Fraction(_ROUNDING) / 2:
            return simple.denominator
    return exact.denominator
