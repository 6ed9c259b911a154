"""The interactive chart as data: Bokeh's axes and tools, and the bars and details that `chart.js` puts on them."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
from bokeh import models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources

from pmsched.formats.display import printable, rounded, wall_clock, with_unit
from pmsched.formats.schedules.columns import family_names, late_marks
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.explanation import explain
from pmsched.plots.gantt import bars, colours
from pmsched.problem import Instance, Schedule
from pmsched.problem.dates import UNIT_SECONDS

_WORK, _SETUP, _LATE_STRIP, _BAND = 0.36, 0.18, 0.1, 0.08  # of a row's height, from its middle
ROWS_IN_VIEW = 25
_LONGEST_NAME = 30
_DATE_FORMATS: dict[str, Any] = {
    **dict.fromkeys(("seconds", "minsec"), "%H:%M:%S"),
    **dict.fromkeys(("minutes", "hourmin", "hours"), "%a %d %b %H:%M"),
    "days": "%a %d %b",
    "months": "%b %Y",
}


def chart_data(schedule: Schedule, comparison: Comparison | None = None) -> dict[str, Any]:
    """What `chart.js` draws on the axes, for JSON. `extent` is the first and the last moment."""
    rows = bars.machine_bars(schedule)
    return {
        "layers": _layers(schedule, rows),
        "extent": _on_axis(schedule.instance, [0, schedule.makespan or 1]).tolist(),
        "marks": bars.change_marks(schedule, comparison),
        "details": _details(schedule, comparison),
        "legend": _legend(schedule, rows, comparison),
    }


def bokeh_script() -> str:
    return "\n".join(Resources("inline", components=["bokeh"], log_level="warn").js_raw)


def _legend(schedule: Schedule, rows: list[bars.MachineBars], comparison: Comparison | None) -> list[list[Any]]:
    """The keys to the marks, and those to the families: each a name, and a colour with its band, or none for a mark."""
    marks = set(bars.change_marks(schedule, comparison).values())
    keys = (
        ("Setup", bars.SETUP_EDGE, True),
        ("Late", bars.LATE, any(schedule.lateness)),
        *((mark, None, mark in marks) for mark in (bars.MOVED, bars.NEW)),
        ("No shift", bars.OFF_SHIFT, "shifts" in schedule.instance.constraints),
        ("Downtime", bars.DOWNTIME, any(row.downtime for row in rows)),
    )
    return [
        [(name, colour, None) for name, colour, is_shown in keys if is_shown],
        [(printable(name), *look) for name, look in colours.family_looks(schedule.instance).items()],
    ]


def _on_axis(instance: Instance, times: Any) -> Any:
    """With a plan start, in the milliseconds of a browser's dates. Bokeh shows them as UTC, so with no zone."""
    if instance.plan_start is None:
        return np.asarray(times, dtype=float)
    origin = (instance.plan_start - datetime(1970, 1, 1)).total_seconds()
    return 1000 * (origin + np.asarray(times, dtype=float) * UNIT_SECONDS[instance.unit or ""])


def chart_axes(schedule: Schedule) -> Any:
    """Bokeh's document. It serves any schedule with the same machines, unit and plan start."""
    instance, span, rows = schedule.instance, schedule.makespan or 1, schedule.instance.num_machines
    first, last, *bounds = _on_axis(instance, [0, 1.01 * span, -0.2 * span, 1.2 * span]).tolist()
    zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
    tools = [models.PanTool(), zoom, models.BoxZoomTool(), models.ResetTool(), models.SaveTool()]
    plot: Any = figure(
        tools=tools,
        active_scroll=zoom,
        toolbar_location="above",
        sizing_mode="stretch_both",
        x_axis_type="datetime" if instance.plan_start else "linear",
        x_range=models.Range1d(start=first, end=last, bounds=tuple(bounds)),
        y_range=models.Range1d(start=min(rows, ROWS_IN_VIEW) - 0.5, end=-0.5, bounds=(-0.5, rows - 0.5)),
    )
    _style_axes(plot, instance)
    plot.vspan(x=[])  # Bokeh warns of a plot that has nothing to draw
    return json_item(plot)


