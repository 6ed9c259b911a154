"""An instance with dates as the kernels see it: in ticks, in each machine's own working time, without frozen jobs.

Work pauses and resumes, so in its working time a machine never stops, and only a job's end is mapped to the clock.
Ticks are whole numbers held in floats: sums are exact, and infinity stands for what is forbidden.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Flags, Floats, Floats3, Ints, inlined
from pmsched.problem import MEASURES, Instance, Sequences
from pmsched.problem.clock import MAX_EXACT, NOISE
from pmsched.problem.limits import check_kinds
from pmsched.problem.timing import time_machine

# The places of the measures in an array, as in `problem.MEASURES`. The search also counts forbidden setups.
MAKESPAN, TARDINESS, LATE_JOBS, SETUP, CHANGES, FORBIDDEN_SETUPS = range(6)
NUM_MEASURES = 6
_BOUND_MARGIN = 1e-9

# What a job `follows`, if that is no free job's number.
FIRST = -1  # it keeps its place as the machine's first free job
ELSEWHERE = -2  # it is a change in every place on this kind of machine
NEW = -3  # it was not in the previous plan, or there is none: it is a change nowhere

JOB = np.dtype(
    [
        ("processing", "f8"),
        ("initial_setup", "f8"),  # from the last frozen job, if there is one
        ("final_setup", "f8"),
        ("release", "f8"),
        ("release_worked", "f8"),  # the release in working time
        ("due", "f8"),
        ("late_after", "f8"),  # the due date and the clock's slack
        ("weight", "f8"),
        ("row", "i8"),  # of the setup matrices: its family, or else the job itself
        ("follows", "i8"),  # the job directly after which it is no change from the previous plan
    ]
)
KIND = np.dtype(
    [
        ("matrix", "i8"),
        ("first_spell", "i8"),
        ("worked", "f8"),  # the working time and the clock when the frozen jobs are done
        ("free", "f8"),
        ("final_setup", "f8"),  # if no job follows the frozen ones
    ]
)
Jobs = Annotated[NDArray[Any], numba.from_dtype(JOB)[:, ::1]]
Kinds = Annotated[NDArray[Any], numba.from_dtype(KIND)[::1]]


class Plant(NamedTuple):
    """Interchangeable machines are of one `kind`, and ``jobs[kind, job]`` is a job as such a machine sees it.

    Machines that had different jobs in the previous plan are not interchangeable.

    The spells of all calendars stand in a row. Spell s is over after the working time `spell_end[s]`, and within it
    the clock is `paused[s]` ahead. Each calendar's spells are fenced by an end of minus and of plus infinity.
    """

    num_jobs: int
    num_machines: int
    kind: Ints
    kinds: Kinds
    jobs: Jobs
    setup: Floats3
    spell_end: Floats
    paused: Floats


@inlined
def spell_of(spell_end: Floats, worked: float, near: int) -> int:
    """The spell in which this much work is done, sought from the spell `near`."""
    while worked > spell_end[near]:
        near += 1
    while worked <= spell_end[near - 1]:
        near -= 1
    return near


@inlined
def is_change(job: Any, before: int) -> bool:
    """Whether ``jobs[kind, j]`` counts as a change when it runs directly after the job `before`, or as `FIRST`."""
    return job.follows != before and job.follows != NEW  # type: ignore[no-any-return]


class Reduction:
    """An instance as a `plant` of its `free` jobs, and the way back. `fixed` holds the frozen jobs' measures."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.clock = instance, instance.clock
        frozen = [job for jobs in instance.frozen for job in jobs]
        self.free = np.setdiff1d(np.arange(instance.num_jobs), frozen)
        self.fixed = np.zeros(NUM_MEASURES)
        if instance.previous is not None:
            self.fixed[CHANGES] = len(instance.previous.changed_jobs(instance.frozen))
        self.infeasibility: str | None = None

        numbers: dict[object, int] = {}
        kind = np.array([numbers.setdefault(self._traits(k), len(numbers)) for k in range(instance.num_machines)])
        check_kinds(len(self.free), len(numbers), instance.compact_setup.size)
        examples = np.unique(kind, return_index=True)[1].tolist()
        self.working_time = [self.clock.working_time[machine] for machine in examples]
        spell_end: list[Floats] = []
        paused: list[Floats] = []
        first_spell: dict[object, int] = {}
        for own_time in dict.fromkeys(self.working_time):
            first_spell[own_time] = sum(map(len, paused)) + 1
            spell_end.append(np.concatenate([[-np.inf], own_time.worked_with_slack[:-1], [np.inf]]))
            paused.append(np.append(0.0, own_time.paused))
        kinds, jobs = np.zeros(len(examples), KIND), np.zeros((len(examples), len(self.free)), JOB)
        kinds["matrix"] = instance.setup_index[examples]
        kinds["first_spell"] = [first_spell[own_time] for own_time in self.working_time]
        for number, machine in enumerate(examples):
            self._describe(machine, kinds[number], jobs[number])
        setup = np.require(self.clock.ticks(instance.compact_setup), requirements=["C", "W"])
        self.plant = Plant(
            len(self.free), len(kind), kind, kinds, jobs, setup, np.concatenate(spell_end), np.concatenate(paused)
        )
        if len(homeless := self.free[np.isinf(jobs["processing"]).all(axis=0)]):
            self.infeasibility = f"No machine can run job {instance.job_names[homeless[0]]!r}."

    def restored(self, sequences: Sequences) -> list[list[int]]:
        """The instance's sequences for the plant's."""
        pairs = zip(self.instance.frozen, sequences, strict=True)
        return [[*frozen, *self.free[np.asarray(jobs, dtype=np.int64)].tolist()] for frozen, jobs in pairs]

    def reduced(self, sequences: Sequences) -> list[list[int]]:
        """The plant's sequences for the instance's."""
        pairs = zip(self.instance.frozen, sequences, strict=True)
        return [np.searchsorted(self.free, jobs[len(frozen) :]).tolist() for frozen, jobs in pairs]

    def value(self, measure: int, count: float) -> float:
        """A measure of the plant as that of the instance, in the user's unit."""
        return self.clock.value(MEASURES[measure], count + self.fixed[measure])

    def exact_value(self, measure: int, count: float | Fraction) -> Fraction:
        """A measure of the plant as that of the instance, in the user's unit: `value` without its rounding."""
        instance, clock, fixed = self.instance, self.clock, Fraction(self.fixed[measure])
        if fixed >= MAX_EXACT and measure in (TARDINESS, LATE_JOBS):
            ends = np.full(instance.num_jobs, -np.inf)
            for machine, jobs in enumerate(instance.frozen):
                if jobs:
                    ends[list(jobs)] = time_machine(instance, machine, jobs, 0.0).end
            fixed = clock.lateness_counts(clock.lateness(ends))[MEASURES[measure]]
        return (Fraction(count) + fixed) * clock.step(MEASURES[measure])

    def rounding_errors(self, values: Floats, late_weight: float | None = None) -> Floats:
        """By measure, how far rounding alone can set apart two schedules with about these values; 0 where none does.

        A job's lateness is the difference of two readings of the clock. So the error of the tardiness grows with the
        clock and the `late_weight`, by default that of `values`, even where the tardiness itself is small.
        """
        clock, errors = self.clock, np.zeros(NUM_MEASURES)
        for measure, name in enumerate(MEASURES):
            if not clock.has_step(name) or values[measure] >= MAX_EXACT:
                errors[measure] = NOISE * values[measure]
        if clock.tick is None:
            latest = min(values[MAKESPAN], clock.latest_due) if late_weight is None else clock.latest_due
            errors[TARDINESS] += NOISE * latest * (values[LATE_JOBS] if late_weight is None else late_weight)
        return errors

    def safe_bound(self, measure: int, bound: float) -> float:
        """Lower a bound by a margin far above any rounding error, then round it up if the measure moves in steps."""
        if self.clock.has_step(MEASURES[measure]):
            return float(max(0, math.ceil(bound * (1 - _BOUND_MARGIN))))
        return max(0.0, bound * (1 - _BOUND_MARGIN))

    def _traits(self, machine: int) -> object:
        instance = self.instance
        rows = (instance.processing, instance.initial_setup, instance.final_setup)
        times = tuple(times[machine].tobytes() if times.strides[0] else None for times in rows)  # None: one shared row
        previous = instance.previous and instance.previous.sequences[machine]
        return times, instance.setup_index[machine], instance.calendars[machine], instance.frozen[machine], previous

    def _describe(self, machine: int, kind: Any, jobs: NDArray[Any]) -> None:
        instance, clock, free = self.instance, self.clock, self.free
        initial = instance.initial_setup[machine, free]
        if frozen := instance.frozen[machine]:
            self._run_frozen(machine, kind)
            initial = instance.setups_between(machine, frozen[-1], free)
        jobs["processing"] = clock.ticks(instance.processing[machine, free])
        jobs["initial_setup"] = clock.ticks(initial)
        jobs["final_setup"] = clock.ticks(instance.final_setup[machine, free])
        jobs["release"] = np.maximum(clock.release[free], kind["free"])
        jobs["release_worked"] = clock.working_time[machine].at(clock.release[free])
        jobs["due"], jobs["late_after"], jobs["weight"] = clock.due[free], clock.late_after[free], clock.weight[free]
        jobs["row"] = instance.setup_row[free]
        jobs["follows"] = self._follows(machine)

    def _follows(self, machine: int) -> Ints:
        """By free job, the field `follows` on this machine."""
        previous, frozen = self.instance.previous, self.instance.frozen[machine]
        if previous is None:
            return np.full(len(self.free), NEW)
        # By job, its number in the plant. The extra last entry stands for the machine's start.
        number = np.full(self.instance.num_jobs + 1, ELSEWHERE)
        number[self.free] = np.arange(len(self.free))
        number[frozen[-1] if frozen else -1] = FIRST
        follows, own = np.where(self._was_planned, ELSEWHERE, NEW), list(previous.sequences[machine])
        follows[own] = number[[-1, *own][:-1]]
        return np.asarray(follows[self.free])

    @cached_property
    def _was_planned(self) -> Flags:
        """By job of the instance, whether the previous plan has it."""
        previous = self.instance.previous
        planned = [] if previous is None else [*previous.places, *previous.displaced]
        return np.isin(np.arange(self.instance.num_jobs), planned)

    def _run_frozen(self, machine: int, kind: Any) -> None:
        instance, clock, jobs = self.instance, self.clock, list(self.instance.frozen[machine])
        between = instance.setups_between(machine, jobs[:-1], jobs[1:])
        setups = np.append(instance.initial_setup[machine, jobs[0]], between)
        if (barred := np.isinf(setups + instance.processing[machine, jobs])).any():
            self.infeasibility = (
                f"Job {instance.job_names[jobs[barred.argmax()]]!r} is frozen on machine "
                f"{instance.machine_names[machine]!r}, which cannot run it in that place."
            )
            return
        ends = time_machine(instance, machine, jobs, 0.0).end
        late = ends > clock.late_after[jobs]
        self.fixed[TARDINESS] += clock.weight[jobs][late] @ (ends - clock.due[jobs])[late]
        self.fixed[LATE_JOBS] += clock.weight[jobs][late].sum()
        self.fixed[SETUP] += clock.ticks(setups).sum()
        kind["worked"], kind["free"] = clock.working_time[machine].at(ends[-1]), ends[-1]
        kind["final_setup"] = clock.ticks(instance.final_setup[machine, jobs[-1]])
