"""The stage `gather`: a study's finished runs, from the store into its two Parquet files."""

import json
import sys
import time
from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pmsched.problem import InputError, Status
from pmsched.study.layout import DONE_MARKER
from pmsched.study.planning.plan import Plan, PlannedRun
from pmsched.study.planning.progress import StudyProgress
from pmsched.study.store import shared_disk
from pmsched.study.store.checksummed import digest, read_checksummed, write_checksummed
from pmsched.study.store.runs import Record, StoredRun

PARQUET_FILES = ("runs.parquet", "traces.parquet")
_GATHERED = "gathered.json"


def gather_all(plan: Plan) -> None:
    progress = _with_late_results(plan)
    if progress.missing:
        raise InputError(f"{len(progress.missing):,} runs have no result.")
    _gather(progress)
    write_checksummed(plan.state / _GATHERED, _fingerprint(progress))


def is_gathered(progress: StudyProgress) -> bool:
    """Whether the Parquet files hold this very plan and these very results; another study may have replaced one."""
    return not progress.missing and read_checksummed(progress.plan.state / _GATHERED) == _fingerprint(progress)


def build_as_it_stands(progress: StudyProgress) -> None:
    """Make the tables, figures and report from the runs that are done. They are marked if any is missing."""
    from pmsched.analysis.rebuild import rebuild

    if not progress.results:
        raise InputError(f"The study {progress.plan.name} has no finished run to make tables of.")
    _gather(progress)
    rebuild(progress.plan.output, progress.plan.usual_targets)


def is_starved(record: Record, threads: int) -> bool:
    """Whether a run lost a real part of its time: waiting for a CPU, or using none for whatever reason."""
    # A run's threads also wait for each other, as when one passes on a solver's log. That costs it no CPU time.
    lost = min(record.cpu_wait / threads, record.runtime - record.cpu_time / threads)
    waited = lost > max(0.1 * record.runtime, 0.2)
    return waited or record.runtime - record.cpu_time > max(0.25 * record.runtime, 0.5)


def _with_late_results(plan: Plan) -> StudyProgress:
    """Snakemake waits for a job's done marker to reach this node, and knows nothing of the result that goes with it."""
    progress = StudyProgress(plan)
    late = [key for key in progress.missing if Path(plan.job_names[key].path(DONE_MARKER)).exists()]
    if not (late := [key for key in late if not _has_arrived(plan, key)]):
        return StudyProgress(plan) if progress.missing else progress
    print(f"Waiting for the file system: no result has arrived yet in {StoredRun(late[0]).folder}.", file=sys.stderr)
    deadline = time.monotonic() + shared_disk.LONGEST_LATENESS
    while (late := [key for key in late if not _has_arrived(plan, key)]) and time.monotonic() < deadline:
        time.sleep(shared_disk.PAUSE)
    return StudyProgress(plan)


def _has_arrived(plan: Plan, key: str) -> bool:
    stored = StoredRun(key)
    with suppress(OSError):
        list(stored.folder.iterdir())  # NFS then forgets that a file was absent
    return stored.outcome(plan.tasks[key]) is not None or stored.failure() is not None


def _metric_columns(records: Iterable[Record], fixed: Collection[str]) -> dict[str, str]:
    """The column of each of the methods' own metrics: its name, with a prefix if that is taken."""
    names = sorted({name for record in records for name in record.metrics} - {"solver_bound", "nodes"})
    columns = {name: name for name in names}
    for name in (name for name in names if name in fixed):
        column = f"metric_{name}"
        while column in columns.values():
            column = f"metric_{column}"
        columns[name] = column
        print(
            f"runs.parquet has a column {name} of its own, so the metric of that name is in {column}.", file=sys.stderr
        )
    return columns


def _fingerprint(progress: StudyProgress) -> dict[str, str]:
    results = [vars(record) for record in progress.results.values()]
    return {"plan": digest(json.dumps(progress.plan.to_dict())), "results": digest(results)}


