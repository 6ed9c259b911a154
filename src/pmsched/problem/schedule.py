"""Schedules, and the one checker. It times a schedule on the data as given, and trusts no solver's figures."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, repeat
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pmsched.problem.clock import NOISE
from pmsched.problem.errors import InvalidSchedule
from pmsched.problem.instance import Instance
from pmsched.problem.timing import time_machine

if TYPE_CHECKING:
    import pandas as pd

Sequences = Sequence[Sequence[int]]


class Slot(NamedTuple):
    """A job's place in time. `setup` is the working time spent before it, and `start` is when its own work begins."""

    job: int
    machine: int
    setup: float
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Schedule:
    """A checked schedule; `check` makes it.

    A machine's load is the time at which it is done, with its final setup. `setup_spans` has the beginning and the
    end of each slot's setup. `lateness` is by job: the time past its due date, or 0. `exact` has those measures,
    without any rounding, that were counted in whole steps.
    """

    instance: Instance
    sequences: tuple[tuple[int, ...], ...]
    slots: tuple[Slot, ...] = field(repr=False)
    loads: tuple[float, ...]
    total_setup: float
    setup_spans: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    lateness: tuple[float, ...] = field(default=(), repr=False)
    tardiness: float = 0.0
    late_jobs: float = 0.0
    exact: dict[str, Fraction] = field(default_factory=dict, repr=False)

    @property
    def makespan(self) -> float:
        return max(self.loads)

    @cached_property
    def changed_jobs(self) -> tuple[int, ...]:
        """The jobs of the instance's previous plan that are on another machine now, or directly follow another job."""
        previous = self.instance.previous
        return () if previous is None else tuple(previous.changed_jobs(self.sequences))

    @property
    def measures(self) -> dict[str, float]:
        """The value of every objective, by its name. `changes` is there only with a previous plan."""
        changes = {} if self.instance.previous is None else {"changes": float(len(self.changed_jobs))}
        return {
            "makespan": self.makespan,
            "tardiness": self.tardiness,
            "late-jobs": self.late_jobs,
            "setup": self.total_setup,
            **changes,
        }

    def exact_value(self, measure: str) -> Fraction:
        """The value of a measure, right to within its `rounding_error`."""
        return self.exact[measure] if measure in self.exact else Fraction(self.measures[measure])

    def rounding_error(self, measure: str) -> float:
        """How far rounding alone can set the measure's `exact_value` apart from that of an equally good schedule."""
        if measure in self.exact or measure == "changes":
            return 0.0
        size = self.measures[measure]
        if measure == "tardiness" and size > 0 and self.instance.clock.tick is None:
            # A small lateness is the difference of two large readings of the clock, and has their error.
            late = np.array(self.lateness) > 0
            size += float(self.instance.weight[late] @ np.maximum(self.instance.due[late], 0))
        return NOISE * size

    def compare(self, other: "Schedule", measure: str) -> int:
        """-1, 0 or 1 if its measure is less than, equal to or more than the other's. Rounding is no difference."""
        excess = self.exact_value(measure) - other.exact_value(measure)
        error = max(self.rounding_error(measure), other.rounding_error(measure))
        if excess == 0 or abs(excess) <= min(error, real_difference(self.instance, measure) / 2):
            return 0
        return 1 if excess > 0 else -1

    def to_frame(self) -> "pd.DataFrame":
        """A row per job: job, machine, setup, start and end; with due dates also family, due and lateness."""
        import pandas as pd

        instance, order = self.instance, [slot.job for slot in self.slots]
        rows = [(instance.job_names[slot.job], instance.machine_names[slot.machine], *slot[2:]) for slot in self.slots]
        frame = pd.DataFrame(rows, columns=list(Slot._fields))
        if instance.has_due_dates:
            if instance.family_names is not None:
                frame["family"] = [instance.family_names[family] for family in instance.setup_row[order]]
            frame["due"] = np.where(np.isfinite(instance.due), instance.due, np.nan)[order]
            frame["lateness"] = [self.lateness[job] for job in order]
        return frame


def real_difference(instance: Instance, measure: str) -> float:
    """A difference in the measure that is surely more than rounding; infinity if none is known."""
    if measure == "setup" or (measure == "makespan" and not instance.constraints):
        return instance.resolution
    return float(instance.clock.step(measure)) if instance.clock.has_step(measure) else math.inf


