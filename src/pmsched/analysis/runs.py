"""A study's finished runs, read from its Parquet files of any format."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pmsched.analysis.outline import Outline
from pmsched.analysis.parquet import read_frame, read_metadata
from pmsched.analysis.scoring import COLUMN_OF
from pmsched.analysis.targets import RUNS, TRACES
from pmsched.methods.run import RELATIVE_TOLERANCE
from pmsched.problem.clock import NOISE


@dataclass(frozen=True, eq=False)
class StudyRuns:
    """`rows` is runs.parquet, with each run's `score`, and the `best_value` and `best_bound` of its instance.

    A bound that a schedule refutes is gone from them, with the status that rested on it; `refuted` marks its run.
    """

    folder: Path
    metadata: Mapping[str, Any]
    outline: Outline
    rows: pd.DataFrame

    @classmethod
    def read(cls, folder: Path) -> "StudyRuns":
        rows = read_frame(folder / RUNS)
        metadata = read_metadata(folder / RUNS) | {"finished": len(rows)}
        outline = Outline.from_metadata(metadata)
        rows = _completed(rows, outline, "best_known", "failure", "solver_bound", "nodes", *COLUMN_OF.values())
        rows["best_value"] = rows.groupby("instance")["value"].transform("min")
        rows = _without_refuted_bounds(rows, outline.scoring.objective)
        rows["best_bound"] = rows.groupby("instance")["lower_bound"].transform("max")
        rows["score"] = rows["gap" if outline.scoring.is_makespan else "value"]
        return cls(folder, metadata, outline, rows)

    def read_traces(self) -> pd.DataFrame:
        return _completed(read_frame(self.folder / TRACES), self.outline)


def _without_refuted_bounds(rows: pd.DataFrame, objective: str) -> pd.DataFrame:
    best, status = rows["best_value"], rows["status"]
    highest = best + RELATIVE_TOLERANCE * best.clip(lower=1)
    if objective == "tardiness":  # a lateness is the difference of two readings of the clock, and has their error
        highest += NOISE * (rows["late_jobs"] * rows["makespan"]).astype(float).fillna(0)
    claimed = rows["lower_bound"].mask(status == "optimal", rows[["lower_bound", "value"]].max(axis="columns"))
    refuted = (claimed > highest) | ((status == "infeasible") & best.notna())
    return rows.assign(
        refuted=refuted,
        lower_bound=rows["lower_bound"].mask(refuted),
        solver_bound=rows["solver_bound"].mask(refuted | (rows["solver_bound"] > highest)),
        status=status.mask(refuted, "feasible").mask(refuted & rows["value"].isna(), "no-solution"),
    )


def _completed(frame: pd.DataFrame, outline: Outline, *optional: str) -> pd.DataFrame:
    """Fill in what format 1 lacks: it has one run per instance and method, and its value is the makespan."""
    frame = frame.reindex(columns=list(dict.fromkeys([*frame.columns, "repeat", "value", *optional])))
    frame["repeat"] = frame["repeat"].fillna(1).astype(int)
    if outline.scoring.is_makespan:
        frame["value"] = frame["makespan"]
    return frame
