"""The Gantt chart for paper: as wide as a page, with time continued on further bands. Lengths are in points."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerPatch
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from pmsched.formats.display import counted, printable, wall_clock
from pmsched.formats.schedules.comparison import Comparison
from pmsched.plots.gantt import bars, colours
from pmsched.plots.gantt.calendar_axis import calendar_ticks
from pmsched.plots.gantt.labels import LARGE, SMALL, UPRIGHT_WIDTH, Lettering
from pmsched.problem import Schedule

_WIDTH, _TOP, _BOTTOM, _RIGHT, _BETWEEN_BANDS, _KEY_ROW = 840, 36, 50, 24, 38, 14
_MAX_BANDS, _MAX_ROWS, _MAX_HEIGHT, _MAX_FAMILY_KEYS = 10, 40, 4000, 60
_WORK_SHARE, _SETUP_SHARE, _LATE_SHARE, _BAND_SHARE = 0.8, 0.4, 0.08, 0.09  # of a row's height
_WORK: dict[str, Any] = {"edgecolor": bars.EDGE, "linewidth": 0.5}
_SETUP: dict[str, Any] = {"facecolor": bars.SETUP, "edgecolor": bars.SETUP_EDGE, "linewidth": 0.3, "hatch": "////////"}
_MAX_DETAILED = 2000  # jobs; with more, names, outlines and hatching hide the colours, and take minutes to draw
_BACKING = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.3}  # of a name wider than its bar
_END: dict[str, Any] = {"color": "#444444", "linewidth": 0.9, "linestyle": "--"}
_MARKS: dict[str, dict[str, Any]] = {
    bars.MOVED: {"marker": "D", "markersize": 6, "markerfacecolor": "black", "markeredgecolor": "white"},
    bars.NEW: {"marker": "o", "markersize": 6, "markerfacecolor": "white", "markeredgecolor": "black"},
}


class _BandedKey(HandlerPatch):
    """A family's patch in the legend, with its band."""

    def __init__(self, band: str) -> None:
        super().__init__()
        self.band = band

    def create_artists(self, *arguments: Any, **keywords: Any) -> list[Any]:
        patch: Any = super().create_artists(*arguments, **keywords)[0]
        size = (patch.get_width(), patch.get_height() / 3)
        return [patch, Rectangle(patch.get_xy(), *size, facecolor=self.band, transform=patch.get_data_transform())]