def _layers(schedule: Schedule, rows: list[bars.MachineBars]) -> dict[str, dict[str, Any]]:
    """The kinds of bar, from the back. `top` and `bottom` are shares of a row's height, from its middle."""

    def layer(spans: Sequence[Sequence[tuple[Any, ...]]], top: float, bottom: float, **look: Any) -> dict[str, Any]:
        machine = [at for at, row in enumerate(spans) for _ in row]
        edges = _on_axis(schedule.instance, np.reshape([span[-2:] for row in spans for span in row], (-1, 2)))
        left, right = edges.T.tolist()
        return {"machine": machine, "left": left, "right": right, "top": top, "bottom": bottom, **look}

    jobs, looks = [bar.job for row in rows for bar in row.work], colours.job_looks(schedule.instance)
    fills, bands = zip(*looks, strict=True)
    banded = [[bar for bar in row.work if bands[bar.job]] for row in rows]
    late = [[bar for bar in row.work if schedule.lateness[bar.job]] for row in rows]
    return {
        "pauses": layer([row.pauses for row in rows], -0.5, 0.5, colour=bars.OFF_SHIFT),
        "downtime": layer([row.downtime for row in rows], -0.5, 0.5, colour=bars.DOWNTIME),
        "setups": layer([row.setups for row in rows], -_SETUP, _SETUP, colour=bars.SETUP_EDGE),
        "work": layer([row.work for row in rows], -_WORK, _WORK, job=jobs, colours=fills, edge=bars.EDGE),
        "bands": layer(banded, _WORK - _BAND, _WORK, job=[job for job in jobs if bands[job]], colours=bands),
        "late": layer(late, -_WORK - _LATE_STRIP, -_WORK, colour=bars.LATE),
    }


def _style_axes(plot: Any, instance: Instance) -> None:
    names = [printable(name) for name in instance.machine_names]
    half = _LONGEST_NAME // 2
    names = [name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[-half:]}" for name in names]
    plot.yaxis.ticker = models.FixedTicker(ticks=list(range(len(names))))
    # Not as the ticks' own labels, in which Bokeh would take $$ for a formula.
    plot.yaxis.formatter = models.CustomJSTickFormatter(args={"names": names}, code="return names[tick]")
    plot.yaxis.major_tick_line_color = plot.yaxis.axis_line_color = plot.ygrid.grid_line_color = None
    plot.axis.major_label_text_font_size = "12px"
    plot.xaxis.ticker.desired_num_ticks = 10
    plot.xaxis.major_label_policy = models.NoOverlap(min_distance=12)
    plot.toolbar.logo = None
    if instance.plan_start:
        plot.xaxis.formatter = models.DatetimeTickFormatter(**_DATE_FORMATS, boundary_scaling=False)
    else:
        plot.xaxis.formatter.use_scientific = False
        plot.xaxis.axis_label = models.PlainText(text=f"Time ({printable(instance.unit)})" if instance.unit else "Time")


def _details(schedule: Schedule, comparison: Comparison | None) -> dict[str, list[str]]:
    """By heading, each job's text; an empty one is not shown."""
    instance, slots, marks = schedule.instance, sorted(schedule.slots), late_marks(schedule)

    def length(time: float) -> str:
        return with_unit(rounded(time, 6), instance.unit)

    def moment(time: float, is_end: bool = False) -> str:
        return wall_clock(instance.to_datetime(time), is_end=is_end, year=True) if instance.plan_start else length(time)

    orders = explain(schedule).values()
    details = {
        "Job": list(instance.job_names),
        "Family": family_names(instance) or [],
        "Machine": [instance.machine_names[slot.machine] for slot in slots],
        "Setup": [length(slot.setup) for slot in slots],
        "Release": [moment(time) if time else "" for time in instance.release.tolist()],
        "Start": [moment(slot.start) for slot in slots],
        "End": [moment(slot.end, is_end=True) for slot in slots],
        "Due": [moment(time, is_end=True) if time < math.inf else "" for time in instance.due.tolist()],
        "Lateness": [f"{length(t)}, {marks[job]}" if t else "" for job, t in enumerate(schedule.lateness)],
        "Reason": [order.reason or "" for order in orders],
        "Slack": ["" if o.slack is None or o.lateness else length(o.slack) + ", tight" * o.tight for o in orders],
        "Change": _changes(instance, comparison) if comparison else [],
    }
    return {heading: list(map(printable, texts)) for heading, texts in details.items() if any(texts)}


def _changes(instance: Instance, comparison: Comparison) -> list[str]:
    texts = dict.fromkeys(comparison.new, "New")
    for name, ((line, after), _) in comparison.moved.items():
        texts[name] = f"Moved: it was {'first' if after is None else f'after {after}'} on {line}"
    return [texts.get(name, "") for name in instance.job_names]
