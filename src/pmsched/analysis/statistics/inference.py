"""Means, intervals and tests. What a sample cannot give is NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # `scipy.stats` takes a second to load, so only a study with something to test loads it
from numpy.typing import ArrayLike, NDArray

from pmsched.analysis.statistics.records import NOISE

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """A value, the variance of its sampling error, and that variance's degrees of freedom."""

    value: float
    variance: float
    freedom: float

    def interval(self, confidence: float) -> tuple[float, float]:
        """The t interval, equations (17) and (18)."""
        if self.variance == 0:
            return self.value, self.value
        if math.isnan(self.variance):
            return math.nan, math.nan
        low, high = scipy.stats.t.interval(confidence, self.freedom, self.value, math.sqrt(self.variance))
        return float(low), float(high)

    def __sub__(self, other: "Estimate") -> "Estimate":
        return _weighted_sum([self, other], [1, -1])


def average(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of independent estimates."""
    return _weighted_sum(estimates, [1 / len(estimates)] * len(estimates))


def _weighted_sum(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """The degrees of freedom are Welch and Satterthwaite's."""
    terms = [Estimate(w * e.value, w * w * e.variance, e.freedom) for e, w in zip(estimates, weights, strict=True)]
    variance = sum(term.variance for term in terms)
    spread = sum(term.variance**2 / term.freedom for term in terms if term.variance > 0)
    return Estimate(sum(term.value for term in terms), variance, variance**2 / spread if spread else math.nan)


@dataclass(frozen=True)
class Sample:
    """A count, a mean and a sample standard deviation."""

    count: int
    mean: float
    sd: float

    @classmethod
    def of(cls, values: ArrayLike) -> "Sample":
        """Summarise the values that are not NaN."""
        known = np.asarray(values, dtype=np.float64)
        known = known[~np.isnan(known)]
        if len(known) < 2:
            return cls(len(known), float(known[0]) if len(known) else math.nan, math.nan)
        return cls(len(known), float(known.mean()), float(known.std(ddof=1)) if np.ptp(known) > NOISE else 0.0)

    @property
    def estimate(self) -> Estimate:
        if self.count < 2:
            return Estimate(self.mean, math.nan, math.nan)
        return Estimate(self.mean, self.sd**2 / self.count, self.count - 1)


def paired_p(differences: Sample) -> float:
    """Two-sided paired t-test. SciPy's needs the values, and of the paper's only the summary is known."""
    if not differences.sd > 0:
        return math.nan
    t = differences.mean / differences.sd * math.sqrt(differences.count)
    return float(2 * scipy.stats.t.sf(abs(t), differences.count - 1))


def unpaired_p(first: Sample, second: Sample) -> float:
    """Two-sided Student's t-test, with the variance pooled."""
    if not first.sd + second.sd > 0:
        return math.nan
    test = scipy.stats.ttest_ind_from_stats(first.mean, first.sd, first.count, second.mean, second.sd, second.count)
    return float(test.pvalue)


def holm(p_values: ArrayLike) -> Values:
    """Holm's step-down adjustment, over the values that are not NaN. SciPy has none."""
    adjusted = np.array(p_values, dtype=np.float64)
    order = np.argsort(adjusted, kind="stable")[: np.count_nonzero(~np.isnan(adjusted))]
    adjusted[order] = np.minimum(1, np.maximum.accumulate(adjusted[order] * np.arange(len(order), 0, -1)))
    return adjusted
