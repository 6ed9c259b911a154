"""From the rows of a schedule, however they were edited, to checked sequences."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pmsched.formats.display import counted, rounded
from pmsched.formats.machines import has_identical_machines
from pmsched.problem import Instance, InvalidSchedule, Schedule, check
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
    """Turns the names in `rows` into the jobs and machines of `instance`."""

    def __init__(self, instance: Instance, rows: Sequence[Placement]) -> None:
        self.instance = instance
        self.notes: list[str] = []
        self._jobs = _matches((row.job for row in rows), instance.job_names)
        self._machines = _matches((row.machine for row in rows if row.machine), instance.machine_names)
        if all(found is None for found in self._machines.values()):
            self._adopt_machine_names()

    def job(self, row: Placement) -> int | None:
        return self._jobs[row.job]

    def machine(self, row: Placement) -> int | None:
        return self._machines.get(row.machine) if row.machine or self.instance.num_machines > 1 else 0

    def schedule(self, rows: Sequence[Placement]) -> Schedule:
        """Check the rows in this order, and raise the faults of the names together with the checker's."""
        sequences: list[list[int]] = [[] for _ in range(self.instance.num_machines)]
        faults, homeless = [], set()
        for row in rows:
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
        for row in rows:
            for column in ("start", "end", "setup"):
                job = self._jobs[row.job] or 0
                written, true = getattr(row, column), getattr(slots[job], column)
                if written is not None and not math.isclose(written, true, rel_tol=1e-6, abs_tol=1e-9):
                    stale.setdefault(job, f"the {column} of {row.job!r} is {rounded(true)}, not {rounded(written)}")
        if not stale:
            return []
        jobs, example = counted(len(stale), "job"), next(iter(stale.values()))
        return [f"The file's times for {jobs} do not fit this order and were recomputed: {example}."]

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


def _matches(written: Iterable[str], known: Sequence[str]) -> dict[str, int | None]:
    distinct = list(dict.fromkeys(written))
    return dict(zip(distinct, match_names(distinct, known), strict=True))


def one_to_one(written: Sequence[str], known: Sequence[str]) -> dict[str, int]:
    """Where the written names are among the known ones. Of two that fit the same, the exact one has it."""
    matches = {name: at for name, at in _matches(written, known).items() if at is not None}
    owners = {at: name for name, at in sorted(matches.items(), key=lambda match: match[0] == known[match[1]])}
    return {name: at for name, at in matches.items() if owners[at] == name}
