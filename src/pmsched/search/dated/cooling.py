"""A round's temperatures: geometric from hot to cold, with both ends learnt from the rounds before.

The mobility at a temperature is the energy that uphill moves add, in temperatures, per move tried. It is like the
acceptance rate by which Lam and Delosme (1988) steer, but moves that change next to nothing do not count. It has no
unit, so the same two values suit every measure and instance.
"""

from pmsched.search.dated.tuning import TUNING

_FIRST_COLD = 0.05  # in typical steps of the measure
_HIGHEST = 1e3
_END = 0.25  # the part of a round, at either end, in which the mobility is measured
_MOST_CHANGE = 3.0  # of an end's temperature, after one round
_LEAST_RANGE, _MOST_RANGE = 3.0, 1000.0  # of hot over cold


class Cooling:
    def __init__(self) -> None:
        self.hot, self.cold = TUNING.least_hot, _FIRST_COLD
        self._moves, self._climb = [0.0, 0.0], [0.0, 0.0]  # at the hot end, and at the cold

    def temperature(self, progress: float) -> float:
        quench = min(1.0, (1 - progress) / TUNING.quench)
        return float(self.hot * (self.cold / self.hot) ** (progress**TUNING.lingering) * quench**3)

    def keep_above(self, temperature: float) -> None:
        """Batches melt only at about the energy of a changeover, which single jobs' mobility does not show."""
        self.hot = max(self.hot, min(temperature, _HIGHEST))

    def observe(self, progress: float, moves: int, climb: float) -> None:
        """Take the moves tried at this point of a round, and the energy that they added, in temperatures."""
        if progress < _END or 1 - _END - TUNING.quench < progress < 1 - TUNING.quench:
            self._moves[progress > _END] += moves
            self._climb[progress > _END] += climb

    def adapt(self) -> None:
        """Move each end, after a round, towards the temperature that has the wanted mobility."""
        self.hot = min(max(self.hot * self._correction(0, TUNING.hot_mobility), TUNING.least_hot), _HIGHEST)
        self.cold *= self._correction(1, TUNING.cold_mobility)
        self.cold = min(max(self.cold, self.hot / _MOST_RANGE), self.hot / _LEAST_RANGE)
        self._moves, self._climb = [0.0, 0.0], [0.0, 0.0]

    def _correction(self, end: int, mobility: float) -> float:
        ratio = (mobility * self._moves[end] + 1) / (self._climb[end] + 1)
        return float(min(max(ratio**0.6, 1 / _MOST_CHANGE), _MOST_CHANGE))
