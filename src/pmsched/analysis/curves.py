"""The numbers behind the figures."""

import numpy as np
import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.results import Results, percent_above
from pmsched.analysis.statistics import Values
from pmsched.analysis.tables.gaps import interval
from pmsched.formats.display import counted
from pmsched.plots.progress import Convergence, Steps

POINTS = 150  # of a convergence curve
FIRST_SECOND = 0.001  # where time axes begin, unless the limit is shorter still


def gap_points(results: Results) -> pd.DataFrame:
    rows = []
    for cell, method in results.columns():
        gaps = results.gaps(cell, method)
        rows.append((*cell, method, gaps.mean, *interval(results, cell, method), gaps.count < results.cells[cell]))
    return pd.DataFrame(rows, columns=[*Cell._fields, "series", "mean", "low", "high", "partial"])


def convergence_curves(results: Results) -> dict[str, dict[str, Convergence]]:
    """A panel per size, since the time limit may depend on it."""
    found = results.traces.dropna(subset="makespan")
    rows, columns = found.groupby(["instance", "method"]).indices, found[["seconds", "makespan"]].to_numpy()
    runs = results.runs[results.runs["paper_bound"] > 0]
    curves = {}
    for machines, jobs in dict.fromkeys(cell[:2] for cell in results.cells):
        size = runs[(runs["machines"] == machines) & (runs["jobs"] == jobs)]
        curves[f"{counted(machines, 'machine')}, {counted(jobs, 'job')}"] = {
            method: _convergence(part, [columns[rows.get((name, method), [])] for name in part["instance"]])
            for method in results.methods
            if len(part := size[size["method"] == method])
        }
    return curves


def _convergence(runs: pd.DataFrame, traces: list[Values]) -> Convergence:
    """A run that ends early keeps its last schedule, so the mean at the end is that of the results."""
    seconds = np.geomspace(*_time_span(runs), POINTS)
    total, count = np.zeros(POINTS), np.zeros(POINTS)
    for trace, bound in zip(traces, runs["paper_bound"], strict=True):
        latest = np.searchsorted(trace[:, 0], seconds, side="right") - 1
        known = latest >= 0
        total[known] += 100 * (trace[latest[known], 1] - bound) / bound
        count += known
    return Convergence(seconds, total / np.where(count > 0, count, np.nan), 100 * count / len(runs))


def _time_span(runs: pd.DataFrame) -> tuple[float, float]:
    times = np.concatenate([runs["time_limit"], runs["runtime"]])
    end = float(times[np.isfinite(times)].max())
    return min(FIRST_SECOND, end / 100), end


def common_runs(results: Results) -> pd.DataFrame:
    """The runs on instances that every method has finished, and that are not proved infeasible."""
    runs = results.runs
    finished = runs.groupby("instance")["method"].transform("size") == len(results.methods)
    return runs[finished & ~runs["instance"].isin(runs.loc[runs["status"] == "infeasible", "instance"])]


def profile_curves(runs: pd.DataFrame) -> tuple[dict[str, Steps], dict[str, Steps]]:
    """Per method: the share of instances within a distance of the best makespan, and the share proved by a time."""
    excess = percent_above(runs["makespan"], runs["best_makespan"])
    proof = runs["runtime"].where(runs["status"] == "optimal")
    widest = 1.05 * float(excess.max()) if excess.max() > 0 else 1.0
    quality, proofs = {}, {}
    for method in dict.fromkeys(runs["method"]):
        own = runs["method"] == method
        quality[method] = _cumulative(excess[own].to_numpy(), 0.0, widest)
        proofs[method] = _cumulative(proof[own].to_numpy(), *_time_span(runs[own]))
    return quality, proofs


def _cumulative(values: Values, start: float, end: float) -> Steps:
    """NaN stands for never, and counts in the whole."""
    known = np.sort(values[~np.isnan(values)])
    x = np.unique(np.concatenate([[start, end], known[known > start]]))
    return Steps(x, 100 * np.searchsorted(known, x, side="right") / len(values))
