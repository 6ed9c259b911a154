"""The layout and the bars of the Gantt chart. Lengths are in points."""

import math
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pmsched.formats.display import counted, printable
from pmsched.plots.gantt_labels import LARGE, SMALL, UPRIGHT_WIDTH, Lettering
from pmsched.problem import Schedule, Slot

_WIDTH, _TOP, _BOTTOM, _RIGHT, _BETWEEN_BANDS = 840, 40, 42, 18, 30
_MAX_BANDS, _MAX_ROWS, _MAX_HEIGHT = 10, 40, 4000
_WORK_SHARE, _SETUP_SHARE = 0.84, 0.42  # of a row's height
_WORK: dict[str, Any] = {"facecolor": "#bcd9ee", "edgecolor": "#4a7fa8", "linewidth": 0.5}
_SETUP: dict[str, Any] = {"facecolor": "#f7b267", "edgecolor": "#a85a00", "linewidth": 0, "hatch": "//////"}
_BACKING = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.3}  # of a name wider than its bar
_END: dict[str, Any] = {"color": "#444444", "linewidth": 0.9, "linestyle": "--"}


class Chart:
    def __init__(self, schedule: Schedule, viewer_has_fonts: bool) -> None:
        instance = schedule.instance
        self.schedule = schedule
        self.lettering = Lettering([*instance.job_names, *instance.machine_names], keep_missing=viewer_has_fonts)
        self.jobs = self.lettering.spell(instance.job_names)
        self.machines = [self.lettering.shorten(n, LARGE, 150) for n in self.lettering.spell(instance.machine_names)]
        self.slots: list[list[Slot]] = [[] for _ in self.machines]
        for slot in schedule.slots:
            self.slots[slot.machine].append(slot)
        self.left = 20 + max(self.lettering.width(name, LARGE) for name in self.machines)
        self.width = _WIDTH - self.left - _RIGHT
        self.bands = self._count_bands()
        self.span = (schedule.makespan or 1) * 1.01 / self.bands
        self.scale = self.width / self.span
        self.row = min(self._row_height(), max(12, _MAX_HEIGHT / (self.bands * len(self.machines))))
        self.labelled: set[int] = set()

    def draw(self, title: str) -> Figure:
        band_height = self.row * len(self.machines)
        height = _TOP + self.bands * (band_height + _BETWEEN_BANDS) - _BETWEEN_BANDS + _BOTTOM
        with rc_context({"font.family": self.lettering.families, "font.size": LARGE}):
            figure = Figure(figsize=(_WIDTH / 72, height / 72))
            for band in range(self.bands):
                bottom = height - _TOP - band_height - band * (band_height + _BETWEEN_BANDS)
                axes = figure.add_axes((self.left / _WIDTH, bottom / height, self.width / _WIDTH, band_height / height))
                self._draw_band(axes, band * self.span)
            unit = self.schedule.instance.unit
            axes.set_xlabel(f"Time ({printable(unit)})" if unit else "Time")
            top = 1 - _TOP / 2 / height
            figure.text(self.left / _WIDTH, top, printable(title), size=11, va="center")
            keys = [Patch(label="Work", **_WORK), Patch(label="Setup", **_SETUP), Line2D([], [], label="End", **_END)]
            figure.legend(handles=keys, loc="center right", bbox_to_anchor=(0.99, top), ncols=3, frameon=False)
            if unlabelled := len(self.jobs) - len(self.labelled):
                note = f"No room for the name of {counted(unlabelled, 'job')}"
                figure.text(1 - _RIGHT / _WIDTH, 10 / height, note, size=SMALL, ha="right", color="#555555")
        return figure

    def _count_bands(self) -> int:
        """Enough that nearly all jobs stand a label's width from their neighbours."""
        gaps = np.concatenate([np.diff([(slot.start + slot.end) / 2 for slot in slots]) for slots in self.slots])
        if not gaps.any():
            return 1
        needed = UPRIGHT_WIDTH * self.schedule.makespan / np.quantile(gaps[gaps > 0], 0.03) / self.width
        crowded = math.ceil(max(map(len, self.slots)) / 20)  # a few tiny jobs are not worth another band
        return max(1, min(math.ceil(needed), crowded, _MAX_BANDS, _MAX_ROWS // len(self.machines)))

    def _row_height(self) -> float:
        """Enough for most names that must be turned on their side."""
        slots = self.schedule.slots
        sizes = [
            (self.lettering.width(self.jobs[slot.job][:40], SMALL), slot) for slot in slots[:: len(slots) // 500 + 1]
        ]
        turned = [width for width, slot in sizes if width + 3 > (slot.end - slot.start) * self.scale]
        return min(80.0, max(40.0, (float(np.quantile(turned or [0], 0.9)) + 5) / _WORK_SHARE))

    def _draw_band(self, axes: Axes, begin: float) -> None:
        end = begin + self.span
        for machine, slots in enumerate(self.slots):
            shown = [slot for slot in slots if slot.end >= begin and slot.start < end]
            setups = [(slot.start - slot.setup, slot.setup) for slot in slots]
            if slots:
                setups.append((slots[-1].end, self.schedule.instance.final_setup[machine, slots[-1].job]))
            setups = [(start, length) for start, length in setups if length and begin - length < start < end]
            work = [(slot.start, slot.end - slot.start) for slot in shown]
            axes.broken_barh(setups, (machine - _SETUP_SHARE / 2, _SETUP_SHARE), **_SETUP)
            axes.broken_barh(work, (machine - _WORK_SHARE / 2, _WORK_SHARE), **_WORK)
            if self.row > 20:
                self._label(axes, machine, shown, begin)
        axes.axvline(self.schedule.makespan, **_END)
        axes.set(xlim=(begin, end), ylim=(len(self.machines) - 0.5, -0.5), axisbelow=True)
        axes.set_yticks(range(len(self.machines)), self.machines, parse_math=False)
        axes.tick_params(axis="y", length=0, pad=6)
        axes.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 9))
        axes.grid(axis="x", color="#e6e6e6", linewidth=0.6)
        axes.spines[["top", "right", "left"]].set_visible(False)

    def _label(self, axes: Axes, machine: int, slots: list[Slot], begin: float) -> None:
        def point(time: float) -> float:
            return min(max((time - begin) * self.scale, 0), self.width)

        def is_sliver(slot: Slot) -> bool:  # of a job that lies mostly on another band
            return point(slot.end) - point(slot.start) < min(UPRIGHT_WIDTH, 0.49 * (slot.end - slot.start) * self.scale)

        slots = [slot for slot in slots if not is_sliver(slot)]
        bars = [(self.jobs[slot.job], point(slot.start), point(slot.end)) for slot in slots]
        for slot, label in zip(slots, self.lettering.label_row(bars, self.row * _WORK_SHARE), strict=True):
            if label is not None:
                self.labelled.add(slot.job)
                time, angle = begin + label.centre / self.scale, 90 if label.turned else 0
                text = axes.text(time, machine, label.text, size=label.size, rotation=angle, ha="center", va="center")
                if (slot.end - slot.start) * self.scale < label.width:
                    text.set_bbox(_BACKING)
