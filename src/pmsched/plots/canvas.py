"""What the figures of a study share: the theme, the page and its caption."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

MAX_COLUMNS = 5
MAX_PANELS = 60

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a name with dollar signs stays text
    "font.sans-serif": ["DejaVu Sans"],  # Matplotlib's own, so that every machine draws the same
    "axes.labelsize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.pad": 0,
    "ytick.major.pad": 0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}
_PANEL_WIDTH, _MIN_WIDTH, _LINE = 2.6, 7.0, 0.17  # inches
_CHARACTERS_PER_INCH = 15


@dataclass(frozen=True)
class Caption:
    title: str
    notes: Sequence[str]
    warning: str = ""


@contextmanager
def styled() -> Iterator[None]:
    """Our settings alone, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", sns.axes_style("whitegrid"), sns.plotting_context("paper"), _SETTINGS]):
        yield


def page(
    titles: Sequence[str], columns: int, height: float, caption: Caption, keys: Sequence[tuple[str, Artist]]
) -> tuple[Figure, list[Axes]]:
    """A figure with its caption and legend, and a panel of `height` inches per title, up to `MAX_PANELS`."""
    notes = list(caption.notes)
    if len(titles) > MAX_PANELS:
        notes.append(f"Only the first {MAX_PANELS} of {len(titles):,} panels are drawn.")
        titles = titles[:MAX_PANELS]
    columns = min(columns, MAX_COLUMNS, len(titles))
    rows = math.ceil(len(titles) / columns)
    width = max(_MIN_WIDTH, _PANEL_WIDTH * columns)
    figure = Figure((width, height * rows))
    _frame(figure, caption, " ".join(notes), keys)
    grid = figure.add_gridspec(rows, columns)
    panels = [figure.add_subplot(grid[index]) for index in range(len(titles))]
    for panel, title in zip(panels, titles, strict=True):
        panel.set_title(_wrap(title, 0.8 * width / columns))
    return figure, panels


def _frame(figure: Figure, caption: Caption, notes: str, keys: Sequence[tuple[str, Artist]]) -> None:
    """Make the figure taller by its title, warning and legend above, and its notes below."""
    width, body = figure.get_size_inches()
    title, notes = _wrap(caption.title, 0.75 * width), _wrap(notes, 1.05 * width)
    labels = [_wrap(label, 0.8 * width) for label, _ in keys]
    longest = max(len(line) for label in labels for line in label.splitlines() or [""])
    per_row = max(1, int(width / (0.6 + 1.15 * longest / _CHARACTERS_PER_INCH)))
    per_row = math.ceil(len(keys) / math.ceil(len(keys) / per_row))  # rows of equal length
    title_end = 0.12 + 1.25 * _LINE * _lines(title)
    warning_end = title_end + (1.4 * _LINE if caption.warning else 0)
    top = warning_end + 0.1 + 1.2 * _LINE * math.ceil(len(keys) / per_row) * max(map(_lines, labels))
    bottom = 0.15 + 0.85 * _LINE * _lines(notes)
    height = body + top + bottom
    figure.set_size_inches(width, height)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, bottom / height, 1 - 0.08 / width, body / height)))
    figure.text(0.5, 1 - 0.08 / height, title, ha="center", va="top", size=11, weight="bold")
    figure.text(0.5, 1 - title_end / height, caption.warning, ha="center", va="top", color="#c00000", weight="bold")
    anchor = (0.5, 1 - warning_end / height)
    handles = [handle for _, handle in keys]
    figure.legend(handles, labels, loc="upper center", bbox_to_anchor=anchor, ncols=per_row, frameon=False, borderpad=0)
    figure.text(0.1 / width, 0.08 / height, notes, va="bottom", size=8, color="#333333")


def _wrap(text: str, inches: float) -> str:
    return textwrap.fill(text, int(inches * _CHARACTERS_PER_INCH))


def _lines(text: str) -> int:
    return text.count("\n") + 1


def is_first_column(panel: Axes) -> bool:
    place = panel.get_subplotspec()
    return place is not None and place.get_topmost_subplotspec().is_first_col()


def say_empty(panel: Axes, text: str = "nothing to draw") -> None:
    panel.text(0.5, 0.5, text, ha="center", va="center", color="#777777", transform=panel.transAxes)
    panel.set_yticks([])


@styled()
def export(figure: Figure, kind: str) -> bytes:
    """The figure as "png" or "pdf", without the date, so that a rebuild gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=150, metadata={"CreationDate": None} if kind == "pdf" else None)
    figure.set_layout_engine("none")  # the layout is settled, and is most of the cost of a second export
    return buffer.getvalue()
