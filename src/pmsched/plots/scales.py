"""Axes on which a few very poor schedules do not flatten all the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, SymmetricalLogLocator
from numpy.typing import NDArray

from pmsched.plots.canvas import say_empty


class ScoreAxis(NamedTuple):
    """Above `linear_to` the axis may be logarithmic. A score in the user's own unit has no such fixed point."""

    label: str
    linear_to: float | None = None


GAP_AXIS = ScoreAxis("Mean GAP (%)", 10)


def scale_scores(
    panel: Axes, axis: ScoreAxis, means: NDArray[np.float64], ends: NDArray[np.float64] | None = None
) -> None:
    """`means` decide the scale. The `ends` of their intervals stay in view too."""
    if np.isnan(means).all():
        say_empty(panel)
        return
    highest, linear_to = np.nanmax(means), axis.linear_to or _linear_range(means)
    if highest > 5 * linear_to:
        shown = means if ends is None else np.concatenate([means, ends])
        panel.set_yscale("symlog", linthresh=linear_to, linscale=0.5)
        panel.set_ylim(min(0, 1.1 * np.nanmin(shown)) - 0.05 * linear_to, 1.2 * np.nanmax(shown))
        low, high = panel.yaxis.get_transform().transform(np.array(panel.get_ylim())) / linear_to  # in decades
        label_plainly(panel.yaxis, linear_to, steps=(1, 2, 5) if high - low < 3.5 else (1,))


def _linear_range(means: NDArray[np.float64]) -> float:
    """A power of ten at or above the least positive mean, and at most three decades below the greatest."""
    positive = means[means > 0]
    return float(10 ** np.ceil(np.log10(max(positive.min(), positive.max() / 1000)))) if len(positive) else 1.0


def label_plainly(axis: Axis, linear_to: float, steps: Sequence[int]) -> None:
    axis.set_major_locator(SymmetricalLogLocator(linthresh=linear_to, base=10, subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:,.10g}"))
