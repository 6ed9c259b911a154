"""The columns of runs.parquet and traces.parquet, and reading and writing Parquet with a format version."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from pmsched.formats.atomic import atomic_path
from pmsched.formats.text import naming
from pmsched.problem import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 3
_METADATA_KEY = b"pmsched"
_DAMAGED = "It is damaged, or not a Parquet file that a study wrote."

METRIC = pa.float64()
RUN_COLUMNS = {
    "instance": pa.string(),
    "machines": pa.int64(),
    "jobs": pa.int64(),
    "group": pa.string(),
    "replication": pa.int64(),
    "method": pa.string(),
    "makespan": pa.float64(),
    "paper_bound": pa.float64(),
    "gap": pa.float64(),
    "lower_bound": pa.float64(),
    "status": pa.string(),
    "runtime": pa.float64(),
    "cpu_time": pa.float64(),
    "peak_memory_mb": pa.float64(),
    "backend": pa.string(),
    "versions": pa.string(),
    "threads": pa.int64(),
    "host_cpu": pa.string(),
    "schedule": pa.list_(pa.list_(pa.int32())),
    "resumed": pa.bool_(),
    "starved": pa.bool_(),
    "time_limit": pa.float64(),
    "seed": pa.int64(),
    "algorithm": pa.string(),
    "options": pa.string(),
    "group_low": pa.float64(),
    "group_high": pa.float64(),
    "run": pa.string(),
    # Since format 2. `value` is that of the first objective, which `lower_bound` and `status` are about too.
    "instance_file": pa.string(),
    "repeat": pa.int64(),
    "run_seed": pa.int64(),
    "value": pa.float64(),
    "tardiness": pa.float64(),
    "late_jobs": pa.float64(),
    "total_setup": pa.float64(),
    "best_known": pa.float64(),
    # Since format 3. A method's own metrics follow these, as further columns of numbers.
    "solver_bound": pa.float64(),
    "nodes": pa.float64(),
    "failure": pa.string(),  # null, "crash", "overrun" or "memory"
    "changes": pa.float64(),  # null if the instance has no previous plan
}
TRACE_COLUMNS = {
    "instance": pa.string(),
    "method": pa.string(),
    "seconds": pa.float64(),
    "makespan": pa.float64(),
    "lower_bound": pa.float64(),
    # Since format 2.
    "repeat": pa.int64(),
    "value": pa.float64(),
}


def write_table(path: Path, columns: dict[str, Any], rows: list[dict[str, Any]], metadata: dict[str, Any]) -> None:
    _write(path, pa.Table.from_pylist(rows, pa.schema(columns)), {"format": FORMAT, **metadata})


def write_frame(path: Path, frame: "pd.DataFrame", version: int) -> None:
    _write(path, pa.Table.from_pandas(frame, preserve_index=False), {"format": version})


def _write(path: Path, table: pa.Table, metadata: dict[str, Any]) -> None:
    with atomic_path(path) as scratch:
        pq.write_table(
            table.replace_schema_metadata({_METADATA_KEY: json.dumps(metadata)}), scratch, compression="zstd"
        )


def check_format(found: int, newest: int) -> None:
    if found > newest:
        raise InputError(f"It has format {found}, and this pmsched reads {newest}; upgrade it.")


def read_metadata(path: Path, newest: int = FORMAT) -> dict[str, Any]:
    with naming(path), path.open("rb") as file:
        try:
            metadata: dict[str, Any] = json.loads(pq.read_schema(file).metadata[_METADATA_KEY])
        except (pa.ArrowException, KeyError, TypeError, ValueError):
            raise InputError(_DAMAGED) from None
        check_format(metadata["format"], newest)
    return metadata


def read_frame(path: Path, newest: int = FORMAT) -> "pd.DataFrame":
    import pandas as pd

    read_metadata(path, newest)
    with naming(path), path.open("rb") as file:
        try:
            return pd.read_parquet(file)
        except (pa.ArrowException, OSError):
            raise InputError(_DAMAGED) from None
