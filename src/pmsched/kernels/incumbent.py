"""The best schedule and the best bound of a run, counted in steps. Searches and provers share them."""

import threading
from typing import Protocol

from pmsched.problem import Instance, IntegerInstance, Objective, Schedule, Sequences

# Checking a schedule costs as much as thousands of moves, so it gets at most this share of the time.
_REPORTING_SHARE = 0.05
_EXHAUSTED = "No order of the jobs avoids the forbidden transitions and keeps each job on a machine that can run it."


class Recorder(Protocol):
    """The part of `pmsched.Run` that takes schedules and bounds."""

    instance: Instance
    objective: Objective

    @property
    def elapsed(self) -> float: ...

    @property
    def finished(self) -> bool: ...

    def offer(self, sequences: Sequences) -> Schedule: ...

    def raise_bound(self, bound: float) -> None: ...

    def declare_infeasible(self, reason: str) -> None: ...


class Incumbent:
    """`lower` <= optimum <= `upper`, which is the makespan of `best`. A value of `infinite` stands for no schedule."""

    def __init__(self, steps: IntegerInstance, run: Recorder) -> None:
        self.lower = 0
        self.upper = self.infinite = steps.horizon + 1
        self.best: Sequences | None = None
        self.exact = steps.exact
        self._steps, self._run = steps, run
        self._lock = threading.Lock()
        self._unreported = False
        self._next_report = 0.0

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    @property
    def finished(self) -> bool:
        return self.closed or self._run.finished

    def reached(self, target: int) -> bool:
        return self.upper <= target

    def offer(self, sequences: Sequences, makespan: int) -> None:
        with self._lock:
            if makespan < self.upper:
                self.best, self.upper, self._unreported = sequences, makespan, True

    def raise_bound(self, bound: int, infeasibility: str = _EXHAUSTED) -> None:
        with self._lock:
            if bound > self.lower:
                self.lower = bound
                if bound >= self.infinite:
                    self._run.declare_infeasible(infeasibility)
                else:
                    self._run.raise_bound(self._steps.to_time(bound))

    def report(self, *, now: bool = False) -> None:
        """Hand the best schedule to the checker, if it has not seen it."""
        with self._lock:
            began = self._run.elapsed
            if self.best is not None and self._unreported and (now or began >= self._next_report):
                self._run.offer(self.best)
                self._unreported = False
                self._next_report = began + (self._run.elapsed - began) / _REPORTING_SHARE
