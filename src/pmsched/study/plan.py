"""The runs of a study. A copy is saved when it starts, so that editing the configuration disturbs no job."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pmsched.problem import InputError
from pmsched.study.checksummed import digest, read_checksummed, write_checksummed
from pmsched.study.layout import RESULTS, STUDIES
from pmsched.study.task import Task


class PlannedRun(NamedTuple):
    """A row of runs.parquet. Several rows may share a task."""

    instance: str
    group: str
    replication: int
    label: str
    task: Task


@dataclass(frozen=True)
class Plan:
    config: dict[str, Any]
    runs: list[PlannedRun]

    @property
    def name(self) -> str:
        return str(self.config["name"])

    @property
    def output(self) -> Path:
        return RESULTS / self.name

    @property
    def state(self) -> Path:
        """The folder for what the workflow remembers of this study."""
        return STUDIES / self.name

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {run.task.key: run.task for run in self.runs}

    @cached_property
    def stamp(self) -> Path:
        """A file that exists only while the study's Parquet files hold all the runs of this very plan."""
        rows = [(*run[:-1], run.task.key) for run in self.runs]
        return self.state / f"{digest([json.dumps(self.config), rows])}.gathered"

    def save(self) -> None:
        runs = [(*run[:-1], run.task.to_dict()) for run in self.runs]
        write_checksummed(self.state / "plan.json", {"config": self.config, "runs": runs})

    @classmethod
    def load(cls, name: str) -> "Plan":
        if (content := read_checksummed(STUDIES / name / "plan.json")) is None:
            raise InputError(f"The saved plan of the study {name!r} is missing or damaged. Start the study again.")
        return cls(content["config"], [PlannedRun._make([*run[:-1], Task(**run[-1])]) for run in content["runs"]])

    @staticmethod
    def saved_names() -> list[str]:
        """The studies that were started in this folder, the latest last."""
        return [path.parent.name for path in sorted(STUDIES.glob("*/plan.json"), key=lambda path: path.stat().st_mtime)]
