"""The general instance: identical machines without dates are its special case."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pmsched.problem import dates, setups
from pmsched.problem.arguments import Numbers, as_array, as_names, per_machine, stored_rows
from pmsched.problem.arguments import Times as Times
from pmsched.problem.calendars import Calendar
from pmsched.problem.clock import Clock
from pmsched.problem.errors import InputError
from pmsched.problem.grain import find_grain
from pmsched.problem.limits import MAX_HORIZON, check_expansion, check_size
from pmsched.problem.previous import PreviousPlan, as_previous_plan

DURATIONS = ("processing", "setup", "initial_setup", "final_setup")
CONSTRAINTS = ("release", "shifts", "downtime", "frozen")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Jobs, machines and their times, in the user's unit. It cannot be changed once made.

    Parameters
    ----------
    machines
        How many machines there are.
    processing, initial_setup, final_setup
        A time per job, or a row of them per machine. The setups are paid before a machine's first
        job and after its last, and default to zero.
    setup
        ``setup[i][j]`` is paid when j directly follows i: one matrix, or one per machine. The
        diagonal is ignored. Without it there are no setups.
    setup_index
        For machines that share matrices: which matrix of `setup` each machine uses.
    family
        Each job's family, from 0. `setup` is then given by family, and its diagonal counts.
    release, due, weight
        By job: the earliest start of its work, its due date or None, and the weight of its lateness.
    shifts
        By machine: None for always, or ``{"period": 1440, "work": [[360, 840]]}``, repeated from time 0.
        For shifts by date, add ``"listed": [[from, to], ...]`` and ``"listed_until": time``: up to that time, these
        take the place of the repeated ones.
    overtime
        By machine: the pairs ``[from, to]`` in which it works beyond its shifts, unless downtime stops it.
    downtime, frozen
        By machine: the pairs ``[from, to]`` in which it stands still, and the jobs that it must begin with.
    previous
        The plan to count `changes` against: each machine's jobs in their order, without those that are done. If
        some jobs' machine has gone, ``{"sequences": [...], "displaced": [jobs]}``.
    job_names, machine_names, family_names, unit, plan_start
        For display only. `plan_start` is the wall clock at time 0, and needs the unit s, min, h or d.

    Notes
    -----
    ``None`` or infinity in place of a time forbids that job on that machine, or that transition.
    The attributes hold infinity there, and for no due date. `processing`, `initial_setup` and `final_setup` always
    have a row per machine; `setup` holds each distinct matrix by job once, and `setup_on` picks a machine's. With
    families, `family_setup` holds the matrices, and those by job are built only if they are asked for.
    """

    num_machines: int
    processing: Times
    setup_index: Numbers
    initial_setup: Times
    final_setup: Times
    family: Numbers | None
    family_setup: Times | None
    release: Times
    due: Times
    weight: Times
    calendars: tuple[Calendar, ...]
    frozen: tuple[tuple[int, ...], ...]
    previous: PreviousPlan | None
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    family_names: tuple[str, ...] | None
    unit: str | None
    plan_start: datetime | None
    # With or without families, a setup is ``compact_setup[setup_index[machine], setup_row[i], setup_row[j]]``.
    compact_setup: Times  # by family if there are families, else by job; zero where no pair of jobs can pay it
    setup_row: Numbers

    def __init__(
        self,
        machines: int,
        processing: Any,
        setup: Any = None,
        initial_setup: Any = None,
        final_setup: Any = None,
        *,
        setup_index: Any = None,
        family: Any = None,
        release: Any = None,
        due: Any = None,
        weight: Any = None,
        shifts: Any = None,
        overtime: Any = None,
        downtime: Any = None,
        frozen: Any = None,
        previous: Any = None,
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        family_names: Sequence[str] | None = None,
        unit: str | None = None,
        plan_start: datetime | str | None = None,
    ) -> None:
        if isinstance(machines, bool) or not isinstance(machines, int | np.integer):
            raise InputError(f"machines must be a whole number, got {machines!r}.")
        machines = int(machines)
        durations = as_array("processing", processing)
        jobs = durations.shape[-1] if durations.ndim else 1
        check_size(jobs, machines, families=None if family is None else 1)
        vars(self).update(
            num_machines=machines,
            processing=per_machine("processing", durations, machines, jobs),
            initial_setup=per_machine("initial_setup", initial_setup, machines, jobs),
            final_setup=per_machine("final_setup", final_setup, machines, jobs),
            family=None if family is None else setups.as_families(family, jobs),
            release=dates.per_job("release", release, jobs, 0.0),
            due=dates.per_job("due", due, jobs, np.inf),
            weight=dates.per_job("weight", weight, jobs, 1.0),
            calendars=dates.as_calendars(shifts, downtime, overtime, machines),
            frozen=dates.as_frozen(frozen, machines, jobs),
            previous=as_previous_plan(previous, machines, jobs),
            job_names=as_names("job", job_names, jobs),
            machine_names=as_names("machine", machine_names, machines),
            unit=unit,
            plan_start=dates.as_plan_start(plan_start, unit),
        )
        self._store_setups(setup, setup_index, family_names)
        if self.horizon > MAX_HORIZON:
            raise InputError(
                f"The times add up to {self.horizon:.3g}, over the limit of {MAX_HORIZON:.3g}. Use a larger unit."
            )
        if "shifts" in self.constraints:
            _ = self.clock  # refuses a calendar that is too long

    def _store_setups(self, setup: Any, given_index: Any, names: Sequence[str] | None) -> None:
        machines, family = self.num_machines, self.family
        if family is None:
            if names is not None:
                raise InputError("family_names needs family, each job's family number.")
            compact, index = setups.matrices_by_job(setup, given_index, machines, self.num_jobs)
            vars(self).update(family_setup=None, family_names=None, setup_row=np.arange(self.num_jobs))
        else:
            given, index = setups.matrices_by_family(
                setup, given_index, machines, family, 0 if names is None else len(names)
            )
            compact = setups.without_unused(given, family)
            vars(self).update(
                family_setup=given, family_names=as_names("family", names, given.shape[-1]), setup_row=family
            )
        vars(self).update(compact_setup=compact, setup_index=index)
        self.compact_setup.flags.writeable = self.setup_row.flags.writeable = False

    def fields(self) -> dict[str, Any]:
        """Every argument of `Instance`, in its shortest form, and None where it has its default.

        This is the one list of an instance's content: copies, native JSON and the digest are made from it.
        """
        matrices = self.compact_setup if self.family_setup is None else self.family_setup
        shifts = [calendar.shifts and calendar.shifts.fields() for calendar in self.calendars]
        overtime = [calendar.overtime for calendar in self.calendars]
        downtime = [calendar.downtime for calendar in self.calendars]
        return {
            "machines": self.num_machines,
            "processing": _shared_row(self.processing),
            "setup": matrices[0] if len(matrices) == 1 else matrices,
            "setup_index": self.setup_index.tolist() if 1 < len(matrices) < self.num_machines else None,
            "initial_setup": _shared_row(self.initial_setup) if stored_rows(self.initial_setup).any() else None,
            "final_setup": _shared_row(self.final_setup) if stored_rows(self.final_setup).any() else None,
            "family": self.family,
            "release": self.release if self.release.any() else None,
            "due": self.due if self.has_due_dates else None,
            "weight": self.weight if (self.weight != 1).any() else None,
            "shifts": shifts if any(shifts) else None,
            "overtime": overtime if any(overtime) else None,
            "downtime": downtime if any(downtime) else None,
            "frozen": self.frozen if any(self.frozen) else None,
            "previous": self.previous and asdict(self.previous),
            "job_names": _own_names("job", self.job_names),
            "machine_names": _own_names("machine", self.machine_names),
            "family_names": self.family_names and _own_names("family", self.family_names),
            "unit": self.unit,
            "plan_start": self.plan_start and self.plan_start.isoformat(),
        }

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other values for some of the arguments; None gives the default."""
        return Instance(**self.fields() | changes)

    @property
    def num_jobs(self) -> int:
        return int(self.processing.shape[1])

    @cached_property
    def setup(self) -> Times:
        if self.family is None:
            return self.compact_setup
        check_expansion(self.num_jobs, len(self.compact_setup))
        matrices: Times = setups.by_job(self.compact_setup, self.family)
        matrices.flags.writeable = False
        return matrices

    def setup_on(self, machine: int) -> Times:
        matrix: Times = self.setup[self.setup_index[machine]]
        return matrix

    def setups_between(self, machine: int, before: Any, after: Any) -> Times:
        """``setup_on(machine)[before, after]`` for different jobs, or arrays of them, without expanding families."""
        return np.asarray(self.compact_setup[self.setup_index[machine], self.setup_row[before], self.setup_row[after]])

    @cached_property
    def has_due_dates(self) -> bool:
        return bool(np.isfinite(self.due).any())

    @cached_property
    def constraints(self) -> tuple[str, ...]:
        """Which of `CONSTRAINTS` it has. Due dates and weights are none: they change no schedule's times.

        Overtime and shifts by date are part of "shifts".
        """
        shifts, downtime = any(c.shifts for c in self.calendars), any(c.downtime for c in self.calendars)
        used = (self.release.any(), shifts, downtime, any(self.frozen))
        return tuple(name for name, is_used in zip(CONSTRAINTS, used, strict=True) if is_used)

    @cached_property
    def clock(self) -> Clock:
        return Clock(self._durations(), self.horizon, self.release, self.due, self.weight, self.calendars)

    def to_datetime(self, time: float) -> datetime:
        """The wall clock at a time of the plan, to the second."""
        if self.plan_start is None or self.unit is None:
            raise InputError("The instance has no plan start, so its times have no dates.")
        try:
            return self.plan_start + timedelta(seconds=round(time * dates.UNIT_SECONDS[self.unit]))
        except OverflowError:
            raise InputError(f"{time:g} {self.unit} from the plan start is outside the years 1 to 9999.") from None

    @cached_property
    def horizon(self) -> float:
        """A time that the sum of all machines' setups and work exceeds in no schedule."""
        into = _largest(self.compact_setup, (0, 1))[self.setup_row]
        longest_setup = np.maximum(into, _largest(self.initial_setup, 0))
        finals = np.sort(_largest(self.final_setup, 0))[-self.num_machines :]
        return float(_largest(self.processing, 0).sum() + longest_setup.sum() + finals.sum())

    @cached_property
    def grain(self) -> Fraction | None:
        """The largest step that every duration is a multiple of, or None if there is no usable one."""
        return find_grain(self._durations())

    @cached_property
    def resolution(self) -> float:
        """A difference in load that is surely real: the grain, or else the shortest duration that is not zero."""
        if self.grain is not None:
            return float(self.grain)
        return min(float(times.min(where=times > 0, initial=np.inf)) for times in self._durations())

    def _durations(self) -> list[Times]:
        return [*map(stored_rows, (self.processing, self.initial_setup, self.final_setup)), *self.compact_setup]

    def __repr__(self) -> str:
        return f"<Instance: {self.num_jobs} jobs, {self.num_machines} machines>"


def replace_times_above(instance: Instance, ceiling: float, replacement: float) -> Instance:
    """A copy with `replacement` for each duration above `ceiling`. What is forbidden stays so."""
    given = {key: times for key, times in instance.fields().items() if key in DURATIONS and times is not None}
    return instance.replace(**{key: np.where((t > ceiling) & (t < np.inf), replacement, t) for key, t in given.items()})


def _shared_row(times: Times) -> Times:
    return times[0] if (stored_rows(times) == times[0]).all() else times


def _own_names(kind: str, names: tuple[str, ...]) -> tuple[str, ...] | None:
    return None if names == as_names(kind, None, len(names)) else names


def _largest(times: Times, axis: int | tuple[int, ...]) -> Times:
    times = stored_rows(times)
    return np.asarray(times.max(axis=axis, where=np.isfinite(times), initial=0.0))
