"""The best schedule and bounds of a run with a ranked objective, in a `Plant`'s terms. All its workers share them."""

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

import numpy as np

from pmsched.kernels.comparison import exact_value, rounding_errors, safe_bound
from pmsched.kernels.jit import Floats, Ints
from pmsched.kernels.plant import FORBIDDEN_SETUPS, NUM_MEASURES, Reduction
from pmsched.problem import MEASURES, Objective, Schedule, Sequences

# Checking a schedule costs as much as thousands of moves, so it gets at most this share of the time.
_REPORTING_SHARE = 0.05


class RankedRecorder(Protocol):
    """The part of `pmsched.Run` that takes schedules and bounds."""

    objective: Objective
    best: Schedule | None

    @property
    def elapsed(self) -> float: ...

    def offer(self, sequences: Sequences) -> Schedule: ...

    def raise_bound(self, bound: float | Fraction, measure: str | None = None) -> None: ...

    def declare_infeasible(self, reason: str) -> None: ...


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
        self.rounding: Floats = np.zeros(NUM_MEASURES)  # by measure, what is no difference from `values`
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
            if values[measure] > self.values[measure] + self.rounding[measure]:
                return False
            if values[measure] < self.values[measure] - self.rounding[measure]:
                return True
        return False

    def offer(self, sequences: Sequences, values: Floats) -> None:
        with self._lock:
            if self.is_beaten_by(values):
                self.best, self.values, self._unreported = sequences, values.copy(), True
                self.rounding[:] = rounding_errors(self.reduction, values)  # in place, since the searches share it

    def raise_bound(self, measure: int, bound: float) -> None:
        """Take a bound that holds for all schedules, and that may carry the rounding errors of floating point."""
        with self._lock:
            name, bound = MEASURES[measure], safe_bound(self.reduction, measure, bound)
            self.lower[measure] = max(self.lower[measure], bound)
            if name in self._run.objective.ranking:
                self._run.raise_bound(exact_value(self.reduction, measure, bound), name)

    def take_as_proved(self, count: int) -> None:
        """Another solver has proved `best` optimal in so many of the ranked measures."""
        proved = self.ranks[1 : 1 + count]
        self.lower[proved] = self.values[proved]

    def settle(self, sequences: Sequences, values: Sequence[float | Fraction], num_proved: int) -> None:
        """Take a proof that a schedule is optimal in the first `num_proved` of the measures that are compared.

        `values` are the prover's own, by measure. They become the bounds, once the checker has confirmed them.
        """
        with self._lock:
            self.report(now=True)
            checked = self._run.offer(self.reduction.restored(sequences))
            proved = self.ranks[1 : 1 + num_proved].tolist()
            claims = {MEASURES[measure]: exact_value(self.reduction, measure, values[measure]) for measure in proved}
            for name, claim in claims.items():
                if abs(claim - checked.exact_value(name)) > checked.rounding_error(name):
                    found = checked.measures[name]
                    raise RuntimeError(f"A proof gives {name} {float(claim)}, where the checker finds {found}.")
            self.offer(sequences, np.array([*values, 0], dtype=np.float64))
            self.take_as_proved(num_proved)
            self.settled = self.settled or num_proved == len(self.ranks) - 1
            for name in self._run.objective.ranking[:num_proved]:
                self._run.raise_bound(claims[name], name)

    def declare_infeasible(self) -> None:
        """Take a proof that there is no schedule. The run raises an error if one is known."""
        with self._lock:
            self.settled = True
            self.report(now=True)
            self._run.declare_infeasible("No order of the jobs avoids everything that is forbidden.")

    def report(self, *, now: bool = False) -> None:
        """Hand the best schedule to the checker, if it has not seen it."""
        with self._lock:
            began = self._run.elapsed
            if self.best is not None and self.is_valid and self._unreported and (now or began >= self._next_report):
                self._run.offer(self.reduction.restored(self.best))
                self._unreported = False
                self._next_report = began + (self._run.elapsed - began) / _REPORTING_SHARE
