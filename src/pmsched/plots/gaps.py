"""The gap against the number of jobs, with a panel per machine count and setup group."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from pmsched.formats.display import counted
from pmsched.plots.canvas import MAX_COLUMNS, Caption, Look, line_keys, page, styled
from pmsched.plots.scales import scale_gaps

MAX_JOB_TICKS = 6
_UNAVOIDABLE: Look = {"facecolor": "#bbbbbb", "linewidth": 0}
_OPEN: Look = {"facecolor": "white", "edgecolor": "#777777", "hatch": "//////", "linewidth": 0}


@styled()
def plot_gaps(points: pd.DataFrame, looks: Mapping[str, Look], caption: Caption) -> Figure:
    """`points` has machines, jobs, group, series, mean, low, high, and `partial`: whether some runs lack a gap."""
    figure, panels = _panels(points, caption, line_keys(looks))
    for panel, part in panels:
        for series, look in looks.items():
            _draw_series(panel, part[part["series"] == series].sort_values("jobs"), look)
        scale_gaps(panel, part["mean"].to_numpy(dtype=float), part[["low", "high"]].to_numpy(dtype=float).ravel())
    return figure


def _draw_series(panel: Axes, points: pd.DataFrame, look: Look) -> None:
    jobs, low, high = (points[name].to_numpy(dtype=float) for name in ("jobs", "low", "high"))
    panel.fill_between(jobs, low, high, color=look["color"], alpha=0.15, linewidth=0)
    panel.vlines(jobs, low, high, color=look["color"], alpha=0.4, linewidth=1)  # a lone size has no band
    panel.plot(jobs, points["mean"], **look)
    partial = points[points["partial"]]
    panel.plot(partial["jobs"], partial["mean"], **{**look, "linestyle": "none", "markerfacecolor": "white"})


def _panels(
    points: pd.DataFrame, caption: Caption, keys: Sequence[tuple[str, Artist]]
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    parts = [part for _, part in points.groupby(["machines", "group"], sort=False)]
    titles = [f"{counted(part['machines'].iloc[0], 'machine')}, {part['group'].iloc[0]}" for part in parts]
    groups = points["group"].nunique()
    columns = groups if groups > 1 and len(parts) == groups * points["machines"].nunique() else MAX_COLUMNS
    figure, panels = page(titles, columns, 2.3 if len(parts) > 2 else 3.2, caption, keys)
    for panel, part in zip(panels, parts, strict=False):
        sizes = sorted(set(part["jobs"]))
        margin = 0.06 * (sizes[-1] - sizes[0]) or 1
        panel.set_xlim(sizes[0] - margin, sizes[-1] + margin)
        if len(sizes) <= MAX_JOB_TICKS:
            panel.set_xticks(sizes)
        else:
            panel.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        panel.set_xlabel("Jobs")
        if (place := panel.get_subplotspec()) and place.is_first_col():
            panel.set_ylabel("Mean GAP (%)")
    return figure, list(zip(panels, parts, strict=False))


@styled()
def plot_split(split: pd.DataFrame, looks: Mapping[str, Look], caption: Caption) -> Figure:
    """`split` has machines, jobs, group, method, paper_mean, and unavoidable_min, _max, _low and _high."""
    keys = line_keys({f"{method} (paper)": look for method, look in looks.items()})
    keys += [("unavoidable", Patch(**_UNAVOIDABLE)), ("open", Patch(**_OPEN))]
    figure, panels = _panels(split, caption, keys)
    for panel, part in panels:
        for method, look in looks.items():
            own = part[part["method"] == method]
            panel.plot(own["jobs"], own["paper_mean"], **look)
        cells = part.drop_duplicates("jobs")
        jobs, least, most = cells["jobs"], cells["unavoidable_min"], cells["unavoidable_max"]
        width = 0.07 * (jobs.max() - jobs.min()) or 0.5
        panel.bar(jobs, least, width, **_UNAVOIDABLE)
        panel.bar(jobs, most - least, width, least, **_OPEN)
        panel.vlines(jobs, cells["unavoidable_low"], cells["unavoidable_high"], color="black", linewidth=1)
    return figure
