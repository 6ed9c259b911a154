"""The best schedule and bounds of a run with a ranked objective, in a `Plant`'s terms. All its workers share them."""

import math
import threading
from typing import Protocol

import numpy as np

from pmsched.kernels.jit import Floats, Ints, inlined
from pmsched.kernels.plant import FORBIDDEN_SETUPS, NUM_MEASURES, Reduction
from pmsched.problem import MEASURES, Objective, Schedule, Sequences

# Checking a schedule costs as much as thousands of moves, so it gets at most this share of the time.
_REPORTING_SHARE = 0.05
# Where ticks or weights are not whole: values this close are equal, and bounds are lowered by the margin.
_ROUNDING = 2.0**-40
_BOUND_MARGIN = 1e-9


class RankedRecorder(Protocol):
    """The part of `pmsched.Run` that takes schedules and bounds."""

    objective: Objective
    best: Schedule | None

    @property
    def elapsed(self) -> float: ...

    def offer(self, sequences: Sequences) -> Schedule: ...

    def raise_bound(self, bound: float, measure: str | None = None) -> None: ...

    def declare_infeasible(self, reason: str) -> None: ...


@inlined
def compare(ours: float, theirs: float, rounding: float) -> int:
    """-1, 0 or 1 if `ours` is less, equal or more, where a difference within the share `rounding` is none."""
    return int(ours * (1 - rounding) > theirs) - int(theirs * (1 - rounding) > ours)


class RankedIncumbent:
    """`values` are the measures of `best` and `lower` their bounds, without what the frozen jobs add.

    `ranks` lists the measures by which schedules are compared: the number of forbidden setups, the ranked ones, and
    the tie-breakers. So `best` may be no valid schedule, as long as none is known.
    """

    def __init__(self, reduction: Reduction, run: RankedRecorder) -> None:
        self.reduction, self._run = reduction, run
        compared = run.objective.compared_on(reduction.instance)
        self.ranks: Ints = np.array([FORBIDDEN_SETUPS, *map(MEASURES.index, compared)])
        self.num_ranked = 1 + len(run.objective.ranking)
        self.rounding = 0.0 if all(map(reduction.clock.is_whole, MEASURES)) else _ROUNDING
        self.values: Floats = np.full(NUM_MEASURES, np.inf)
        self.lower: Floats = np.zeros(NUM_MEASURES)
        self.best: Sequences | None = None
        self.settled = False  # nothing is left to improve, tie-breakers included
        self._lock = threading.RLock()
        self._unreported = False
        self._next_report = 0.0

    @property
    def is_valid(self) -> bool:
        return bool(self.values[FORBIDDEN_SETUPS] == 0)

    def open_ranks(self) -> list[int]:
        """The places in `ranks` of the measures that are still above their bounds."""
        return [rank for rank, measure in enumerate(self.ranks) if self.values[measure] > self.lower[measure]]

    def is_beaten_by(self, values: Floats) -> bool:
        for measure in self.ranks:
            if not math.isclose(values[measure], self.values[measure], rel_tol=self.rounding):
                return bool(values[measure] < self.values[measure])
        return False

    def offer(self, sequences: Sequences, values: Floats) -> None:
        with self._lock:
            if self.is_beaten_by(values):
                self.best, self.values, self._unreported = sequences, values.copy(), True

    def raise_bound(self, measure: int, bound: float) -> None:
        """Take a bound that holds for all schedules, and that may carry the rounding errors of floating point."""
        with self._lock:
            name, bound = MEASURES[measure], safe_bound(self.reduction, measure, bound)
            self.lower[measure] = max(self.lower[measure], bound)
            if name in self._run.objective.ranking:
                self._run.raise_bound(self.reduction.value(measure, bound), name)

    def take_as_proved(self, count: int) -> None:
        """Another solver has proved `best` optimal in so many of the ranked measures."""
        proved = self.ranks[1 : 1 + count]
        self.lower[proved] = self.values[proved]

    def settle(self) -> None:
        """Take a proof that `best` is optimal in every rank, or that there is no schedule if it is not valid."""
        with self._lock:
            self.settled = True
            self.report(now=True)
            if self._run.best is None:
                self._run.declare_infeasible("No order of the jobs avoids everything that is forbidden.")
                return
            for name in self._run.objective.ranking:
                self._run.raise_bound(self._run.best.measures[name], name)

    def report(self, *, now: bool = False) -> None:
        """Hand the best schedule to the checker, if it has not seen it."""
        with self._lock:
            began = self._run.elapsed
            if self.best is not None and self.is_valid and self._unreported and (now or began >= self._next_report):
                self._run.offer(self.reduction.restored(self.best))
                self._unreported = False
                self._next_report = began + (self._run.elapsed - began) / _REPORTING_SHARE


def safe_bound(reduction: Reduction, measure: int, bound: float) -> float:
    """Lower a bound by a margin far above any rounding error, then round it up if the measure is whole."""
    if reduction.clock.is_whole(MEASURES[measure]):
        return float(max(0, math.ceil(bound * (1 - _BOUND_MARGIN))))
    return max(0.0, bound * (1 - _BOUND_MARGIN))
