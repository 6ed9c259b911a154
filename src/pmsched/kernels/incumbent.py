"""The best schedule and the best bounds of a run. All workers hand theirs in here."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

import numpy as np

from pmsched.kernels.jit import Floats, Ints
from pmsched.kernels.network import Steps
from pmsched.kernels.plant import FORBIDDEN_SETUPS, NUM_MEASURES, Reduction
from pmsched.problem import MEASURES, Instance, Objective, Schedule, Sequences
from pmsched.problem.result import Tally

if TYPE_CHECKING:
    import typing_extensions  # Python has defaults for type variables from 3.13

    Counted = typing_extensions.TypeVar("Counted", Reduction, Steps, default=Reduction)
else:
    Counted = TypeVar("Counted")

# Checking a schedule costs as much as thousands of moves, so it gets at most this share of the time.
_REPORTING_SHARE = 0.05
_EXHAUSTED = "No order of the jobs avoids the forbidden transitions and keeps each job on a machine that can run it."


class Recorder(Protocol):
    """The part of `pmsched.Run` that takes schedules and bounds."""

    instance: Instance
    objective: Objective
    best: Schedule | None
    time_limit: float

    @property
    def elapsed(self) -> float: ...

    @property
    def finished(self) -> bool: ...

    @property
    def proved(self) -> bool: ...

    @property
    def proved_ranks(self) -> tuple[str, ...]: ...

    def offer(self, sequences: Sequences) -> Schedule: ...

    def raise_bound(self, bound: float | Fraction, measure: str | None = None) -> None: ...

    def declare_infeasible(self, reason: str) -> None: ...


class Incumbent(Generic[Counted]):
    """Holds `best`, its `values` and their `lower` bounds, by measure, and passes them on to the run's checker.

    All is counted as the kernels count: `reduction` is the way from and back to the user's instance. `ranks` lists the
    measures by which schedules are compared: the number of forbidden setups, the ranked ones, and the tie-breakers.
    So `best` may be no valid schedule, as long as none is known.
    """

    def __init__(self, reduction: Counted, run: Recorder) -> None:
        self.reduction: Counted = reduction
        self.run: Recorder = run
        first_rank_only = isinstance(reduction, Steps)
        ranking: tuple[str, ...] = run.objective.ranking[:1] if first_rank_only else run.objective.ranking
        compared: tuple[str, ...] = ranking if first_rank_only else run.objective.compared_on(run.instance)
        self.ranks: Ints = np.array([FORBIDDEN_SETUPS, *map(MEASURES.index, compared)])
        self.num_ranked = 1 + len(ranking)
        self.rounding: Floats = np.zeros(NUM_MEASURES)  # by measure, what is no difference from `values`
        self.values: Floats = np.full(NUM_MEASURES, np.inf)
        self.lower: Floats = np.zeros(NUM_MEASURES)
        self.best: Sequences | None = None
        self.settled = False  # nothing is left to improve, tie-breakers included
        self._lock = threading.RLock()
        self._serving = _Serving()
        self._unreported = False
        self._next_report = 0.0
        if reduction.infeasibility is not None:
            self.declare_infeasible(reduction.infeasibility)

    @property
    def is_valid(self) -> bool:
        return bool(self.values[FORBIDDEN_SETUPS] == 0)

    def first_rank(self) -> tuple[float, float]:
        """The best value of the first measure, and its bound."""
        return float(self.values[self.ranks[1]]), float(self.lower[self.ranks[1]])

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
        """Keep a copy of a schedule if it is the best so far."""
        with self._lock:
            if self.is_beaten_by(values):
                self.best, self.values, self._unreported = list(map(copy, sequences)), values.copy(), True
                self._serving.tally.improvements += self.is_valid
                self.rounding[:] = self.reduction.rounding_errors(values)  # in place, since the searches share it

    def raise_bound(self, measure: int, bound: float) -> None:
        """Take a bound that holds for all schedules. In ticks, it may carry the rounding errors of floating point."""
        bound = self.reduction.safe_bound(measure, bound)
        with self._lock:
            if bound >= self.lower[measure] and MEASURES[measure] in self.run.objective.ranking:
                self._serving.tally.bounds += bool(bound > self.lower[measure])
                self.run.raise_bound(self.reduction.exact_value(measure, bound), MEASURES[measure])
            self.lower[measure] = max(self.lower[measure], bound)

    def take_as_proved(self, count: int) -> None:
        """Note that `best` is proved optimal in so many of the ranked measures."""
        proved = self.ranks[1 : 1 + count]
        self.lower[proved] = self.values[proved]

    def declare_infeasible(self, reason: str = _EXHAUSTED) -> None:
        """Take a proof that there is no schedule; `reason` is a sentence for the user."""
        with self._lock:
            self.settled = True
            self._serving.tally.bounds += 1
            self.report(now=True)  # so that the run objects if there is one
            self.run.declare_infeasible(reason)

    def settle(self, sequences: Sequences, values: Sequence[float | Fraction], num_proved: int) -> None:
        """Take a proof that a schedule is optimal in the first `num_proved` of the measures that are compared.

        `values` are the prover's own, by measure. They become the bounds, once the checker has confirmed them.
        """
        if not self._serving.may_settle:
            raise RuntimeError(f"The worker {self._serving.tally.name} relaxes this problem, so it cannot settle it.")
        with self._lock:
            self.report(now=True)
            checked = self.run.offer(self.reduction.restored(sequences))
            proved = self.ranks[1 : 1 + num_proved].tolist()
            claims = {MEASURES[measure]: self.reduction.exact_value(measure, values[measure]) for measure in proved}
            for name, claim in claims.items():
                if abs(Fraction(claim) - checked.exact_value(name)) > checked.rounding_error(name):
                    found = checked.measures[name]
                    raise RuntimeError(f"A proof gives {name} {float(claim)}, where the checker finds {found}.")
            self.offer(sequences, np.array([*values, 0], dtype=np.float64))
            self.take_as_proved(num_proved)
            self.settled = self.settled or num_proved == len(self.ranks) - 1
            self._serving.tally.bounds += 1
            for name in self.run.objective.ranking[:num_proved]:
                self.run.raise_bound(claims[name], name)

    def report(self, *, now: bool = False) -> None:
        """Hand the best schedule to the checker, if it has not seen it."""
        with self._lock:
            if not self._unreported or self.best is None or not self.is_valid:
                return
            # The workers' turns follow the run's proofs, so a proof must not wait for the clock.
            value, bound = self.first_rank()
            began = self.run.elapsed
            if now or began >= self._next_report or (value <= bound and not self.run.finished):
                self.run.offer(self.reduction.restored(self.best))
                self._unreported = False
                self._next_report = began + (self.run.elapsed - began) / _REPORTING_SHARE

    @contextmanager
    def served_by(self, tally: Tally, *, may_settle: bool) -> Iterator[None]:
        """Count what this thread hands in meanwhile as one worker's."""
        self._serving.tally, self._serving.may_settle = tally, may_settle
        try:
            yield
        finally:
            self._serving.tally, self._serving.may_settle = Tally(""), True


