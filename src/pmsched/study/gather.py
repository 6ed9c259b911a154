"""Collecting a study's finished runs from the store into its two Parquet files."""

import json
from collections import Counter
from typing import Any

from pmsched.analysis.parquet import RUN_COLUMNS, TRACE_COLUMNS, write_table
from pmsched.problem import Status
from pmsched.study.plan import Plan, PlannedRun
from pmsched.study.progress import Progress
from pmsched.study.store import Record


def gather(progress: Progress) -> None:
    plan = progress.plan
    finished = [(run, progress.results[run.task.key]) for run in plan.runs if run.task.key in progress.results]
    rows = [_row(run, record) for run, record in finished]
    traces = [
        {
            "instance": run.instance,
            "method": run.label,
            "seconds": seconds,
            "makespan": makespan,
            "lower_bound": None if record.status == Status.INFEASIBLE else bound,
        }
        for run, record in finished
        for seconds, makespan, bound in record.trace
    ]
    metadata = _outline(plan) | {"finished": len(rows), "failed": [run._asdict() for run in progress.failed]}
    plan.output.mkdir(parents=True, exist_ok=True)
    for stamp in plan.state.glob("*.gathered"):
        stamp.unlink()
    write_table(plan.output / "traces.parquet", TRACE_COLUMNS, traces, metadata)
    write_table(plan.output / "runs.parquet", RUN_COLUMNS, rows, metadata)


def is_starved(record: Record, threads: int) -> bool:
    """Whether a run lost a real part of its time: waiting for a CPU, or using none for whatever reason."""
    waited = record.cpu_wait / threads > max(0.1 * record.runtime, 0.2)
    return waited or record.runtime - record.cpu_time > max(0.25 * record.runtime, 0.5)


def _outline(plan: Plan) -> dict[str, Any]:
    labels = [method["name"] for method in plan.config["methods"]]
    cells = Counter((run.task.machines, run.task.jobs, run.group) for run in plan.runs if run.label == labels[0])
    return {
        "config": plan.config,
        "methods": labels,
        "groups": list(dict.fromkeys(run.group for run in plan.runs)),
        "cells": [[*cell, count] for cell, count in cells.items()],
        "planned": len(plan.runs),
    }


def _row(run: PlannedRun, record: Record) -> dict[str, Any]:
    task, makespan, reference = run.task, record.makespan, record.paper_bound
    return {
        "instance": run.instance,
        "machines": task.machines,
        "jobs": task.jobs,
        "group": run.group,
        "replication": run.replication,
        "method": run.label,
        "makespan": makespan,
        "paper_bound": reference,
        "gap": None if makespan is None or reference == 0 else 100 * (makespan - reference) / reference,
        "lower_bound": None if record.status == Status.INFEASIBLE else record.lower_bound,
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
        "starved": is_starved(record, task.threads),
        "time_limit": task.time_limit,
        "seed": task.seed,
        "algorithm": task.method,
        "options": json.dumps(task.options),
        "group_low": task.instance.get("low"),
        "group_high": task.instance.get("high"),
        "run": task.key,
    }
