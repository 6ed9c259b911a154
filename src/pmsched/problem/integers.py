"""An instance in whole numbers, as the solvers see it."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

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
    step = instance.grain
    exact = step is not None and instance.horizon / step <= max_horizon
    if step is None or not exact:
        step = Fraction(2) ** math.ceil(math.log2(instance.horizon / max_horizon))  # division by it is exact

    def count(times: Times) -> Steps:
        steps = np.empty(times.shape, dtype=np.int64)
        for target, source in zip(steps.reshape(-1, times.shape[-1]), times.reshape(-1, times.shape[-1]), strict=True):
            scaled = source / float(step)
            target[:] = np.where(source == np.inf, FORBIDDEN, np.rint(scaled) if exact else np.floor(scaled))
        return steps

    setup, family = count(instance.compact_setup), instance.family
    if family is not None and not keep_families:
        check_expansion(instance.num_jobs, len(setup))
        setup, family = by_job(setup, family), None
    return IntegerInstance(
        processing=count(instance.processing),
        setup=setup,
        setup_index=instance.setup_index.copy(),
        initial_setup=count(instance.initial_setup),
        final_setup=count(instance.final_setup),
        step=step,
        exact=exact,
        horizon=math.ceil(Fraction(instance.horizon) / step) + 1,
        family=None if family is None else family.copy(),
    )
