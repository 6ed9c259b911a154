"""The valid bounds that take only moments, which every method reports."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.bounds.jit import compile_kernels
from pmsched.bounds.network import build_network, scale
from pmsched.bounds.obstacles import find_obstacle, too_few_successors
from pmsched.bounds.single_jobs import crowding_bound, least_loads
from pmsched.bounds.weights import machine_weights
from pmsched.problem import Instance


class Recorder(Protocol):
    """The part of `pmsched.Run` that takes bounds."""

    instance: Instance

    @property
    def finished(self) -> bool: ...

    def raise_bound(self, bound: float) -> None: ...

    def declare_infeasible(self, reason: str) -> None: ...


class QuickBounds:
    """The bounds from single jobs, then the assignment bound; `bound` is in steps."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        steps = scale(instance)
        self.network = build_network(steps)
        self.steps = replace(steps, setup=steps.setup[:0].copy())  # the network has the setups now
        self.assignment = Assignment(self.network, machine_weights(self.network))
        self.bound = 0
        self.obstacle: str | None = None

    def solve(self) -> Iterator[int]:
        """Yield the work done at each pause, when `bound` may have risen or `obstacle` been found."""
        loads = least_loads(self.network)
        self.obstacle = find_obstacle(self.instance, np.flatnonzero(loads >= self.network.forbidden))
        if self.obstacle is None:
            self.bound = max(int(loads.max()), crowding_bound(self.network))
            yield self.network.setup.size
            for work in self.assignment.solve():
                self.bound = max(self.bound, self.assignment.bound)
                yield work
            if self.assignment.stuck:
                self.obstacle = too_few_successors(self.instance, self.assignment.stuck)
        yield 0


def prepare() -> None:
    compile_kernels()


def apply_quick_bounds(run: Recorder) -> None:
    """Raise the run's bound, or declare its instance infeasible, for as long as the run goes on."""
    if run.finished:
        return
    prepare()
    bounds = QuickBounds(run.instance)
    for _ in bounds.solve():
        if bounds.obstacle is not None:
            run.declare_infeasible(bounds.obstacle)
        elif run.finished:
            break
    run.raise_bound(bounds.steps.to_time(bounds.bound))


def lower_bound(instance: Instance) -> float:
    """A makespan that no schedule is below; infinity if these bounds show that there is no schedule."""
    prepare()
    bounds = QuickBounds(instance)
    for _ in bounds.solve():
        pass
    return math.inf if bounds.obstacle else bounds.steps.to_time(bounds.bound)
