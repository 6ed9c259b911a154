"""From the rows of a schedule, however they were edited, to checked sequences."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pmsched.formats.display import counted, rounded
from pmsched.formats.machines import has_identical_machines
from pmsched.problem import Instance, InvalidSchedule, Schedule, check
from pmsched.tables.messages import listed
from pmsched.tables.values.names import loose, match_names


@dataclass(frozen=True)
class Placement:
    """A job as a file has it. `place` is for messages; a time or a position is None where the file has none."""

    place: str
    job: str
    machine: str
    setup: float | None = None
    start: float | None = None
    end: float | None = None
    position: float | None = None


class Resolver:
    """Turns the names in `rows` into the jobs and machines of `instance`. Jobs that are `done` are left out."""

    def __init__(self, instance: Instance, rows: Sequence[Placement], is_done: Callable[[str], bool]) -> None:
        self.instance = instance
        self.notes: list[str] = []
        self._jobs = _matches((row.job for row in rows), instance.job_names)
        self._machines = _matches((row.machine for row in rows if row.machine), instance.machine_names)
        if all(found is None for found in self._machines.values()):
            self._adopt_machine_names()
        self.done = dict.fromkeys(name for name, job in self._jobs.items() if job is None and is_done(name))
        if self.done:
            self.notes.append(f"Left out as done, since the input no longer has them: {listed(self.done)}.")

    def job(self, row: Placement) -> int | None:
        return self._jobs[row.job]

    def machine(self, row: Placement) -> int | None:
        return self._machines.get(row.machine) if row.machine or self.instance.num_machines > 1 else 0

    def schedule(self, rows: Sequence[Placement]) -> Schedule:
        """Check the rows in this order, and raise the faults of the names together with the checker's."""
        sequences: list[list[int]] = [[] for _ in range(self.instance.num_machines)]
        faults, homeless = [], set()
        for row in self._open(rows):
            job, machine = self._jobs[row.job], self.machine(row)
            if job is None:
                faults.append(f"{row.place}: " + (f"The input has no job {row.job!r}." if row.job else "No job."))
            elif machine is None:
                faults.append(f"{row.place}: Job {row.job!r} {self._no_machine(row)}")
                homeless.add(f"Job {self.instance.job_names[job]!r} is not scheduled.")  # one fault is enough
            else:
                sequences[machine].append(job)
        try:
            schedule = check(self.instance, sequences)
        except InvalidSchedule as error:
            raise InvalidSchedule([*faults, *(fault for fault in error.faults if fault not in homeless)]) from None
        if faults:
            raise InvalidSchedule(faults)
        return schedule

    def stale_times(self, rows: Sequence[Placement], schedule: Schedule) -> list[str]:
        """A note, if the file's times are not those that its order gives."""
        slots = {slot.job: slot for slot in schedule.slots}
        stale: dict[int, str] = {}
        for row in self._open(rows):
            for column in ("start", "end", "setup"):
                job = self._jobs[row.job] or 0
                written, true = getattr(row, column), getattr(slots[job], column)
                if written is not None and not math.isclose(written, true, rel_tol=1e-6, abs_tol=1e-9):
                    stale.setdefault(job, f"the {column} of {row.job!r} is {rounded(true)}, not {rounded(written)}")
        if not stale:
            return []
        jobs, example = counted(len(stale), "job"), next(iter(stale.values()))
        return [f"The file's times for {jobs} do not fit this order and were recomputed: {example}."]

    def times_are_untouched(self, rows: Sequence[Placement]) -> bool:
        """Whether every job still starts as soon as it could after some job's end, or after time zero."""
        times = np.array([(row.setup, row.start, row.end) for row in rows], dtype=float)
        if np.isnan(times).any():
            return False
        if self.done:  # the times are an earlier day's, so they can only be checked against each other
            return _are_in_turn(rows)
        instance, (setups, starts, ends) = self.instance, times.T
        if not instance.constraints:
            return bool(_is_among(starts - setups, ends).all())
        clock, jobs = instance.clock, [self.job(row) or 0 for row in rows]
        setups, starts, ends = clock.ticks(np.maximum(times.T, 0))
        fits = np.zeros(len(rows), dtype=bool)
        for machine, own in enumerate(clock.working_time):  # any machine's, since a row may have moved to another
            begun, done = own.at(starts), own.at(ends)
            follows = _is_among(begun - setups, done) | np.isclose(begun, own.at(clock.release[jobs]))
            fits |= follows & np.isclose(
                done - begun, clock.ticks(instance.processing[machine, jobs]), atol=1e-9 * ends.max()
            )
        return bool(fits.all())

    def outcome(self, rows: Sequence[Placement]) -> str:
        try:
            schedule = self.schedule(rows)
        except InvalidSchedule:
            return "not valid"
        tardiness = f", tardiness {rounded(schedule.tardiness)}" if schedule.instance.has_due_dates else ""
        return f"makespan {rounded(schedule.makespan)}{tardiness}"

    def _open(self, rows: Sequence[Placement]) -> list[Placement]:
        return [row for row in rows if row.job not in self.done]

    def _no_machine(self, row: Placement) -> str:
        if not row.machine:
            return "has no machine."
        names = self.instance.machine_names
        known = ", ".join(names[:8]) + (", ..." if len(names) > 8 else "")
        return f"is on {row.machine!r}, which is not a machine of the input ({known})."

    def _adopt_machine_names(self) -> None:
        """Where the input only counts its machines, the schedule may number them, or name identical ones."""
        instance, given = self.instance, list(self._machines)
        numbers = [str(number) for number in range(1, instance.num_machines + 1)]
        if not given or instance.machine_names != tuple(f"M{number}" for number in numbers):
            return
        if {loose(name) for name in given} <= set(numbers):
            self._machines = {name: int(loose(name)) - 1 for name in given}
        elif has_identical_machines(instance):
            distinct = list(dict.fromkeys(map(loose, given)))[: instance.num_machines]
            self._machines = {name: distinct.index(loose(name)) for name in given if loose(name) in distinct}
        else:
            return
        pairs = [f"{name!r} as M{at + 1}" for name, at in self._machines.items() if at is not None]
        self.notes.append(f"Took {', '.join(pairs[:8])}{', ...' if len(pairs) > 8 else '.'}")


def _are_in_turn(rows: Sequence[Placement]) -> bool:
    """Whether no job's time overlaps the next one's on its machine, as it mostly does after a start was typed."""
    spans = sorted((loose(row.machine), row.start or 0.0, row.end or 0.0) for row in rows)
    apart = (one[0] != other[0] or one[2] <= other[1] for one, other in itertools.pairwise(spans))
    return all(apart) and all(start <= end for _, start, end in spans)


def _is_among(times: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.bool_]:
    known, tolerance = np.sort([0, *ends, np.inf]), 1e-6 * np.abs(ends).max()
    return np.asarray(known[np.searchsorted(known, times - tolerance)] <= times + tolerance)


def _matches(written: Iterable[str], known: Sequence[str]) -> dict[str, int | None]:
    distinct = list(dict.fromkeys(written))
    return dict(zip(distinct, match_names(distinct, known), strict=True))


def one_to_one(written: Sequence[str], known: Sequence[str]) -> dict[str, int]:
    """Where the written names are among the known ones. Of two that fit the same, the exact one has it."""
    matches = {name: at for name, at in _matches(written, known).items() if at is not None}
    owners = {at: name for name, at in sorted(matches.items(), key=lambda match: match[0] == known[match[1]])}
    return {name: at for name, at in matches.items() if owners[at] == name}
