"""One call of Snakemake: all the logic that the Snakefile and its rules need."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from pmsched.analysis import OUTPUTS
from pmsched.formats.display import counted
from pmsched.mip import check_gurobi_licence, check_memory
from pmsched.problem import InputError
from pmsched.study.checksummed import digest
from pmsched.study.config_file import load_config
from pmsched.study.host import available_cpus
from pmsched.study.planner import make_plan
from pmsched.study.progress import Progress
from pmsched.study.store import StoredRun, locked
from pmsched.study.task import Task

# -P keeps the study's folder off the path, where a user's file could hide a library.
PYTHON = f"{shlex.quote(sys.executable)} -P".replace("{", "{{").replace("}", "}}")


@contextmanager
def refusing() -> Iterator[None]:
    """End Snakemake with the message alone, where it would add a traceback."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def check_threads(task: Task, granted: int) -> None:
    """Snakemake lowers a job's threads to --cores without a word, which would make the run unfair."""
    if granted != task.threads:
        raise InputError(
            f"A run needs {task.threads} threads and would get {granted}. Raise --cores, or lower threads."
        )


def _drop_default_rate_limit(scheduler: Any) -> None:
    """Snakemake's limit of 100 jobs a second cannot be switched off by a flag, and would starve the runs.

    Under it each finished job leaves a timer that wakes the scheduler every second for ever, so after some
    hundreds of runs the scheduler takes a whole CPU.
    """
    limiter = scheduler.job_rate_limiter
    if limiter is not None and (limiter.max_jobs, limiter.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


class Session:
    """The study that Snakemake's `workflow` object was started for. A cluster job makes none."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._held = ExitStack()
        settings = workflow.config_settings
        with refusing():
            self.plan = make_plan(load_config([Path(file) for file in settings.configfiles], settings.config))
            self._missing = self._find_missing()
        self.cpus = available_cpus()

    @cached_property
    def done_markers(self) -> list[str]:
        """Only missing runs enter the DAG: it stays small, and no flag can repeat a finished run."""
        return [str(StoredRun(key).done_marker) for key in self._missing]

    @property
    def stamp(self) -> str:
        """The input that makes a target follow the configuration, also without Snakemake's own records."""
        return str(self.plan.stamp)

    def files(self, *targets: str) -> list[str]:
        return [str(self.plan.output / path) for target in targets for path in OUTPUTS[target]]

    @cached_property
    def analysis_code(self) -> str:
        """A digest of the code that makes tables and figures, whose changes Snakemake cannot see."""
        package = Path(__file__).parents[1]
        files = [*(package / "analysis").rglob("*"), *(package / "plots").rglob("*")]
        sources = [file for file in sorted(files) if file.is_file() and "__pycache__" not in file.parts]
        return digest([file.read_bytes().hex() for file in sources])

    def start(self) -> None:
        """Refuse what cannot work before any job starts, then give the jobs their instructions."""
        _drop_default_rate_limit(self._workflow.scheduler)
        jobs = [job for job in self._workflow.dag.needrun_jobs() if job.rule.name == "solve"]
        tasks = [self.plan.tasks[job.wildcards.key] for job in jobs]
        with refusing():
            for task, job in zip(tasks, jobs, strict=True):
                check_threads(task, job.threads)
            _check_licence(tasks)
            if self._workflow.local_exec and tasks:
                self._check_machine(tasks)
            try:
                self._held.enter_context(locked(self.plan.state, wait=False))
            except BlockingIOError:
                raise InputError(f"The study {self.plan.name} is already running in this folder.") from None
        self.plan.save()
        for task in tasks:
            stored = StoredRun(task.key)
            stored.save_task(task)
            stored.drop_failure()

    def finish(self) -> None:
        from pmsched.study.outputs import print_summary

        if self.plan.stamp.exists():
            print_summary(self.plan.output)
        print(f"The outputs are in {self.plan.output}/", file=sys.stderr)

    def fail(self) -> None:
        """Name the failed runs. If nothing else is left, make marked tables of the others."""
        from pmsched.study.outputs import build_as_it_stands, print_summary

        progress = Progress(self.plan)
        if progress.failed and progress.done and not progress.left:
            build_as_it_stands(progress)
            print_summary(self.plan.output)
            print(f"The outputs, marked as unfinished, are in {self.plan.output}/", file=sys.stderr)
        print(progress.describe(), file=sys.stderr)
        if progress.missing:
            print("The same command goes on from here.", file=sys.stderr)

    def _find_missing(self) -> list[str]:
        # A done marker is written after its result. So one seen first, and then no result, is stale.
        marked = {key for key in self.plan.tasks if StoredRun(key).done_marker.exists()}
        missing = Progress(self.plan).missing
        for key in marked.intersection(missing):
            StoredRun(key).done_marker.unlink(missing_ok=True)
        if missing:
            self.plan.stamp.unlink(missing_ok=True)
        return missing

    def _check_machine(self, tasks: list[Task]) -> None:
        threads = max(task.threads for task in tasks)
        if threads > self.cpus:
            raise InputError(f"A run needs {threads} threads, and this machine has {self.cpus} CPUs. Lower threads.")
        for size in {(task.jobs, task.machines, task.backend, task.threads) for task in tasks if _builds_milp(task)}:
            check_memory(*size)  # type: ignore[arg-type]
        if (cores := self._workflow.cores) > self.cpus:
            at_once = self.cpus // min(task.threads for task in tasks)
            pace = "one run goes" if at_once == 1 else f"{at_once} runs go"
            here = counted(self.cpus, "CPU")
            print(
                f"--cores {cores} is more than the {here} here, so for fair timing {pace} at a time.", file=sys.stderr
            )


def _builds_milp(task: Task) -> bool:
    return task.backend is not None and not task.is_own_method


def _check_licence(tasks: list[Task]) -> None:
    if sizes := {(task.jobs, task.machines) for task in tasks if _builds_milp(task) and task.backend == "gurobi"}:
        check_gurobi_licence(*max(sizes, key=lambda size: size[0] ** 2 * size[1]))
