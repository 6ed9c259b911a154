"""Random numbers for kernels. Each search has its own state, so threads do not disturb each other."""

import math

import numpy as np

from pmsched.kernels.jit import Ints, inlined

# -log of evenly spaced probabilities: what a move may lose, in temperatures, and still be taken.
_THRESHOLDS = np.array([-math.log((index + 0.5) / 4096) for index in range(4096)])


@inlined
def draw(state: Ints) -> int:
    """63 random bits, by Steele, Lea and Flood's SplitMix64."""
    bits = np.uint64(state[0]) + np.uint64(0x9E3779B97F4A7C15)
    state[0] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inlined
def below(state: Ints, limit: int) -> int:
    return ((draw(state) >> 32) * limit) >> 31


@inlined
def skewed_below(state: Ints, limit: int) -> int:
    """Like `below`, but small numbers are likelier."""
    bits = draw(state)
    return ((bits & 0xFFFF) * ((bits >> 16) & 0xFFFF) * limit) >> 32


@inlined
def acceptance_threshold(state: Ints, temperature: float) -> float:
    """Draw the most that a move may cost and still be taken, by the rule of Metropolis et al. (1953)."""
    return temperature * _THRESHOLDS[draw(state) & 4095]  # type: ignore[no-any-return]
