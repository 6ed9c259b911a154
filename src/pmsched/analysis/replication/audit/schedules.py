"""The audit's instances, and the rows of audit/schedules.parquet, on which its tables rest."""

import random
from typing import Any

import numpy as np
import pyarrow as pa

from pmsched.analysis.cell import Cell
from pmsched.analysis.parquet import RUN_COLUMNS
from pmsched.bounds import paper_bound
from pmsched.problem import GROUPS, Instance, Schedule, generate

DEFAULT_TIMES, LONG_TIMES = "1 to 100", "50 to 100"
COLUMNS = {
    "processing_times": pa.string(),
    **{
        name: RUN_COLUMNS[name]
        for name in (*Cell._fields, "replication", "method", "paper_bound", "makespan", "lower_bound", "schedule")
    },
}

AuditRow = dict[str, Any]


def draw(times: str, cell: Cell, replication: int) -> Instance:
    """An instance of a study with seed 1, or one like it with long processing times."""
    if times == DEFAULT_TIMES:
        return generate(jobs=cell.jobs, machines=cell.machines, group=cell.group, replication=replication)
    stream = random.Random(f"{cell} {replication}")  # Python keeps random() the same in every version
    uniform = np.array([[stream.random() for _ in range(cell.jobs)] for _ in range(cell.jobs + 1)])
    processing, group = 50 + np.floor(51 * uniform[0]), GROUPS[cell.group]
    ratios = group.low + (group.high - group.low) * uniform[1:]
    return Instance(cell.machines, processing, np.floor(ratios * np.minimum.outer(processing, processing)))


def row(
    times: str, cell: Cell, replication: int, method: str, schedule: Schedule, lower_bound: float | None
) -> AuditRow:
    numbers = paper_bound(schedule.instance), schedule.makespan, lower_bound
    return dict(zip(COLUMNS, (times, *cell, replication, method, *numbers, schedule.sequences), strict=True))