def _gather(progress: StudyProgress) -> None:
    from pmsched.analysis.parquet import METRIC, RUN_COLUMNS, TRACE_COLUMNS, write_table

    plan = progress.plan
    finished = [(run, progress.results[run.task.key]) for run in plan.runs if run.task.key in progress.results]
    metrics = _metric_columns(progress.results.values(), RUN_COLUMNS)
    rows = [
        _row(plan, run, record) | {column: record.metrics.get(name) for name, column in metrics.items()}
        for run, record in finished
    ]
    is_makespan = plan.objective.first == "makespan"
    traces = [
        {
            "instance": run.instance,
            "method": run.label,
            "repeat": run.task.repeat,
            "seconds": seconds,
            "makespan": value if is_makespan else None,
            "value": value,
            "lower_bound": None if record.status == Status.INFEASIBLE else bound,
        }
        for run, record in finished
        for seconds, value, bound in record.trace
    ]
    metadata = _outline(plan) | {"finished": len(rows), "failed": [run._asdict() for run in progress.failed]}
    plan.output.mkdir(parents=True, exist_ok=True)
    (plan.state / _GATHERED).unlink(missing_ok=True)
    write_table(plan.output / "traces.parquet", TRACE_COLUMNS, traces, metadata)
    write_table(plan.output / "runs.parquet", RUN_COLUMNS | dict.fromkeys(metrics.values(), METRIC), rows, metadata)


def _outline(plan: Plan) -> dict[str, Any]:
    cells = Counter((run.task.machines, run.task.jobs, run.group) for run in plan.instances.values())
    return {
        "config": plan.config,
        "methods": list(dict.fromkeys(run.label for run in plan.runs)),
        "groups": list(dict.fromkeys(run.group for run in plan.runs)),
        "cells": [[*cell, count] for cell, count in cells.items()],
        "planned": len(plan.runs),
        "objective": list(plan.objective.ranking),
        "repeats": plan.config.get("repeats", 1),
        "sweeps": plan.sweeps,
    }


def _row(plan: Plan, run: PlannedRun, record: Record) -> dict[str, Any]:
    task, makespan, reference = run.task, record.measures.get("makespan"), record.paper_bound
    return {
        "instance": run.instance,
        "instance_file": plan.instance_file(run.instance).as_posix(),
        "machines": task.machines,
        "jobs": task.jobs,
        "group": run.group,
        "replication": run.replication,
        "method": run.label,
        "repeat": task.repeat,
        "value": record.value,
        "makespan": makespan,
        "tardiness": record.measures.get("tardiness"),
        "late_jobs": record.measures.get("late-jobs"),
        "total_setup": record.measures.get("setup"),
        "changes": record.measures.get("changes"),
        "paper_bound": reference,
        "gap": None if makespan is None or not reference else 100 * (makespan - reference) / reference,
        "lower_bound": None if record.status == Status.INFEASIBLE else record.lower_bound,
        "best_known": plan.best_known.get(run.instance),
        "status": record.status,
        "runtime": record.runtime,
        "cpu_time": record.cpu_time,
        "peak_memory_mb": record.peak_memory_mb,
        "backend": task.backend,
        "versions": "; ".join(record.versions),
        "threads": task.threads,
        "host_cpu": "; ".join(record.host_cpus),
        "schedule": record.sequences,
        "resumed": record.resumed,
        "starved": record.failure is None and is_starved(record, task.threads),
        "time_limit": task.time_limit,
        "seed": task.seed,
        "run_seed": task.run_seed,
        "algorithm": task.method,
        "options": json.dumps(task.options),
        "group_low": task.instance.get("low"),
        "group_high": task.instance.get("high"),
        "run": task.key,
        "solver_bound": record.metrics.get("solver_bound"),
        "nodes": record.metrics.get("nodes"),
        "failure": record.failure,
    }
