"""Schedules, and the one checker. It shares no code with any solver."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

from pmsched.problem.errors import InvalidSchedule
from pmsched.problem.instance import Instance

if TYPE_CHECKING:
    import pandas as pd

Sequences = Sequence[Sequence[int]]


class Slot(NamedTuple):
    """A job's place in time: `setup` is spent just before `start`."""

    job: int
    machine: int
    setup: float
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Schedule:
    """A checked schedule; `check` makes it. A machine's load includes its final setup."""

    instance: Instance
    sequences: tuple[tuple[int, ...], ...]
    slots: tuple[Slot, ...] = field(repr=False)
    loads: tuple[float, ...]
    total_setup: float

    @property
    def makespan(self) -> float:
        return max(self.loads)

    def to_frame(self) -> "pd.DataFrame":
        """A row per job, with the columns job, machine, setup, start and end."""
        import pandas as pd

        jobs, machines = self.instance.job_names, self.instance.machine_names
        rows = [(jobs[slot.job], machines[slot.machine], *slot[2:]) for slot in self.slots]
        return pd.DataFrame(rows, columns=list(Slot._fields))


def check(instance: Instance, sequences: Sequences) -> Schedule:
    """Time one sequence of 0-based jobs per machine, or raise `InvalidSchedule` with every fault."""
    sequences = _whole_numbers(instance, sequences)
    names = instance.job_names
    counts = Counter(job for sequence in sequences for job in sequence)
    faults = [
        f"Job {name!r} is scheduled {counts[job]} times." if counts[job] else f"Job {name!r} is not scheduled."
        for job, name in enumerate(names)
        if counts[job] != 1
    ]
    slots, loads, setups = [], [], []
    for machine, sequence in enumerate(sequences):
        where = f"machine {instance.machine_names[machine]!r}"
        matrix = instance.setup_on(machine)
        previous, clock, parts = None, 0.0, []
        for job in sequence:
            duration = instance.processing.item(machine, job)
            setup = instance.initial_setup.item(machine, job) if previous is None else matrix.item(previous, job)
            if duration == math.inf:
                faults.append(f"Job {names[job]!r} cannot run on {where}.")
            elif setup == math.inf:
                place = "come first" if previous is None else f"follow {names[previous]!r}"
                faults.append(f"Job {names[job]!r} is forbidden to {place} on {where}.")
            slots.append(Slot(job, machine, setup, clock + setup, clock + setup + duration))
            previous, clock = job, slots[-1].end
            parts += [setup, duration]
        if previous is not None:
            parts.append(instance.final_setup.item(machine, previous))
            if parts[-1] == math.inf:
                faults.append(f"Job {names[previous]!r} is forbidden to come last on {where}.")
        loads.append(math.fsum(parts))
        setups += parts[::2]
    if faults:
        raise InvalidSchedule(faults)
    return Schedule(instance, sequences, tuple(slots), tuple(loads), math.fsum(setups))


def _whole_numbers(instance: Instance, sequences: Sequences) -> tuple[tuple[int, ...], ...]:
    try:
        lists = [list(sequence) for sequence in sequences]
    except TypeError:
        raise InvalidSchedule(["It must be one list of job numbers per machine."]) from None
    faults = [
        f"{job!r} is not a job number from 0 to {instance.num_jobs - 1}."
        for sequence in lists
        for job in sequence
        if isinstance(job, bool) or not isinstance(job, int | Integral) or not 0 <= job < instance.num_jobs
    ]
    if len(lists) != instance.num_machines:
        faults.append(f"It has {len(lists)} sequences for {instance.num_machines} machines.")
    if faults:
        raise InvalidSchedule(faults)
    return tuple(tuple(map(int, sequence)) for sequence in lists)
