"""The plan that a new one replaces, against which the measure `changes` is counted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from pmsched.problem.errors import InputError

Place = tuple[int, int | None]  # a job's machine, and the job directly before it


@dataclass(frozen=True)
class PreviousPlan:
    """What is left of an earlier plan, in the new instance's numbers of jobs and machines.

    `sequences` has each machine's jobs in their order. Jobs that are done or cancelled are left out, so their
    neighbours count as following each other. `displaced` are the jobs whose machine has gone: they change wherever they
    go. A job in neither is new, and is never a change itself.
    """

    sequences: tuple[tuple[int, ...], ...]
    displaced: tuple[int, ...] = ()

    @cached_property
    def places(self) -> dict[int, Place]:
        """By job of `sequences`, where it was."""
        return _places(self.sequences)

    def changed_jobs(self, sequences: Sequence[Sequence[int]]) -> list[int]:
        """The jobs of these sequences that are on another machine than they were, or directly follow another job."""
        displaced = set(self.displaced)
        now = _places(sequences)
        return [job for job, place in now.items() if job in displaced or self.places.get(job, place) != place]


def _places(sequences: Sequence[Sequence[int]]) -> dict[int, Place]:
    return {
        job: (machine, before)
        for machine, jobs in enumerate(sequences)
        for before, job in zip([None, *jobs], jobs, strict=False)
    }


def as_previous_plan(value: Any, machines: int, jobs: int) -> PreviousPlan | None:
    """Check the argument `previous` of an `Instance`: a `PreviousPlan`, a mapping of its fields, or its sequences."""
    if value is None:
        return None
    if isinstance(value, PreviousPlan):
        sequences, displaced = value.sequences, value.displaced
    elif isinstance(value, Mapping):
        if not {"sequences"} <= set(value) <= {"sequences", "displaced"}:
            raise InputError(f"previous takes the key sequences, and may have displaced; got {list(value)}.")
        sequences, displaced = value["sequences"], value.get("displaced", ())
    else:
        sequences, displaced = value, ()
    if not _is_list(sequences) or len(sequences) != machines:
        raise InputError(f"previous.sequences must have a list of job numbers for each of {machines} machines.")
    seen: set[int] = set()
    return PreviousPlan(
        tuple(_job_numbers(f"previous.sequences[{at}]", entry, jobs, seen) for at, entry in enumerate(sequences)),
        tuple(sorted(_job_numbers("previous.displaced", displaced, jobs, seen))),
    )


def _job_numbers(place: str, entry: Any, jobs: int, seen: set[int]) -> tuple[int, ...]:
    if entry is None:
        return ()
    if not _is_list(entry):
        raise InputError(f"{place} must be a list of job numbers, got {entry!r}.")
    for at, job in enumerate(entry):
        if isinstance(job, bool) or not isinstance(job, Integral) or not 0 <= int(job) < jobs:
            raise InputError(f"{place}[{at}] must be a job number from 0 to {jobs - 1}, got {job!r}.")
        if int(job) in seen:
            raise InputError(f"{place}[{at}] is job {job}, which the previous plan has twice.")
        seen.add(int(job))
    return tuple(map(int, entry))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)
