"""Axes on which a few very poor schedules do not flatten all the others."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import StrMethodFormatter, SymmetricalLogLocator
from numpy.typing import NDArray

from pmsched.plots.canvas import say_empty

LINEAR_GAPS = 10  # percent; above it the axis may be logarithmic


def scale_gaps(panel: Axes, gaps: NDArray[np.float64], ends: NDArray[np.float64] | None = None) -> None:
    """`gaps` decide the scale. The `ends` of their intervals stay in view too."""
    if np.isnan(gaps).all():
        say_empty(panel)
    elif np.nanmax(gaps) > 5 * LINEAR_GAPS:
        shown = gaps if ends is None else np.concatenate([gaps, ends])
        panel.set_yscale("symlog", linthresh=LINEAR_GAPS, linscale=0.5)
        panel.set_ylim(min(0, 1.1 * np.nanmin(shown)) - 0.5, 1.2 * np.nanmax(shown))
        label_plainly(panel.yaxis, LINEAR_GAPS, steps=(1, 2, 5))


def label_plainly(axis: Axis, linear_to: float, steps: Sequence[int]) -> None:
    axis.set_major_locator(SymmetricalLogLocator(linthresh=linear_to, base=10, subs=steps))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
