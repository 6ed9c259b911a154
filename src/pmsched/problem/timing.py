"""The timing rule with dates: each job as early as it can, and setups and work in working time only."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.arguments import Times
from pmsched.problem.clock import WorkingTime
from pmsched.problem.instance import Instance


class MachineTimes(NamedTuple):
    """Readings of the clock, in ticks: the arrays are by place in the sequence, and `done` includes the final setup."""

    setup_start: Times
    setup_end: Times
    start: Times
    end: Times
    done: float


def time_machine(
    instance: Instance, machine: int, sequence: Sequence[int], final_setup: float, own_time: WorkingTime | None = None
) -> MachineTimes:
    """Time a sequence that is not empty and has nothing forbidden, on the machine's working time or on another."""
    clock, jobs = instance.clock, np.array(sequence)
    own_time = own_time or clock.working_time[machine]
    between = instance.setups_between(machine, jobs[:-1], jobs[1:])
    setups = clock.ticks(np.append(instance.initial_setup[machine, jobs[0]], between))
    durations, releases = clock.ticks(instance.processing[machine, jobs]), clock.release[jobs]

    worked, marks = 0.0, []
    for setup, release, duration in zip(
        setups.tolist(), own_time.at(releases).tolist(), durations.tolist(), strict=True
    ):
        start = max(worked + setup, release)
        marks.append((worked, worked + setup, start, start + duration))
        worked = start + duration
    before_setup, after_setup, before_work, after_work = np.array(marks).T

    # A job of no length needs no working time, so it may end in a pause: at its release, or with the job before it.
    end = np.maximum.accumulate(np.maximum(own_time.end(after_work), releases))
    free = np.append(0.0, end[:-1])
    return MachineTimes(
        setup_start=np.where(setups > 0, own_time.start(before_setup), free),
        setup_end=np.maximum(own_time.end(after_setup), free),
        start=np.where(durations > 0, np.maximum(own_time.start(before_work), releases), end),
        end=end,
        done=float(max(own_time.end(worked + clock.ticks(np.array(final_setup))), end[-1])),
    )


def ends_if_first(instance: Instance) -> Times:
    """By job, its end if it ran first, after any frozen jobs, on the machine where that is earliest.

    A frozen job has the end that it must have. Infinity stands for a job that can come first nowhere.
    """
    return instance.clock.times(_ticks_if_first(instance))


def late_even_if_first(instance: Instance) -> NDArray[np.bool_]:
    """By job, whether it would miss its due date even if it ran first."""
    ends = _ticks_if_first(instance)
    return np.asarray((ends > instance.clock.late_after) & np.isfinite(ends))


def _ticks_if_first(instance: Instance) -> Times:
    clock = instance.clock
    ends = np.full(instance.num_jobs, math.inf)
    fixed: dict[int, float] = {}
    for machine, frozen in enumerate(instance.frozen):
        own_time, free, setups = clock.working_time[machine], 0.0, instance.initial_setup[machine]
        if frozen:
            frozen_ends = time_machine(instance, machine, frozen, 0.0).end
            fixed.update(zip(frozen, frozen_ends.tolist(), strict=True))
            free, setups = frozen_ends[-1], instance.setups_between(machine, frozen[-1], slice(None))
        start = np.maximum(own_time.at(np.array(free)) + clock.ticks(setups), own_time.at(clock.release))
        end = own_time.end(start + clock.ticks(instance.processing[machine]))
        ends = np.minimum(ends, np.maximum(end, np.maximum(clock.release, free)))
    ends[list(fixed)] = list(fixed.values())
    return ends
