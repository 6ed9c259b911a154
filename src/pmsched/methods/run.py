"""A method's view of its run: the clock, the settings, and the best that is known so far."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from fractions import Fraction
from numbers import Real

from pmsched.problem import Instance, Objective, Result, Schedule, Sequences, Status, check
from pmsched.problem.result import Tally
from pmsched.problem.schedule import real_difference

# A bound within this share of a value meets it, unless that is as much as a step of the measure.
RELATIVE_TOLERANCE = 1e-11


class Run:
    """The second argument of every method. It may be used from several threads.

    A method reads `objective`, `time_limit`, `threads`, `seed` and `backend`, finds any schedule to start from in
    `best`, hands each improvement to `offer`, and returns once `finished` is true.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        time_limit: float,
        objective: str | Sequence[str] | Objective = "makespan",
        threads: int = 1,
        seed: int = 0,
        backend: str = "cpsat",
        on_progress: Callable[[Result], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.instance = instance
        self.objective = Objective(objective)
        self._compared = self.objective.compared_on(instance)
        self.time_limit = time_limit
        self.threads = threads
        self.seed = seed
        self.backend = backend
        self.best: Schedule | None = None
        self._bounds = dict.fromkeys(self.objective.ranking, Fraction())
        self._proved: tuple[str, ...] = ()
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._reason: str | None = None
        self._trace: list[tuple[float, float]] = []
        self._bound_trace: list[tuple[float, float]] = []
        self._metrics: dict[str, float] = {}
        self._tallies: dict[str, Tally] = {}
        self._lock = threading.RLock()
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def lower_bound(self) -> float:
        """The bound on the first objective."""
        return float(self._bounds[self.objective.first])

    @property
    def proved(self) -> bool:
        """Whether the best schedule is proved optimal in every ranked objective, or the instance infeasible."""
        return self._reason is not None or self._proved == self.objective.ranking

    @property
    def proved_ranks(self) -> tuple[str, ...]:
        """The ranked objectives in which the best schedule is proved optimal, each given those before it."""
        return self._proved

    @property
    def stopped(self) -> bool:
        """Whether the time is up, or the user asked to stop."""
        return self.remaining == 0 or (self._should_stop is not None and self._should_stop())

    @property
    def finished(self) -> bool:
        """Whether to return now: nothing is left to prove, or the run is `stopped`."""
        return self.proved or self.stopped

    def offer(self, sequences: Sequences) -> Schedule:
        """Check a schedule, keep it if it is the best so far, and return it timed."""
        schedule = check(self.instance, sequences)
        with self._lock:
            if self.best is None or self._is_better(schedule, self.best):
                self.best, value = schedule, schedule.measures[self.objective.first]
                if not self._trace or value < self._trace[-1][1]:
                    self._trace.append((self.elapsed, value))
                self._changed()
        return schedule

    def raise_bound(self, bound: float | Fraction, measure: str | None = None) -> None:
        """Record a proof that no schedule is below `bound` in the first objective, in the user's unit.

        A bound on a later `measure` need only hold for the schedules that are optimal in all that rank before it.
        A `Fraction` is taken exactly, for values so large that floating point cannot tell them from the next.
        """
        measure = measure or self.objective.first
        if measure not in self._bounds:
            raise ValueError(f"The run's objective is {self.objective}, so it takes no bound on {measure}.")
        if not math.isfinite(bound):
            raise ValueError(f"A lower bound must be finite, got {bound}.")
        bound = bound if isinstance(bound, Fraction) else Fraction(float(bound))
        with self._lock:
            if bound > self._bounds[measure]:
                self._bounds[measure], shown = bound, self.lower_bound
                if self.lower_bound > shown:
                    self._bound_trace.append((self.elapsed, self.lower_bound))
                self._changed()

    def declare_infeasible(self, reason: str) -> None:
        """Record a proof that no schedule exists; `reason` is a sentence for the user."""
        with self._lock:
            self._reason = self._reason or reason
            self._changed()

    def record(self, name: str, value: float) -> None:
        """Keep a number of the method's own, such as its iterations. A study has the last value as a column."""
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"A metric needs a name, got {name!r}.")
        if not isinstance(value, Real) or not math.isfinite(value):
            raise ValueError(f"The metric {name!r} must be a finite number, got {value!r}.")
        with self._lock:
            self._metrics[name] = float(value)

    def tally(self, worker: str) -> Tally:
        """The record of what a worker of this name has done, for the method to add to."""
        with self._lock:
            return self._tallies.setdefault(worker, Tally(worker))

    def result(self) -> Result:
        """The state of the run at this moment."""
        with self._lock:
            bound = self.lower_bound
            if self.best is None:
                status = Status.INFEASIBLE if self.proved else Status.NO_SOLUTION
            elif self._proved:
                status, bound = Status.OPTIMAL, self.best.measures[self.objective.first]
            else:
                status = Status.FEASIBLE
            trace, bounds = (
                tuple(self._trace),
                tuple((seconds, min(value, bound)) for seconds, value in self._bound_trace),
            )
            proof = self._reason, self.objective, self._proved
            records = dict(self._metrics), tuple(map(copy, self._tallies.values()))
            return Result(status, self.best, bound, self.elapsed, trace, bounds, *proof, *records)

    def _is_better(self, schedule: Schedule, rival: Schedule) -> bool:
        *earlier, last = self._compared
        for measure in earlier:
            if verdict := schedule.compare(rival, measure):
                return verdict < 0
        return schedule.exact_value(last) < rival.exact_value(last)

    def _changed(self) -> None:
        if self.best is not None:
            if self._reason is not None:
                raise RuntimeError("The method declared the instance infeasible, yet a schedule exists.")
            self._proved = tuple(self._proved_measures(self.best))
        if self._on_progress is not None:
            self._on_progress(self.result())

    def _proved_measures(self, best: Schedule) -> Iterator[str]:
        """The ranked measures, from the first on, in which `best` meets its bound."""
        for rank, (measure, bound) in enumerate(self._bounds.items()):
            value, error = best.exact_value(measure), best.rounding_error(measure)
            gap, tolerance = value - bound, max(error, RELATIVE_TOLERANCE * value)
            if -gap > tolerance:
                if all(map(self.instance.clock.has_step, self.objective.ranking[:rank])):
                    raise RuntimeError(f"The method's bound {float(bound)} is above a schedule of {float(value)}.")
                return  # the bound is for the earlier ranks' exact optimum, which `best` misses by a rounding error
            if measure in ("tardiness", "late-jobs") and measure not in best.exact:
                tolerance = error  # beside a heavy job's part, even a tiny share can be all of a light job's
            if gap > min(tolerance, real_difference(self.instance, measure) / 2):
                return
            yield measure
