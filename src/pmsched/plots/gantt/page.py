"""The Gantt chart as one HTML file: Bokeh draws, zooms and pans; `page.js` names, describes and finds the jobs."""

import math
from datetime import datetime
from importlib import resources
from typing import Any

import jinja2
import numpy as np
from bokeh import models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources

from pmsched.formats.display import printable, rounded, wall_clock, with_unit
from pmsched.formats.schedules.columns import family_names, late_marks
from pmsched.plots.gantt import bars
from pmsched.problem import Instance, Schedule
from pmsched.problem.dates import UNIT_SECONDS

_WORK, _SETUP, _LATE_STRIP = 0.36, 0.18, 0.1  # of a row's height, from its middle
_TALLEST_ROW, _ROWS_IN_VIEW = 80, 40
_LONGEST_NAME = 30
_DATE_FORMATS: dict[str, Any] = {
    **dict.fromkeys(("seconds", "minsec"), "%H:%M:%S"),
    **dict.fromkeys(("minutes", "hourmin", "hours"), "%a %d %b %H:%M"),
    "days": "%a %d %b",
    "months": "%b %Y",
}


def render_page(schedule: Schedule, title: str) -> str:
    instance, rows = schedule.instance, bars.machine_bars(schedule)
    files = resources.files(__package__)
    template = jinja2.Environment(autoescape=True).from_string((files / "page.html.j2").read_text(encoding="utf-8"))
    return template.render(
        title=printable(title),
        start=instance.plan_start and wall_clock(instance.plan_start, year=True),
        families={printable(name): colour for name, colour in bars.family_colours(instance).items()},
        look=bars,
        has_late=any(schedule.lateness),
        has_shifts="shifts" in instance.constraints,
        has_downtime=any(row.downtime for row in rows),
        height=_TALLEST_ROW * len(rows) + 90,
        libraries=Resources("inline", components=["bokeh"], log_level="warn").js_raw,
        chart=json_item(_chart(schedule, rows)),
        jobs=_details(schedule),
        script=(files / "page.js").read_text(encoding="utf-8"),
    )


def _on_axis(instance: Instance, times: Any) -> Any:
    """With a plan start, in the milliseconds of a browser's dates. Bokeh shows them as UTC, so with no zone."""
    if instance.plan_start is None:
        return np.asarray(times, dtype=float)
    origin = (instance.plan_start - datetime(1970, 1, 1)).total_seconds()
    return 1000 * (origin + np.asarray(times, dtype=float) * UNIT_SECONDS[instance.unit or ""])


def _chart(schedule: Schedule, rows: list[bars.MachineBars]) -> Any:
    instance, span = schedule.instance, schedule.makespan or 1
    first, last, left, right = _on_axis(instance, [0, 1.01 * span, -0.2 * span, 1.2 * span]).tolist()
    zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
    tools = [models.PanTool(), zoom, models.BoxZoomTool(), models.ResetTool(), models.SaveTool()]
    plot: Any = figure(
        name="plot",
        tools=tools,
        active_scroll=zoom,
        toolbar_location="above",
        sizing_mode="stretch_both",
        x_axis_type="datetime" if instance.plan_start else "linear",
        x_range=models.Range1d(start=first, end=last, bounds=(left, right)),
        y_range=models.Range1d(start=min(len(rows), _ROWS_IN_VIEW) - 0.5, end=-0.5, bounds=(-0.5, len(rows) - 0.5)),
        lod_threshold=None,
    )
    _style_axes(plot, instance)

    def draw(name: str, spans: list[list[Any]], top: float, bottom: float, **look: Any) -> Any:
        machine = np.repeat(np.arange(len(spans)), list(map(len, spans)))
        edges = _on_axis(instance, np.reshape([bar[-2:] for row in spans for bar in row], (-1, 2)))
        data = {"left": edges[:, 0], "right": edges[:, 1], "top": machine + top, "bottom": machine + bottom}
        source = models.ColumnDataSource(data, name=name)
        plot.quad(**{key: key for key in data}, source=source, **{"line_color": None, **look})
        return source

    draw("pauses", [row.pauses for row in rows], -0.5, 0.5, fill_color=bars.OFF_SHIFT)
    draw("downtime", [row.downtime for row in rows], -0.5, 0.5, fill_color=bars.DOWNTIME)
    draw("setups", [row.setups for row in rows], -_SETUP, _SETUP, fill_color=bars.SETUP_EDGE)
    jobs, colours = [bar.job for row in rows for bar in row.work], bars.job_colours(instance)
    work = draw("work", [row.work for row in rows], -_WORK, _WORK, fill_color="colour")
    work.data.update(job=jobs, colour=[colours[job] for job in jobs])
    late = [[bar for bar in row.work if schedule.lateness[bar.job]] for row in rows]
    draw("late", late, -_WORK - _LATE_STRIP, -_WORK, fill_color=bars.LATE)
    draw("outlines", [], 0, 0, fill_color=None, line_color=bars.EDGE, line_width=0.6)
    draw("found", [], 0, 0, fill_color=None, line_color="black", line_width=2.5)
    names = models.ColumnDataSource({"x": [], "y": [], "text": []}, name="names")
    plot.text(source=names, text_align="center", text_baseline="middle", text_font_size="12px", text_color="black")
    return plot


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
    plot.toolbar.logo = None
    if instance.plan_start:
        plot.xaxis.formatter = models.DatetimeTickFormatter(**_DATE_FORMATS, boundary_scaling=False)
    else:
        plot.xaxis.formatter.use_scientific = False
        plot.xaxis.axis_label = models.PlainText(text=f"Time ({printable(instance.unit)})" if instance.unit else "Time")


def _details(schedule: Schedule) -> dict[str, list[str]]:
    """By heading, each job's text; an empty one is not shown."""
    instance, slots, marks = schedule.instance, sorted(schedule.slots), late_marks(schedule)

    def length(time: float) -> str:
        return with_unit(rounded(time, 6), instance.unit)

    def moment(time: float, is_end: bool = False) -> str:
        return wall_clock(instance.to_datetime(time), is_end=is_end, year=True) if instance.plan_start else length(time)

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
    }
    return {heading: list(map(printable, texts)) for heading, texts in details.items() if any(texts)}
