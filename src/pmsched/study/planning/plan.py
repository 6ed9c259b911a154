"""The runs of a study. A copy is saved when it starts, so that editing the configuration disturbs no job."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from pmsched.problem import InputError, Objective
from pmsched.study.layout import BOUNDS, INSTANCES, RESULTS, STUDIES, file_stems
from pmsched.study.store.checksummed import read_checksummed, write_checksummed
from pmsched.study.store.task import Task


class PlannedRun(NamedTuple):
    """A row of runs.parquet. Several rows may share a task. `resources` is what its method's entry asks for."""

    instance: str
    group: str
    replication: int
    label: str
    task: Task
    resources: Mapping[str, int | str] = MappingProxyType({})

    @property
    def method(self) -> str:
        """The label, with the number of any repeat but the first."""
        return self.label if self.task.repeat == 1 else f"{self.label} (repeat {self.task.repeat})"


class JobName(NamedTuple):
    """The wildcards of the rule `solve`."""

    study: str
    instance: str
    method: str

    def path(self, pattern: str) -> str:
        return pattern.format(**self._asdict())


@dataclass(frozen=True)
class Plan:
    """`best_known` is by instance. `sweeps` gives, by entry and then by label, the swept options of each variant."""

    config: dict[str, Any]
    runs: list[PlannedRun]
    best_known: dict[str, float] = field(default_factory=dict)
    sweeps: dict[str, dict[str, dict[str, Any]]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.config["name"])

    @property
    def objective(self) -> Objective:
        return Objective(self.runs[0].task.objective)

    @property
    def output(self) -> Path:
        return RESULTS / self.name

    @property
    def state(self) -> Path:
        """The folder for what the workflow remembers of this study."""
        return STUDIES / self.name

    @cached_property
    def instances_folder(self) -> Path:
        return Path(INSTANCES.format(study=self.name))

    @property
    def bounds_file(self) -> Path:
        return Path(BOUNDS.format(study=self.name))

    @property
    def usual_targets(self) -> list[str]:
        from pmsched.analysis import has_controls, usual_targets

        repeats = self.config.get("repeats", 1) > 1
        controls = has_controls((run.task.method, run.task.options) for run in self.runs)
        known, sweep = bool(self.best_known), bool(self.sweeps)
        return list(usual_targets(repeats=repeats, best_known=known, sweep=sweep, controls=controls))

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {run.task.key: run.task for run in self.runs}

    @cached_property
    def instances(self) -> dict[str, PlannedRun]:
        """One run of each instance, by the instance's name."""
        return {run.instance: run for run in self.runs}

    def instance_file(self, instance: str) -> Path:
        return self.instances_folder / f"{self._instance_stems[instance]}.json"

    @cached_property
    def job_names(self) -> dict[str, JobName]:
        """By key. A task that several rows share is named after the first."""
        methods = file_stems(f"{run.label}\n{_repeat_suffix(run.task)}" for run in self.runs)
        names: dict[str, JobName] = {}
        for run in self.runs:
            method = methods[f"{run.label}\n{_repeat_suffix(run.task)}"]
            names.setdefault(run.task.key, JobName(self.name, self._instance_stems[run.instance], method))
        return names

    @cached_property
    def jobs(self) -> dict[JobName, PlannedRun]:
        return {self.job_names[run.task.key]: run for run in reversed(self.runs)}

    @cached_property
    def _instance_stems(self) -> dict[str, str]:
        return file_stems(self.instances)

    def to_dict(self) -> dict[str, Any]:
        runs = [(run.instance, run.group, run.replication, run.label, run.task.to_dict()) for run in self.runs]
        resources = {run.label: run.resources for run in self.runs if run.resources}
        content = {"config": self.config, "runs": runs, "best_known": self.best_known, "sweeps": self.sweeps}
        return content | ({"resources": resources} if resources else {})

    def save(self) -> None:
        write_checksummed(self.state / "plan.json", self.to_dict())

    @classmethod
    def load(cls, name: str) -> "Plan":
        if (content := read_checksummed(STUDIES / name / "plan.json")) is None:
            raise InputError(
                f"The saved plan of the study {name!r} is missing or damaged. Start it again, without --no-hooks."
            )
        resources = content.pop("resources", {})
        runs = [
            PlannedRun(instance, group, replication, label, Task(**task), resources.get(label, {}))
            for instance, group, replication, label, task in content.pop("runs")
        ]
        return cls(runs=runs, **content)

    @staticmethod
    @cache
    def load_once(name: str) -> "Plan":
        """Like `load`, for a process that asks for each of its jobs, and during which the plan does not change."""
        return Plan.load(name)

    @staticmethod
    def saved_names() -> list[str]:
        """The studies that were started in this folder, the latest last."""
        return [path.parent.name for path in sorted(STUDIES.glob("*/plan.json"), key=lambda path: path.stat().st_mtime)]


def _repeat_suffix(task: Task) -> str:
    return "" if task.repeat == 1 else f"repeat{task.repeat}"
