"""A study's runs, arranged for analysis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.parquet import read_frame, read_metadata
from pmsched.analysis.presentation import Presentation
from pmsched.analysis.statistics import Sample, Values


@dataclass(frozen=True, eq=False)
class Results:
    """`cells` gives each cell's planned number of instances; `methods` includes those with no finished run."""

    folder: Path
    presentation: Presentation
    runs: pd.DataFrame
    methods: Sequence[str]
    cells: Mapping[Cell, int]
    failed: Sequence[Mapping[str, Any]]
    warning: str  # what every output of an unfinished study must show; empty for a finished one

    @cached_property
    def traces(self) -> pd.DataFrame:
        return read_frame(self.folder / "traces.parquet")

    def columns(self) -> Iterator[tuple[Cell, str]]:
        """Each cell with each method, in the order of a CSV's rows."""
        return ((cell, method) for cell in self.cells for method in self.methods)

    def of(self, cell: Cell, method: str) -> pd.DataFrame:
        """The finished runs of a method in a cell, indexed by instance."""
        return self._parts.get((*cell, method), self._no_runs)

    def gaps(self, cell: Cell, method: str) -> Sample:
        return Sample.of(self.of(cell, method)["gap"])

    def differences(self, cell: Cell, first: str, second: str) -> Values:
        """The first method's gap less the second's, on the instances where both have one."""
        return (self.of(cell, first)["gap"] - self.of(cell, second)["gap"]).dropna().to_numpy(dtype=np.float64)

    def label_of(self, algorithm: str) -> str | None:
        """The column that stands for a built-in method: the one with its name, else its first variant."""
        labels = set(self.runs.loc[self.runs["algorithm"] == algorithm, "method"])
        return next((label for label in (algorithm, *self.methods) if label in labels), None)

    @cached_property
    def _parts(self) -> dict[Any, pd.DataFrame]:
        return dict(iter(self.runs.set_index("instance").groupby([*Cell._fields, "method"])))

    @cached_property
    def _no_runs(self) -> pd.DataFrame:
        return self.runs.set_index("instance").iloc[:0]


def load_results(folder: Path, presentation: Presentation) -> Results:
    """Read the runs, and add to each the `best_makespan` and `best_bound` of any run on its instance."""
    path = folder / "runs.parquet"
    metadata, runs = read_metadata(path), read_frame(path)
    by_instance = runs.groupby("instance")
    runs["best_makespan"] = by_instance["makespan"].transform("min")
    runs["best_bound"] = by_instance["lower_bound"].transform("max")
    position = {group: index for index, group in enumerate(metadata["groups"])}
    cells = sorted(metadata["cells"], key=lambda cell: (cell[0], cell[1], position[cell[2]]))
    planned = {Cell(machines, jobs, group): count for machines, jobs, group, count in cells}
    done, total = len(runs), metadata["planned"]
    warning = f"UNFINISHED STUDY: {done:,} of {total:,} runs are done." if done < total else ""
    return Results(folder, presentation, runs, metadata["methods"], planned, metadata["failed"], warning)


def percent_above(values: "pd.Series[float]", base: "pd.Series[float]") -> "pd.Series[float]":
    """100 (value - base) / base. Over a base of 0 it is NaN, unless the value is 0 too."""
    return (100 * (values - base) / base.where(base > 0)).mask(values == base, 0.0)
