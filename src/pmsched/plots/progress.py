"""Figures of step curves: convergence over time, and the performance profile."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

from pmsched.plots.canvas import Caption, Look, line_keys, page, say_empty, styled
from pmsched.plots.scales import label_plainly, scale_gaps

LINEAR_EXCESS = 1  # percent; beyond it, the distance from the best makespan may be drawn on a logarithmic axis

Values = NDArray[np.float64]


class Convergence(NamedTuple):
    """At each time: the mean gap of the runs that have a schedule, and their share in percent."""

    seconds: Values
    gap: Values
    scheduled: Values


class Steps(NamedTuple):
    """A share in percent, which holds from each x to the next."""

    x: Values
    share: Values


@styled()
def plot_convergence(
    curves: Mapping[str, Mapping[str, Convergence]], looks: Mapping[str, Look], caption: Caption
) -> Figure:
    """`curves` holds each panel's curves by method, under the panel's title."""
    columns = 2 if len(curves) == 4 else 3 if len(curves) in (6, 9) else len(curves)
    figure, panels = page(list(curves), columns, 3.1, caption, line_keys(looks))
    for panel, methods in zip(panels, curves.values(), strict=False):
        strip = _strip_below(panel)
        for index, (method, curve) in enumerate(methods.items()):
            complete = np.where(curve.scheduled == 100, curve.gap, np.nan)
            line = {"where": "post", "markevery": _marked(complete, index), **looks[method]}
            panel.step(curve.seconds, curve.gap, linestyle=":", markerfacecolor="white", **line)
            panel.step(curve.seconds, complete, **line)
            strip.step(curve.seconds, curve.scheduled, where="post", color=looks[method]["color"], linewidth=1)
        _log_seconds(strip)
        scale_gaps(panel, np.concatenate([[], *(curve.gap for curve in methods.values())]))
        if (place := panel.get_subplotspec()) and place.get_topmost_subplotspec().is_first_col():
            panel.set_ylabel("Mean GAP (%)")
            strip.set_ylabel("With a\nschedule")
    return figure


def _marked(points: Values, curve: int) -> list[int]:
    """A few points and the last, staggered so that curves that coincide can be told apart."""
    every = max(1, len(points) // 5)
    return [*range(curve * every // 5 % every, len(points), every), len(points) - 1]


def _strip_below(panel: Axes) -> Axes:
    place = panel.get_subplotspec()
    assert place is not None
    halves = place.subgridspec(2, 1, height_ratios=[4, 1], hspace=0)
    panel.set_subplotspec(halves[0])
    strip = panel.figure.add_subplot(halves[1], sharex=panel)
    strip.set_ylim(-12, 112)
    strip.set_yticks([0, 100], ["0%", "100%"])
    panel.tick_params(labelbottom=False)
    return strip


def _log_seconds(panel: Axes) -> None:
    panel.set_xscale("log")
    panel.xaxis.set_major_locator(LogLocator(numticks=5))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.xaxis.set_minor_locator(LogLocator(subs=()))
    panel.xaxis.set_minor_formatter(NullFormatter())
    panel.set_xlabel("Seconds")


@styled()
def plot_profile(
    quality: Mapping[str, Steps], proofs: Mapping[str, Steps], looks: Mapping[str, Look], caption: Caption
) -> Figure:
    figure, (left, right) = page(["Quality of the schedule", "Time to a proof"], 2, 3.2, caption, line_keys(looks))
    for panel, curves in ((left, quality), (right, proofs)):
        for index, (method, steps) in enumerate(curves.items()):
            panel.step(*steps, where="post", markevery=_marked(steps.x, index), **looks[method])
        panel.set_ylim(-3, 103)
        if not curves:
            say_empty(panel)
    if max((steps.x[-1] for steps in quality.values()), default=0) > 20 * LINEAR_EXCESS:
        left.set_xscale("symlog", linthresh=LINEAR_EXCESS)
        left.set_xlim(left=-0.1 * LINEAR_EXCESS)
        label_plainly(left.xaxis, LINEAR_EXCESS, steps=(1, 3))
    left.set(xlabel="Makespan above the best found (%)", ylabel="Instances within it (%)")
    right.set_ylabel("Instances proved optimal (%)")
    _log_seconds(right)
    return figure
