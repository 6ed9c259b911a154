"""Drawing several methods in one panel with seaborn, from tidy data with a column `series`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

PALETTES = {
    "color": ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),  # Okabe and Ito's
    "grayscale": ("#000000", "#707070", "#a0a0a0"),
}
MARKERS = "os^Dvp<>h"  # each can be drawn hollow


class Look(NamedTuple):
    """How a series is told from the others. `dashes` are lengths on and off; a solid line has none."""

    color: str
    marker: str
    dashes: tuple[float, ...] = ()


def looks(series: Sequence[str], style: str) -> dict[str, Look]:
    colors = PALETTES[style]
    if style == "color" and len(series) > len(colors):
        colors = sns.color_palette("husl", len(series)).as_hex()
    return {name: Look(colors[index % len(colors)], MARKERS[index % len(MARKERS)]) for index, name in enumerate(series)}


def legend_keys(looks: Mapping[str, Look]) -> list[tuple[str, Artist]]:
    return [
        (name, Line2D([], [], color=look.color, marker=look.marker, dashes=look.dashes)) for name, look in looks.items()
    ]


def draw_lines(panel: Axes, points: pd.DataFrame, x: str, y: str, looks: Mapping[str, Look], **line: Any) -> None:
    """A line per series, broken where `y` is missing: seaborn would join the points on either side."""
    is_missing = points[y].isna()
    known = points.assign(stretch=is_missing.groupby(points["series"].to_numpy()).cumsum().to_numpy())[~is_missing]
    if len(known):
        dashes = {name: look.dashes or "" for name, look in looks.items()}
        common = _by_series(panel, x, y, looks)
        sns.lineplot(known, **common, dashes=dashes, units="stretch", estimator=None, sort=False, **line)


def draw_markers(panel: Axes, points: pd.DataFrame, x: str, y: str, looks: Mapping[str, Look]) -> None:
    """A marker per point, hollow where the column `partial` is true."""
    known = points.dropna(subset=y)
    for is_hollow, part in known.groupby("partial"):
        markers = {name: look.marker for name, look in looks.items()}
        sns.scatterplot(part, **_by_series(panel, x, y, looks), markers=markers, linewidth=1, zorder=3)
        drawn = panel.collections[-1]
        drawn.set_edgecolor([looks[name].color for name in part["series"]])
        if is_hollow:
            drawn.set_facecolor("white")


def _by_series(panel: Axes, x: str, y: str, looks: Mapping[str, Look]) -> dict[str, Any]:
    palette = {name: look.color for name, look in looks.items()}
    return {"ax": panel, "x": x, "y": y, "hue": "series", "style": "series", "palette": palette, "legend": False}
