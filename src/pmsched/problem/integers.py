"""An instance in whole numbers, as the solvers see it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.arguments import stored_rows
from pmsched.problem.instance import Instance, Times
from pmsched.problem.limits import check_expansion
from pmsched.problem.setups import by_job

FORBIDDEN = -1
Steps = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class IntegerInstance:
    """The arrays of an `Instance` counted in steps of `step`, with `FORBIDDEN` for infinity.

    Unless `exact`, every time was rounded down. So a lower bound on this instance holds for the
    original too, but a makespan here may understate the true one. `horizon` is at least the sum of
    the loads of any schedule. If `family` is not None, `setup` is by family, with zero where no pair of jobs can pay.
    """

    processing: Steps
    setup: Steps
    setup_index: Steps
    initial_setup: Steps
    final_setup: Steps
    step: Fraction
    exact: bool
    horizon: int
    family: Steps | None = None

    @property
    def num_machines(self) -> int:
        return int(self.processing.shape[0])

    @property
    def num_jobs(self) -> int:
        return int(self.processing.shape[1])

    def to_time(self, steps: int) -> float:
        """Convert to the user's unit."""
        return float(int(steps) * self.step)

    def to_steps(self, time: float) -> int:
        """The most steps that a schedule here can take, if its true makespan is `time`."""
        steps = Fraction(time) / self.step
        return round(steps) if self.exact else math.ceil(steps)


def to_integers(instance: Instance, max_horizon: int, *, keep_families: bool = False) -> IntegerInstance:
    """Scale exactly if the horizon then stays within `max_horizon` steps, else as finely as it allows."""
    step, exact = choose_step(instance.grain, instance.horizon, max_horizon)
    return in_steps(instance, step, exact=exact, keep_families=keep_families)


def choose_step(grain: Fraction | None, largest: float, max_steps: int) -> tuple[Fraction, bool]:
    """The finest step that keeps `largest` within `max_steps`, and whether it is the numbers' own `grain`."""
    if grain is not None and largest / grain <= max_steps:
        return grain, True
    return Fraction(2) ** math.ceil(math.log2(largest / max_steps)), False  # division by it is exact


def count_steps(numbers: Times, step: Fraction, *, exact: bool) -> Steps:
    """Round down, unless the numbers are multiples of `step`. Infinity becomes `FORBIDDEN`."""
    steps, width = np.empty(numbers.shape, dtype=np.int64), numbers.shape[-1]
    for target, source in zip(steps.reshape(-1, width), numbers.reshape(-1, width), strict=True):
        scaled = source / float(step)
        target[:] = np.where(source == np.inf, FORBIDDEN, np.rint(scaled) if exact else np.floor(scaled))
    return steps


def horizon_in_steps(instance: Instance, step: Fraction) -> int:
    """A number of steps that the loads of no schedule add up to more than."""
    return math.ceil(Fraction(instance.horizon) / step) + 1


def in_steps(instance: Instance, step: Fraction, *, exact: bool, keep_families: bool = False) -> IntegerInstance:
    """The instance's durations, counted in a step that `choose_step` gave."""
    count = partial(count_steps, step=step, exact=exact)

    def by_machine(times: Times) -> Steps:
        return np.broadcast_to(count(stored_rows(times)), times.shape)

    setup, family = count(instance.compact_setup), instance.family
    if family is not None and not keep_families:
        check_expansion(instance.num_jobs, len(setup))
        setup, family = by_job(setup, family), None
    return IntegerInstance(
        processing=by_machine(instance.processing),
        setup=setup,
        setup_index=instance.setup_index.copy(),
        initial_setup=by_machine(instance.initial_setup),
        final_setup=by_machine(instance.final_setup),
        step=step,
        exact=exact,
        horizon=horizon_in_steps(instance, step),
        family=None if family is None else family.copy(),
    )
