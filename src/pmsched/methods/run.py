"""A method's view of its run: the clock, the settings, and the best that is known so far."""

import math
import threading
import time
from collections.abc import Callable

from pmsched.problem import Instance, Result, Schedule, Sequences, Status, check

# Sums of decimal times are rounded, so two equal ones can differ by this share.
RELATIVE_TOLERANCE = 1e-11


class Run:
    """The second argument of every method. It may be used from several threads.

    A method reads `time_limit`, `threads`, `seed` and `backend`, finds any schedule to start from in
    `best`, hands each improvement to `offer`, and returns once `finished` is true.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        time_limit: float,
        threads: int = 1,
        seed: int = 0,
        backend: str = "cpsat",
        on_progress: Callable[[Result], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.instance = instance
        self.time_limit = time_limit
        self.threads = threads
        self.seed = seed
        self.backend = backend
        self.best: Schedule | None = None
        self.lower_bound = 0.0
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._reason: str | None = None
        self._trace: list[tuple[float, float]] = []
        self._bound_trace: list[tuple[float, float]] = []
        self._lock = threading.RLock()
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def proved(self) -> bool:
        """Whether the best schedule is proved optimal, or the instance infeasible."""
        best = self.best
        if best is None:
            return self._reason is not None
        return best.makespan - self.lower_bound <= self._tolerance(best.makespan)

    @property
    def finished(self) -> bool:
        """Whether to return now: the time is up, nothing is left to prove, or the user asked."""
        return self.remaining == 0 or self.proved or (self._should_stop is not None and self._should_stop())

    def offer(self, sequences: Sequences) -> Schedule:
        """Check a schedule, keep it if it is the best so far, and return it timed."""
        schedule = check(self.instance, sequences)
        with self._lock:
            makespan = schedule.makespan
            if self.best is None or makespan < self.best.makespan:
                self.best = schedule
                self._trace.append((self.elapsed, makespan))
                self._changed()
        return schedule

    def raise_bound(self, bound: float) -> None:
        """Record a proof that no schedule has a makespan below `bound`, in the user's unit."""
        if not math.isfinite(bound):
            raise ValueError(f"A lower bound must be finite, got {bound}.")
        with self._lock:
            if bound > self.lower_bound:
                self.lower_bound = float(bound)
                self._bound_trace.append((self.elapsed, self.lower_bound))
                self._changed()

    def declare_infeasible(self, reason: str) -> None:
        """Record a proof that no schedule exists; `reason` is a sentence for the user."""
        with self._lock:
            self._reason = self._reason or reason
            self._changed()

    def result(self) -> Result:
        """The state of the run at this moment."""
        with self._lock:
            bound = self.lower_bound
            if self.best is None:
                status = Status.INFEASIBLE if self.proved else Status.NO_SOLUTION
            elif self.proved:
                status, bound = Status.OPTIMAL, self.best.makespan
            else:
                status = Status.FEASIBLE
            bounds = tuple((seconds, min(value, bound)) for seconds, value in self._bound_trace)
            return Result(status, self.best, bound, self.elapsed, tuple(self._trace), bounds, self._reason)

    def _tolerance(self, makespan: float) -> float:
        return min(RELATIVE_TOLERANCE * makespan, self.instance.resolution / 2)

    def _changed(self) -> None:
        if self.best is not None:
            makespan = self.best.makespan
            if self._reason is not None:
                raise RuntimeError("The method declared the instance infeasible, yet a schedule exists.")
            if self.lower_bound > makespan * (1 + RELATIVE_TOLERANCE):
                raise RuntimeError(f"The method's bound {self.lower_bound} is above a schedule of {makespan}.")
        if self._on_progress is not None:
            self._on_progress(self.result())