class Chart:
    def __init__(self, schedule: Schedule, comparison: Comparison | None, viewer_has_fonts: bool) -> None:
        instance = schedule.instance
        self.schedule = schedule
        self.families, self.marks = colours.family_looks(instance), bars.change_marks(schedule, comparison)
        names = [*instance.job_names, *instance.machine_names, *self.families]
        self.lettering = Lettering(names, keep_missing=viewer_has_fonts)
        self.jobs = self.lettering.spell(instance.job_names)
        self.machines = [self.lettering.shorten(n, LARGE, 150) for n in self.lettering.spell(instance.machine_names)]
        self.rows, self.looks = bars.machine_bars(schedule), colours.job_looks(instance)
        # A job that pauses needs its name on its longest bar, and has it on the others where there is room.
        longest = ({bar.job: bar for bar in sorted(row.work, key=lambda bar: bar.end - bar.begin)} for row in self.rows)
        self.named = [sorted(own.values(), key=lambda bar: bar.begin) for own in longest]
        self.left = 20 + max(self.lettering.width(name, LARGE) for name in self.machines)
        self.width = _WIDTH - self.left - _RIGHT
        self.foot = _BAND_SHARE if self.marks or any(look.band for look in self.looks) else 0  # kept free of names
        self.bands = self._count_bands()
        self.span = (schedule.makespan or 1) * 1.01 / self.bands
        self.scale = self.width / self.span
        self.row = min(self._row_height(), max(12, _MAX_HEIGHT / (self.bands * len(self.machines))))
        self.labelled: set[int] = set()
        self.is_detailed = instance.num_jobs <= _MAX_DETAILED
        self.work_look = _WORK if self.is_detailed else {"linewidth": 0}
        self.setup_look = _SETUP if self.is_detailed else {"facecolor": bars.SETUP_EDGE, "linewidth": 0}

    def draw(self, title: str) -> Figure:
        band_height, keys = self.row * len(self.machines), self._keys()
        per_row = max(1, int(self.width / (36 + max(self.lettering.width(key.get_label(), LARGE) for key in keys))))
        below = _BOTTOM + _KEY_ROW * math.ceil(len(keys) / per_row)
        height = _TOP + self.bands * (band_height + _BETWEEN_BANDS) - _BETWEEN_BANDS + below
        with rc_context({"font.family": self.lettering.families, "font.size": LARGE}):
            figure = Figure(figsize=(_WIDTH / 72, height / 72))
            for band in range(self.bands):
                bottom = height - _TOP - band_height - band * (band_height + _BETWEEN_BANDS)
                axes = figure.add_axes((self.left / _WIDTH, bottom / height, self.width / _WIDTH, band_height / height))
                self._draw_band(axes, band * self.span)
            instance, top = self.schedule.instance, 1 - _TOP / 2 / height
            if instance.plan_start:
                start = f"From {wall_clock(instance.plan_start, year=True)}"
                figure.text(1 - _RIGHT / _WIDTH, top, start, ha="right", va="center", color="#555555")
            else:
                axes.set_xlabel(f"Time ({printable(instance.unit)})" if instance.unit else "Time")
            figure.text(self.left / _WIDTH, top, printable(title), size=10, va="center")
            place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (self.left / _WIDTH, 8 / height)}
            if len(self.families) <= _MAX_FAMILY_KEYS:
                looks = zip(keys, self.families.values(), strict=False)
                place["handler_map"] = {key: _BandedKey(look.band) for key, look in looks if look.band}
            legend = figure.legend(keys, ["-"] * len(keys), ncols=per_row, frameon=False, columnspacing=1.2, **place)
            for text, key in zip(legend.get_texts(), keys, strict=True):
                text.set_text(key.get_label())  # only now, since a legend leaves out names that begin with _
            if unlabelled := len(self.jobs) - len(self.labelled):
                note = f"No room for the name of {counted(unlabelled, 'job')}; an HTML chart has them all"
                figure.text(1 - _RIGHT / _WIDTH, 5 / height, note, size=SMALL, ha="right", color="#555555")
        return figure

    def _keys(self) -> list[Any]:
        shown = self.families if 0 < len(self.families) <= _MAX_FAMILY_KEYS else {"Work": self.looks[0]}
        names = [self.lettering.shorten(name, LARGE, 110) for name in self.lettering.spell(list(shown))]
        keys: list[Any] = [
            Patch(label=name, facecolor=look.colour, **self.work_look)
            for name, look in zip(names, shown.values(), strict=True)
        ]
        keys.append(Patch(label="Setup", **self.setup_look))
        if any(self.schedule.lateness):
            keys.append(Line2D([], [], label="Late", color=bars.LATE, linewidth=3.5))
        keys += [Line2D([], [], label=mark, linestyle="", **_MARKS[mark]) for mark in sorted(set(self.marks.values()))]
        if "shifts" in self.schedule.instance.constraints:
            keys.append(Patch(label="No shift", facecolor=bars.OFF_SHIFT))
        if any(row.downtime for row in self.rows):
            keys.append(Patch(label="Downtime", facecolor=bars.DOWNTIME))
        return [*keys, Line2D([], [], label="End", **_END)]

    def _count_bands(self) -> int:
        """Enough that nearly all jobs stand a label's width from their neighbours."""
        gaps = np.concatenate([np.diff([(bar.begin + bar.end) / 2 for bar in row]) for row in self.named])
        if not gaps.any():
            return 1
        needed = UPRIGHT_WIDTH * self.schedule.makespan / np.quantile(gaps[gaps > 0], 0.03) / self.width
        crowded = math.ceil(max(map(len, self.named)) / 20)  # a few tiny jobs are not worth another band
        return max(1, min(math.ceil(needed), crowded, _MAX_BANDS, _MAX_ROWS // len(self.machines)))

    def _row_height(self) -> float:
        """Enough for most names that must be turned on their side."""
        named = [bar for row in self.named for bar in row]
        sizes = [(self.lettering.width(self.jobs[bar.job][:40], SMALL), bar) for bar in named[:: len(named) // 500 + 1]]
        turned = [width for width, bar in sizes if width + 3 > (bar.end - bar.begin) * self.scale]
        return min(80.0, max(40.0, (float(np.quantile(turned or [0], 0.9)) + 5) / (_WORK_SHARE - self.foot)))

    def _draw_band(self, axes: Axes, begin: float) -> None:
        end, instance = begin + self.span, self.schedule.instance

        def draw(spans: Sequence[tuple[Any, ...]], top: float, share: float, **look: Any) -> None:
            if shown := [(left, right - left) for *_, left, right in spans if right >= begin and left < end]:
                axes.broken_barh(shown, (top, share), **look)

        for machine, row in enumerate(self.rows):
            work = [bar for bar in row.work if bar.end >= begin and bar.begin < end]
            late, top = [bar for bar in work if self.schedule.lateness[bar.job]], machine - _WORK_SHARE / 2
            draw(row.pauses, machine - 0.5, 1, facecolor=bars.OFF_SHIFT, linewidth=0)
            draw(row.downtime, machine - 0.5, 1, facecolor=bars.DOWNTIME, linewidth=0)
            draw(row.setups, machine - _SETUP_SHARE / 2, _SETUP_SHARE, **self.setup_look)
            draw(work, top, _WORK_SHARE, facecolor=[self.looks[bar.job].colour for bar in work], **self.work_look)
            banded = [bar for bar in work if self.looks[bar.job].band]
            bands = [self.looks[bar.job].band for bar in banded]
            draw(banded, top + _WORK_SHARE - _BAND_SHARE, _BAND_SHARE, facecolor=bands, **self.work_look)
            draw(late, top - _LATE_SHARE, _LATE_SHARE, facecolor=bars.LATE, edgecolor=bars.LATE, linewidth=0.5)
            if self.is_detailed and self.row > 20:
                self._label(axes, machine, work, begin)
        self._mark_changes(axes, begin, end)
        axes.axvline(self.schedule.makespan, **_END)
        if instance.plan_start:
            ticks = calendar_ticks(instance, begin, end)
            axes.set_xticks(list(ticks), list(ticks.values()))
        else:
            axes.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 9))
        axes.set(xlim=(begin, end), ylim=(len(self.machines) - 0.5, -0.5), axisbelow=True)
        axes.set_yticks(range(len(self.machines)), self.machines, parse_math=False)
        axes.tick_params(axis="y", length=0, pad=6)
        axes.grid(axis="x", color="#e6e6e6", linewidth=0.6)
        axes.spines[["top", "right", "left"]].set_visible(False)

    def _mark_changes(self, axes: Axes, begin: float, end: float) -> None:
        """On the lower edge of each job's longest bar."""
        for mark, look in _MARKS.items():
            points = [
                (middle, machine + _WORK_SHARE / 2)
                for machine, row in enumerate(self.named)
                for bar in row
                if self.marks.get(bar.job) == mark and begin <= (middle := (bar.begin + bar.end) / 2) < end
            ]
            if points:
                axes.plot(*zip(*points, strict=True), linestyle="", clip_on=False, zorder=4, **look)

    def _label(self, axes: Axes, machine: int, work: list[bars.Bar], begin: float) -> None:
        def point(time: float) -> float:
            return min(max((time - begin) * self.scale, 0), self.width)

        def is_sliver(bar: bars.Bar) -> bool:  # of a job that lies mostly on another band
            return point(bar.end) - point(bar.begin) < min(UPRIGHT_WIDTH, 0.49 * (bar.end - bar.begin) * self.scale)

        longest = set(self.named[machine])
        wide = [bar for bar in work if bar in longest or (bar.end - bar.begin) * self.scale >= UPRIGHT_WIDTH]
        named = [bar for bar in wide if not is_sliver(bar)]
        room = [(self.jobs[bar.job], point(bar.begin), point(bar.end)) for bar in named]
        for bar, label in zip(named, self.lettering.label_row(room, self.row * (_WORK_SHARE - self.foot)), strict=True):
            if label is not None:
                self.labelled.add(bar.job)
                time, angle = begin + label.centre / self.scale, 90 if label.turned else 0
                middle = machine - self.foot / 2
                text = axes.text(time, middle, label.text, size=label.size, rotation=angle, ha="center", va="center")
                if (bar.end - bar.begin) * self.scale < label.width:
                    text.set_bbox(_BACKING)
