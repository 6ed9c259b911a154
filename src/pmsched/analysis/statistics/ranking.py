"""Methods ranked over all instances: those of the study, and the variants of each sweep."""

import json
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy

from pmsched.analysis.outline import Outline, Variants
from pmsched.analysis.statistics.contrasts import Outcomes, contrast, differences
from pmsched.analysis.statistics.inference import Values, holm
from pmsched.analysis.statistics.records import Contrast
from pmsched.analysis.statistics.signed_rank import tied_ranks, wilcoxon_p

SWEEP_COLUMNS = (
    *("sweep", "method", "options", "instances", "with_schedule", "compared"),
    *("mean", "mean_rank", "percent_best", "p_wilcoxon", "p_holm"),
)


def ranking(outline: Outline, instances: pd.DataFrame, integrals: pd.DataFrame) -> pd.DataFrame:
    """A row per method, against the baseline. `integrals` has a row per instance and a column per method."""
    outcomes, baseline = Outcomes.of(instances, outline.methods), outline.baseline_or_first
    frame = _standings(outcomes).join(_against(baseline, outline.methods, outcomes, outline).drop(columns="instances"))
    statistic, p = friedman(_ranks(outcomes).to_numpy())
    return frame.assign(
        baseline=baseline,
        p_holm=holm(frame["p_wilcoxon"]),
        primal_integral=integrals.reindex(index=outcomes.values.index, columns=frame.index).mean(),
        friedman=statistic,
        p_friedman=p,
    )


def lead(outline: Outline, instances: pd.DataFrame) -> pd.DataFrame:
    """The method of best mean rank against each other `method`, from the second best down.

    The data chose the leader, so any pair could have been tested: `p_adjusted` is Bonferroni's for all pairs.
    """
    outcomes = Outcomes.of(instances, outline.methods)
    leader, *others = _standings(outcomes).sort_values("mean_rank", kind="stable").index
    rows = [(leader, other, *contrast(outcomes, leader, other, outline.confidence)) for other in others]
    frame = pd.DataFrame(rows, columns=["leader", "method", *Contrast._fields])
    return frame.assign(p_adjusted=np.minimum(1, frame["p_wilcoxon"].astype(float) * math.comb(len(rows) + 1, 2)))


def ranked_variants(outline: Outline, instances: pd.DataFrame) -> pd.DataFrame:
    """A row per variant of each sweep."""
    parts = [_sweep(variants, instances).assign(sweep=name) for name, variants in outline.sweeps.items()]
    return pd.concat(parts)[list(SWEEP_COLUMNS)] if parts else pd.DataFrame(columns=SWEEP_COLUMNS)


def _sweep(variants: Variants, instances: pd.DataFrame) -> pd.DataFrame:
    """Each variant is tested against the one of best mean rank, on their complete pairs."""
    outcomes = Outcomes.of(instances, list(variants))
    frame = _standings(outcomes)
    leader = str(frame["mean_rank"].fillna(0).idxmin())
    p_values = [wilcoxon_p(differences(outcomes.scores, label, leader)) for label in variants]
    options = [json.dumps(options) for options in variants.values()]
    return frame.assign(options=options, p_wilcoxon=p_values, p_holm=holm(p_values))


def _standings(outcomes: Outcomes) -> pd.DataFrame:
    """A row per method, under its label. Means are over the `compared` instances, where every method has a score."""
    values, ranks, compared = outcomes.values, _ranks(outcomes), outcomes.scores.dropna()
    is_best = ranks.eq(ranks.min(axis="columns"), axis="index") & values.notna()
    columns = {
        "method": list(values),
        "instances": len(values),
        "with_schedule": values.count(),
        "compared": len(compared),
        "mean": compared.mean(),
        "mean_rank": ranks.mean(),
        "percent_best": 100 * is_best.mean(),
    }
    return pd.DataFrame(columns, index=list(values))


def _ranks(outcomes: Outcomes) -> pd.DataFrame:
    """Each method's place on each instance; without a schedule it is last."""
    values = outcomes.values.fillna(np.finfo(float).max)
    return pd.DataFrame(map(tied_ranks, values.to_numpy()), values.index, values.columns, dtype=float)


def _against(baseline: str, methods: Sequence[str], outcomes: Outcomes, outline: Outline) -> pd.DataFrame:
    rows = [contrast(outcomes, method, baseline, outline.confidence) for method in methods]
    return pd.DataFrame(rows, index=list(methods), columns=Contrast._fields)


def friedman(ranks: Values) -> tuple[float, float]:
    """Friedman's chi-square, corrected for ties, and its p, from a row of ranks per instance.

    SciPy's refuses two methods.
    """
    instances, methods = ranks.shape
    centred = ranks - (methods + 1) / 2
    if instances < 2 or not centred.any():
        return math.nan, math.nan
    statistic = float((methods - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    return statistic, float(scipy.stats.chi2.sf(statistic, methods - 1))
