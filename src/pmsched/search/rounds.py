"""Rounds of annealing that grow longer, so that a run is good whenever it is stopped, and ends cold at its limit."""

import math
from collections.abc import Callable, Iterator

from pmsched.search.tuning import ROUND_GROWTH

_SHORTEST_SLICE, _LONGEST_SLICE = 100_000, 1_000_000
_SLICES_PER_ROUND = 300


class Round:
    """One cooling, of `length` work. The search adds to `work`, and pauses after each `slice` of it."""

    def __init__(self, length: float, spent: Callable[[], float], threads: int) -> None:
        # Between slices a thread needs Python's lock, and waiting for it is dear.
        shortest = _SHORTEST_SLICE if threads == 1 else _LONGEST_SLICE // 2
        self.slice = int(min(max(length / _SLICES_PER_ROUND, shortest), _LONGEST_SLICE))
        self.work = 0
        self._length, self._spent, self._began = length, spent, spent()

    def progress(self) -> float:
        """From 0 to 1: the share of the round's length that is done, or of the run's rest if that is more."""
        of_the_rest = (self._spent() - self._began) / (1 - self._began) if self._began < 1 else 0
        return max(self.work / self._length, of_the_rest)


def growing_rounds(length: float, spent: Callable[[], float], threads: int = 1) -> Iterator[Round]:
    """Rounds from `length` work upwards. Once two more would not fit into the run, the next lasts to its end."""
    last_share = 0.0
    while True:
        began = spent()
        is_last = began < 1 < began + last_share * ROUND_GROWTH * (1 + ROUND_GROWTH)
        yield Round(math.inf if is_last else length, spent, threads)
        last_share, length = spent() - began, length * ROUND_GROWTH
