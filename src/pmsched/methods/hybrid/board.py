"""What the searches and the prover know together, counted in steps."""

import math
import threading
from functools import cached_property

import numpy as np

from pmsched.bounds.jit import Ints2
from pmsched.bounds.network import least_setups
from pmsched.bounds.obstacles import EXHAUSTED
from pmsched.bounds.valid import QuickBounds
from pmsched.methods.hybrid.guide import is_reversible
from pmsched.methods.hybrid.starts import insert_greedily
from pmsched.methods.hybrid.tours import new_tours, set_sequences
from pmsched.methods.run import Run
from pmsched.problem import Instance, Sequences
from pmsched.problem.instance import replace_times_above

# Checking a schedule costs as much as thousands of moves, so it gets at most this share of the time.
_REPORTING_SHARE = 0.05
_LEAST_WEIGHT = 0.1  # no machine's time is free to the search


class Board:
    """`lower` <= optimum <= `upper`, where the network's `forbidden` stands for no schedule."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self.quick = QuickBounds(instance)
        self.network = self.quick.network
        self.lower = 0
        self.upper = self.network.forbidden
        self.best: Sequences | None = None
        self.assigned = False  # whether the assignment in `quick` is solved
        self._run = run
        self._lock = threading.Lock()
        self._unreported = False
        self._next_report = 0.0
        if run.best is not None:
            self.offer(run.best.sequences)
        weights = self.quick.assignment.weights
        self.weight = np.maximum(weights / weights.mean(), _LEAST_WEIGHT)
        self.draft = insert_greedily(self.network, self.weight)  # where searches start while there is no `best`
        self.offer(self.draft)

    @cached_property
    def reversible(self) -> bool:
        return is_reversible(self.network)

    @cached_property
    def least_setup(self) -> Ints2:
        return least_setups(self.network)

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    def reached(self, target: int) -> bool:
        return self.upper <= target

    def offer(self, sequences: Sequences, makespan: int | None = None) -> None:
        if makespan is None:
            tours = new_tours(self.network, 0)
            set_sequences(self.network, tours, sequences)
            makespan = int(np.max(tours.load))
        with self._lock:
            if makespan < self.upper:
                self.best, self.upper, self._unreported = sequences, makespan, True

    def raise_bound(self, bound: int, obstacle: str = EXHAUSTED) -> None:
        with self._lock:
            if bound > self.lower:
                self.lower = bound
                if bound >= self.network.forbidden:
                    self._run.declare_infeasible(obstacle)
                else:
                    self._run.raise_bound(self.quick.steps.to_time(bound))

    def report(self, *, now: bool = False) -> None:
        """Hand the best schedule to the checker, if it has not seen it."""
        with self._lock:
            began = self._run.elapsed
            if self.best is not None and self._unreported and (now or began >= self._next_report):
                self._run.offer(self.best)
                self._unreported = False
                self._next_report = began + (self._run.elapsed - began) / _REPORTING_SHARE


def open_board(run: Run) -> Board:
    """A board with a first schedule on it, if the greedy start finds one.

    Some users write a huge time for "never". Beside it the real times may round to nothing, so it is
    lowered to just above a known makespan: bounds stay valid, and no better schedule is affected.
    """
    instance = run.instance
    board = Board(instance, run)
    board.report(now=True)
    if board.quick.steps.exact or run.best is None or run.best.makespan == 0:
        return board
    ceiling = 2.0 ** math.ceil(math.log2(run.best.makespan) + 1)
    if instance.horizon <= 4 * instance.num_jobs * ceiling:
        return board
    del board
    return Board(replace_times_above(instance, ceiling, ceiling), run)
