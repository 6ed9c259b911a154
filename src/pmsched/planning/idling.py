"""Frozen orders that keep their line waiting: they come first, and may not start before their release."""

from dataclasses import dataclass

import numpy as np

from pmsched.problem import Instance
from pmsched.problem.timing import time_machine


@dataclass(frozen=True)
class FrozenWait:
    """The `line` stands `idle` for so much working time before it starts `order`, at the time `start`."""

    order: str
    line: str
    idle: float
    start: float


def frozen_waits(instance: Instance) -> list[FrozenWait]:
    """The waits on lines that could run one of the free orders meanwhile."""
    is_free = np.ones(instance.num_jobs, dtype=bool)
    is_free[[job for jobs in instance.frozen for job in jobs]] = False
    waits = []
    for machine, frozen in enumerate(instance.frozen):
        jobs = list(frozen)
        if not instance.release[jobs].any():
            continue
        setups = np.append(
            instance.initial_setup[machine, jobs[0]], instance.setups_between(machine, jobs[:-1], jobs[1:])
        )
        if np.isinf(setups + instance.processing[machine, jobs]).any():
            continue  # no plan is possible, as the solver will say
        clock, times = instance.clock, time_machine(instance, machine, jobs, 0.0)
        own_time = clock.working_time[machine]
        idle = clock.times(own_time.at(times.start) - own_time.at(times.setup_end))
        first_release = instance.release[is_free & np.isfinite(instance.processing[machine])].min(initial=np.inf)
        for job, time, start in zip(jobs, idle.tolist(), clock.times(times.start).tolist(), strict=True):
            if time > clock.slack * start and first_release < start:
                waits.append(FrozenWait(instance.job_names[job], instance.machine_names[machine], time, start))
    return waits
