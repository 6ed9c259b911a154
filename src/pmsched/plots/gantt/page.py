"""The interactive Gantt chart as one HTML file."""

from importlib import resources

import jinja2

from pmsched.formats.display import printable, wall_clock
from pmsched.formats.schedules.comparison import Comparison
from pmsched.plots.gantt.interactive import ROWS_IN_VIEW, bokeh_script, chart_axes, chart_data
from pmsched.problem import Schedule

_TALLEST_ROW = 110


def render_page(schedule: Schedule, title: str, comparison: Comparison | None = None) -> str:
    def text(name: str) -> str:
        return (resources.files(__package__) / name).read_text(encoding="utf-8")

    instance, environment = schedule.instance, jinja2.Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}  # unsorted: Bokeh defines before it refers
    return environment.from_string(text("page.html.j2")).render(
        title=printable(title),
        start=instance.plan_start and wall_clock(instance.plan_start, year=True),
        has_hidden_rows=instance.num_machines > ROWS_IN_VIEW,
        height=_TALLEST_ROW * instance.num_machines + 90,
        library=bokeh_script(),
        axes=chart_axes(schedule),
        data=chart_data(schedule, comparison),
        script=text("static/chart.js"),
        style=text("static/chart.css"),
    )
