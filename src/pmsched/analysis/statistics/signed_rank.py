"""Wilcoxon's signed-rank test, exact also with ties.

SciPy's leaves the exact distribution for a normal approximation above 13 pairs if any two differences are equal or one
is 0, and above 50 pairs in any case. Good methods tie on most instances, and there the approximation is too bold.
"""

import math

import numpy as np
import scipy

from pmsched.analysis.statistics.inference import Values
from pmsched.analysis.statistics.records import NOISE

MAX_EXACT = 1000  # pairs that differ; the work grows with their cube, and 2^-1000 is near the smallest float


def tied_ranks(values: Values) -> Values:
    """Ranks from 1. Values that differ only by rounding share the mean of their ranks."""
    order = np.argsort(values)
    ascending = values[order]
    begins_level = ~np.isclose(ascending, np.roll(ascending, 1), rtol=1e-13, atol=NOISE)
    level, ranks = np.cumsum(begins_level), np.empty(len(values))
    ranks[order] = (level.searchsorted(level, "left") + 1 + level.searchsorted(level, "right")) / 2
    return ranks


def wilcoxon_p(differences: Values) -> float:
    """Two-sided. Pairs that do not differ are left out, as Wilcoxon did."""
    differing = differences[np.abs(differences) > NOISE]
    if len(differences) < 2 or not len(differing):
        return math.nan
    ranks = tied_ranks(np.abs(differing))
    if len(ranks) > MAX_EXACT:
        return float(scipy.stats.wilcoxon(np.sign(differing) * ranks, correction=True).pvalue)
    doubled = np.rint(2 * ranks).astype(int)  # a shared rank may end in a half
    smaller_sum = min(doubled[differing > 0].sum(), doubled[differing < 0].sum())
    return min(1.0, 2 * _chance_of_at_most(int(smaller_sum), sorted(doubled.tolist())))


def rank_biserial(differences: Values) -> float:
    """The test's direction and size: the signed ranks' sum as a share of the largest, from -1 to 1."""
    differing = differences[np.abs(differences) > NOISE]
    if not len(differing):
        return math.nan
    ranks = tied_ranks(np.abs(differing))
    return float(np.sign(differing) @ ranks / ranks.sum())


def _chance_of_at_most(limit: int, ranks: list[int]) -> float:
    """That the ranks which a fair coin picks sum to at most `limit` (Streitberg and Röhmel's shift algorithm)."""
    ways = np.zeros(limit + 1)  # to pick each sum from the ranks so far
    ways[0], reach = 1, 0
    for rank in ranks:
        reach = min(limit, reach + rank)
        if rank <= reach:
            ways[rank : reach + 1] += ways[: reach + 1 - rank].copy()
    return float(ways.sum()) / 2.0 ** len(ranks)
