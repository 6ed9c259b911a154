"""Each method on its own: per instance over its repeats, per cell, and over the whole study."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.runs import StudyRuns
from pmsched.analysis.scoring import percent_above
from pmsched.analysis.statistics.inference import Sample
from pmsched.analysis.statistics.records import Summary
from pmsched.methods.run import RELATIVE_TOLERANCE


def by_instance(runs: StudyRuns) -> pd.DataFrame:
    """A row per instance and method with a finished run: the values of its repeats, and their scores."""
    repeats = runs.rows.groupby([*Cell._fields, "instance", "method"], sort=False)
    frame = repeats.agg(
        runs=("value", "size"),
        with_schedule=("value", "count"),
        best=("value", "min"),
        mean=("value", "mean"),
        sd=("value", "std"),
        worst=("value", "max"),
        score=("score", "mean"),
        best_score=("score", "min"),
        worst_score=("score", "max"),
        score_sd=("score", "std"),
        best_known=("best_known", "first"),
    ).reset_index()
    # From a best known value of 0 only a hit has a deviation, and a mean of the hits alone would flatter.
    base = frame["best_known"].where(frame["best_known"] > 0)
    return frame.assign(
        best_deviation=percent_above(frame["best"], base),
        mean_deviation=percent_above(frame["mean"], base),
        standing=_standing(frame["best"], frame["best_known"]),
    )


def _standing(best: "pd.Series[float]", best_known: "pd.Series[float]") -> "pd.Series[str]":
    """Without a schedule, a method is worse."""
    is_equal = (best - best_known).abs() <= RELATIVE_TOLERANCE * best_known.clip(lower=1)
    words = np.select([is_equal, best < best_known], ["equal", "better"], "worse")
    return pd.Series(words, best.index, dtype="string").where(best_known.notna())


def by_cell(runs: StudyRuns, instances: pd.DataFrame) -> pd.DataFrame:
    keys = [(*cell, method) for cell, method in runs.outline.columns()]
    return _summaries(runs, instances, [*Cell._fields, "method"], keys)


def by_method(runs: StudyRuns, instances: pd.DataFrame) -> pd.DataFrame:
    return _summaries(runs, instances, ["method"], [(method,) for method in runs.outline.methods])


def _summaries(
    runs: StudyRuns, instances: pd.DataFrame, columns: list[str], keys: Sequence[tuple[Any, ...]]
) -> pd.DataFrame:
    """A `Summary` for each of the `keys`, also those without a finished run."""

    def parts(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
        found = dict(iter(frame.groupby(columns)))
        return (found.get(key, frame[:0]) for key in keys)

    value, solver_bound = runs.rows["value"], runs.rows["solver_bound"].clip(lower=0)
    rows = runs.rows.assign(
        excess=runs.outline.scoring.excess(value, runs.rows["best_bound"]),
        solver_gap=(100 * (value - solver_bound) / value).mask(value <= solver_bound, 0.0),
    )
    summaries = [
        (*key, *_summary(own_runs, own_instances, runs.outline.confidence))
        for key, own_runs, own_instances in zip(keys, parts(rows), parts(instances), strict=True)
    ]
    frame = pd.DataFrame(summaries, columns=[*columns, *Summary._fields])
    has_changes = "changes" in runs.outline.objective or frame["changes"].notna().any()
    return frame if has_changes else frame.drop(columns="changes")


def _summary(runs: pd.DataFrame, instances: pd.DataFrame, confidence: float) -> Summary:
    scores, excess, standings = Sample.of(instances["score"]), runs["excess"], instances["standing"].dropna().tolist()
    low, high = scores.estimate.interval(confidence)
    return Summary(
        runs=len(runs),
        with_schedule=int(runs["value"].count()),
        with_score=int(runs["score"].count()),
        with_excess=int(excess.count()),
        instances=scores.count,
        mean=scores.mean,
        sd=scores.sd,
        low=low,
        high=high,
        mean_best=instances["best_score"].mean(),
        mean_worst=instances["worst_score"].mean(),
        mean_spread=instances["score_sd"].mean(),
        mean_excess=excess.mean(),
        max_excess=excess.max(),
        percent_proved=100 * (runs["status"] == "optimal").mean(),
        percent_at_bound=100 * (excess <= 100 * RELATIVE_TOLERANCE).mean(),
        best_deviation=instances["best_deviation"].mean(),
        mean_deviation=instances["mean_deviation"].mean(),
        better=standings.count("better"),
        equal=standings.count("equal"),
        worse=standings.count("worse"),
        makespan=runs["makespan"].mean(),
        tardiness=runs["tardiness"].mean(),
        late_jobs=runs["late_jobs"].mean(),
        total_setup=runs["total_setup"].mean(),
        changes=runs["changes"].astype(float).mean(),
        failures=int(runs["failure"].count()),
        refuted=int(runs["refuted"].sum()),
        solver_gap=runs["solver_gap"].mean(),
        nodes=runs["nodes"].astype(float).mean(),
    )
