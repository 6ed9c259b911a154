"""A job of the rule `solve`, or a group of them, as one job of Slurm."""

import re
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pmsched.mip.backend import TOKEN_WAIT
from pmsched.study.layout import STUDIES
from pmsched.study.planning.plan import Plan
from pmsched.study.planning.resources import runtime_minutes
from pmsched.study.running.log import write_line
from pmsched.study.store.runs import StoredRun
from pmsched.study.store.shared_disk import patiently
from pmsched.study.store.task import Task

_LOG_TAIL = 100_000  # bytes


def makes_runs(job: Any) -> bool:
    """Told by the output, since a module's rules may have been renamed."""
    return all(member.output and Path(member.output[0]).is_relative_to(STUDIES) for member in _members(job))


class Submission:
    """`job` is Snakemake's."""

    def __init__(self, job: Any) -> None:
        self.job = job
        self.members = _members(job)
        self.runs = [StoredRun(member.params.key) for member in self.members]

    @property
    def title(self) -> str:
        first = str(self.members[0].params.title)
        return first if len(self.members) == 1 else f"{first}, and {len(self.members) - 1} more"

    @property
    def minutes(self) -> int:
        """The run time to ask for, or 0 for none. Snakemake adds up the members', though they share one start-up."""
        longest = max(int(member.resources.get("runtime") or 0) for member in self.members)
        if len(self.members) == 1 or not longest:
            return longest
        return max(longest, runtime_minutes(self._tasks, self.job.attempt))

    @property
    def is_last_attempt(self) -> bool:
        return bool(self.job.attempt > self.job.restart_times)

    def has_outputs(self) -> bool:
        return all(patiently(marker, marker.exists) for marker in self._markers())

    def mark_if_done(self) -> bool:
        """If the store has all the results, write the outputs as the job would, and say so."""
        if any(self._open()):
            return False
        for marker in self._markers():
            patiently(marker, partial(_touch, marker))
        return True

    def waited_for_token(self) -> bool:
        """Whether the latest attempt of one of the runs had to wait for Gurobi's licence server."""
        for member in self.members:
            with suppress(OSError), Path(member.log[0]).open("rb") as log:
                log.seek(max(0, Path(member.log[0]).stat().st_size - _LOG_TAIL))
                if TOKEN_WAIT in re.split(r" Started: .*", log.read().decode(errors="replace"))[-1]:
                    return True
        return False

    def save_failure(self, cause: str) -> None:
        """For the study's summary, unless a run has ended or told of a failure itself."""
        for run, member, is_open in zip(self.runs, self.members, self._open(), strict=True):
            if is_open and run.failure() is None:
                run.save_failure(cause)
                log = Path(member.log[0])
                patiently(log, partial(_touch, log))
                write_line(log, f"Failed: {cause}")

    @cached_property
    def _tasks(self) -> list[Task]:
        """From the study's own plan: in the store, another study may have left other limits on the same run."""
        return [Plan.load_once(member.wildcards.study).tasks[member.params.key] for member in self.members]

    def _open(self) -> list[bool]:
        """By run, whether it has no outcome yet."""
        return [run.outcome(task) is None for run, task in zip(self.runs, self._tasks, strict=True)]

    def _markers(self) -> list[Path]:
        return [Path(member.output[0]) for member in self.members]


def _touch(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()


def _members(job: Any) -> list[Any]:
    return list(job.jobs) if job.is_group() else [job]