def check(instance: Instance, sequences: Sequences) -> Schedule:
    """Time one sequence of 0-based jobs per machine, or raise `InvalidSchedule` with every fault."""
    sequences = _whole_numbers(instance, sequences)
    counts = Counter(job for sequence in sequences for job in sequence)
    faults = [
        f"Job {name!r} is scheduled {counts[job]} times." if counts[job] else f"Job {name!r} is not scheduled."
        for job, name in enumerate(instance.job_names)
        if counts[job] != 1
    ]
    parts = [_parts(instance, machine, sequence) for machine, sequence in enumerate(sequences)]
    for machine, sequence in enumerate(sequences):
        faults += _faults(instance, machine, sequence, parts[machine])
    if faults:
        raise InvalidSchedule(faults)
    timed = _on_the_clock if instance.constraints or instance.has_due_dates else _back_to_back
    return timed(instance, sequences, parts)


def _parts(instance: Instance, machine: int, sequence: Sequence[int]) -> list[float]:
    """The machine's times in turn: setup, work, setup, work, ..., and the final setup."""
    if not sequence:
        return []
    jobs, parts = np.array(sequence), np.empty(2 * len(sequence) + 1)
    parts[0], parts[-1] = instance.initial_setup[machine, jobs[0]], instance.final_setup[machine, jobs[-1]]
    parts[1::2] = instance.processing[machine, jobs]
    parts[2:-1:2] = np.where(jobs[:-1] == jobs[1:], 0, instance.setups_between(machine, jobs[:-1], jobs[1:]))
    return parts.tolist()


def _faults(instance: Instance, machine: int, sequence: tuple[int, ...], parts: list[float]) -> Iterator[str]:
    names, where = instance.job_names, f"machine {instance.machine_names[machine]!r}"
    for place, job in enumerate(instance.frozen[machine]):
        if sequence[place : place + 1] != (job,):
            yield f"Job {names[job]!r} is frozen in place {place + 1} on {where}."
    if math.inf not in parts:
        return
    for place, job in enumerate(sequence):
        if parts[2 * place + 1] == math.inf:
            yield f"Job {names[job]!r} cannot run on {where}."
        elif parts[2 * place] == math.inf:
            what = f"follow {names[sequence[place - 1]]!r}" if place else "come first"
            yield f"Job {names[job]!r} is forbidden to {what} on {where}."
    if parts[-1] == math.inf:
        yield f"Job {names[sequence[-1]]!r} is forbidden to come last on {where}."


def _back_to_back(instance: Instance, sequences: tuple[tuple[int, ...], ...], parts: list[list[float]]) -> Schedule:
    slots: list[Slot] = []
    spans: list[tuple[float, float]] = []
    for machine, (sequence, times) in enumerate(zip(sequences, parts, strict=True)):
        clock = list(accumulate(times, initial=0.0))
        slots += map(Slot, sequence, repeat(machine), times[::2], clock[1::2], clock[2::2])
        spans += zip(clock[:-2:2], clock[1::2], strict=False)
    total_setup = math.fsum(setup for times in parts for setup in times[::2])
    loads = tuple(map(math.fsum, parts))
    return Schedule(instance, sequences, tuple(slots), loads, total_setup, tuple(spans), (0.0,) * instance.num_jobs)


def _on_the_clock(instance: Instance, sequences: tuple[tuple[int, ...], ...], parts: list[list[float]]) -> Schedule:
    clock = instance.clock
    slots: list[Slot] = []
    spans: list[tuple[float, float]] = []
    ends, loads = np.zeros(instance.num_jobs), np.zeros(instance.num_machines)
    for machine, (sequence, times) in enumerate(zip(sequences, parts, strict=True)):
        if sequence:
            timed = time_machine(instance, machine, sequence, times[-1])
            setup_start, setup_end, start, end = (clock.times(ticks).tolist() for ticks in timed[:4])
            slots += map(Slot, sequence, repeat(machine), times[::2], start, end)
            spans += zip(setup_start, setup_end, strict=True)
            ends[list(sequence)], loads[machine] = timed.end, timed.done
    lateness = clock.lateness(ends)
    setups = clock.ticks(np.array([setup for times in parts for setup in times[::2]]))
    counts = {
        "makespan": Fraction(loads.max()),
        "setup": Fraction(math.fsum(setups)),
        **clock.lateness_counts(lateness),
    }
    return Schedule(
        instance,
        sequences,
        tuple(slots),
        loads=tuple(clock.value("makespan", load) for load in loads),
        total_setup=clock.value("setup", counts["setup"]),
        setup_spans=tuple(spans),
        lateness=tuple(clock.times(lateness).tolist()),
        tardiness=clock.value("tardiness", counts["tardiness"]),
        late_jobs=clock.value("late-jobs", counts["late-jobs"]),
        exact={name: count * clock.step(name) for name, count in counts.items() if clock.has_step(name)},
    )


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
