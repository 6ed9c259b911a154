"""Methods against each other. A pair is one instance, however many repeats it has: those are not independent."""

import json
import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.outline import Outline, Variants
from pmsched.analysis.statistics.inference import Sample, Values, holm, paired_p, unpaired_p
from pmsched.analysis.statistics.records import PairedTest
from pmsched.analysis.statistics.signed_rank import tied_ranks, wilcoxon_p

SWEEP_COLUMNS = (
    *("sweep", "method", "options", "instances", "with_schedule", "compared"),
    *("mean", "mean_rank", "percent_best", "p_wilcoxon", "p_holm"),
)


def side_by_side(instances: pd.DataFrame, methods: Sequence[str], column: str = "score") -> pd.DataFrame:
    """A row per instance, and a column per method."""
    return instances.set_index(["instance", "method"])[column].unstack().reindex(columns=list(methods)).astype(float)


def in_cell(instances: pd.DataFrame, cell: Cell) -> pd.DataFrame:
    return instances[(instances[list(Cell._fields)] == list(cell)).all(axis="columns")]


def differences(scores: pd.DataFrame, first: str, second: str) -> Values:
    """The first method's score less the second's, on the instances where both have one."""
    ours, theirs = scores[first].to_numpy(), scores[second].to_numpy()
    # A large value carries a larger rounding error than NOISE allows for.
    found: Values = np.where(np.isclose(ours, theirs, rtol=1e-13, atol=0), 0.0, ours - theirs)
    return found[~np.isnan(found)]


def paired_tests(outline: Outline, instances: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for cell in outline.cells:
        scores = side_by_side(in_cell(instances, cell), outline.methods)
        rows += [(*cell, *pair, *_test(scores, *pair)) for pair in combinations(outline.methods, 2)]
    frame = pd.DataFrame(rows, columns=[*Cell._fields, "method_a", "method_b", *PairedTest._fields])
    return frame.assign(p_holm=holm(frame["p_value"]))


def _test(scores: pd.DataFrame, first: str, second: str) -> PairedTest:
    found = differences(scores, first, second)
    sample = Sample.of(found)
    return PairedTest(
        p_value=paired_p(sample),
        pairs=sample.count,
        p_unpaired=unpaired_p(Sample.of(scores[first]), Sample.of(scores[second])),
        p_wilcoxon=wilcoxon_p(found),
        p_holm=math.nan,  # it depends on all the other tests
        mean_difference=sample.mean,
        sd_difference=sample.sd,
    )


def ranked_variants(outline: Outline, instances: pd.DataFrame) -> pd.DataFrame:
    """A row per variant of each sweep, over all cells."""
    parts = [_ranked(variants, instances).assign(sweep=name) for name, variants in outline.sweeps.items()]
    return pd.concat(parts)[list(SWEEP_COLUMNS)] if parts else pd.DataFrame(columns=SWEEP_COLUMNS)


def _ranked(variants: Variants, instances: pd.DataFrame) -> pd.DataFrame:
    """Ranks are over the instances that every variant has run on, with no schedule last.

    Means are over those where every variant has a score. Each variant is tested against the one of best mean rank.
    """
    labels = list(variants)
    finished = side_by_side(instances, labels, "runs").dropna().index
    values = side_by_side(instances, labels, "mean").loc[finished]
    scores = side_by_side(instances, labels).loc[finished]
    ranks = pd.DataFrame(map(tied_ranks, values.fillna(np.finfo(float).max).to_numpy()), finished, labels, dtype=float)
    leader = str(ranks.mean().idxmin()) if len(ranks) else labels[0]
    is_best = ranks.eq(ranks.min(axis="columns"), axis="index") & values.notna()
    p_values = [wilcoxon_p(differences(scores, label, leader)) for label in labels]
    columns = {
        "method": labels,
        "options": [json.dumps(options) for options in variants.values()],
        "instances": len(finished),
        "with_schedule": values.count(),
        "compared": len(scores.dropna()),
        "mean": scores.dropna().mean(),
        "mean_rank": ranks.mean(),
        "percent_best": 100 * is_best.mean(),
        "p_wilcoxon": p_values,
        "p_holm": holm(p_values),
    }
    return pd.DataFrame(columns, index=labels)