class _Serving(threading.local):
    """The worker whose turn it is on this thread."""

    def __init__(self) -> None:
        self.tally, self.may_settle = Tally(""), True


class MakespanView:
    """The incumbent as the plain makespan's workers read it: `lower` <= optimum <= `upper`, in whole steps.

    It keeps nothing of its own. While there is no schedule, `upper` is `infinite`.
    """

    def __init__(self, incumbent: Incumbent[Steps]) -> None:
        self._incumbent, self._measure = incumbent, int(incumbent.ranks[1])
        self.infinite = incumbent.reduction.infinite
        if incumbent.run.best is not None:
            self.offer(incumbent.run.best.sequences)

    @property
    def best(self) -> Sequences | None:
        return self._incumbent.best

    @property
    def upper(self) -> int:
        value = self._incumbent.values.item(self._measure)
        return self.infinite if value == math.inf else int(value)

    @property
    def lower(self) -> int:
        return self.infinite if self._incumbent.settled else int(self._incumbent.lower.item(self._measure))

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    @property
    def finished(self) -> bool:
        return self.closed or self._incumbent.run.finished

    def is_settled(self, target: int) -> bool:
        """Whether it is known if a schedule within `target` exists."""
        return not self.lower <= target < self.upper

    def offer(self, sequences: Sequences, makespan: int | None = None) -> None:
        """Keep a schedule if it is valid and the best so far. A worker that knows its makespan saves the counting."""
        if makespan is None:
            makespan = self._incumbent.reduction.makespan_of(sequences)
        if makespan < self.upper:
            values = np.zeros(NUM_MEASURES)
            values[self._measure] = makespan
            self._incumbent.offer(sequences, values)

    def raise_bound(self, bound: int) -> None:
        """Take a proof that no schedule is below `bound`."""
        if bound >= self.infinite:
            self._incumbent.declare_infeasible()
        elif bound > self.lower:
            self._incumbent.raise_bound(self._measure, bound)
