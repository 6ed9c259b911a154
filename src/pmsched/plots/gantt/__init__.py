"""A checked schedule as a Gantt chart.

`bars` and `colours` say what is drawn: `picture` draws it for paper with Matplotlib, `page` for a browser with Bokeh.
"""

import io
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pmsched.formats.atomic import write_bytes, write_text
from pmsched.formats.display import counted, rounded, with_unit
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.explanation import schedule_of
from pmsched.problem import InputError, Result, Schedule, Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".html")


def draw_gantt(
    solved: Result | Schedule, path: str | os.PathLike[str] | None = None, *, comparison: Comparison | None = None
) -> "Figure | Any":
    """Draw a schedule, and save it if `path` is given. With a `comparison`, new and moved jobs are marked.

    Returns Matplotlib's figure. For an HTML page in place of a PNG, SVG or PDF, it returns None.
    """
    suffix = Path(path or "").suffix.lower()
    if path is not None and suffix not in SUFFIXES:
        raise InputError(f"{path}: The name of a chart must end in {', '.join(SUFFIXES)}.")
    schedule = schedule_of(solved)
    optimal = isinstance(solved, Result) and solved.status is Status.OPTIMAL
    title = _title(schedule, solved.objective.first if isinstance(solved, Result) and optimal else None)
    if path is None or suffix != ".html":
        return _draw_picture(schedule, comparison, title, None if path is None else Path(path))

    from pmsched.plots.gantt.page import render_page

    write_text(Path(path), render_page(schedule, title, comparison))
    return None


def _draw_picture(schedule: Schedule, comparison: Comparison | None, title: str, path: Path | None) -> "Figure":
    import matplotlib.style

    from pmsched.plots.gantt.picture import Chart

    settings = {"text.parse_math": False, "svg.fonttype": "none", "pdf.fonttype": 42, "hatch.linewidth": 0.5}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # reported once
        is_svg = path is not None and path.suffix.lower() == ".svg"
        figure = Chart(schedule, comparison, viewer_has_fonts=is_svg).draw(title)
        if path is not None:
            content = io.BytesIO()  # on a full disk, Matplotlib's PDF writer hides the cause behind an error of its own
            figure.savefig(content, format=path.suffix[1:].lower(), dpi=min(150, 20_000 / figure.get_figheight()))
            write_bytes(path, content.getvalue())
    return figure


def _title(schedule: Schedule, optimal_in: str | None) -> str:
    def amount(time: float) -> str:
        return with_unit(rounded(time, 5), schedule.instance.unit)

    parts = {
        "makespan": f"makespan {amount(schedule.makespan)}",
        "setup": f"total setup {amount(schedule.total_setup)}",
    }
    if schedule.instance.has_due_dates:
        late = sum(time > 0 for time in schedule.lateness)
        weighted = (schedule.instance.weight != 1).any()
        parts = {
            "late-jobs": f"{late:,} late"
            + (f" of weight {rounded(schedule.late_jobs, 5)}" if schedule.late_jobs != late else ""),
            "tardiness": f"{'weighted ' if weighted else ''}tardiness {amount(schedule.tardiness)}",
            **parts,
        }
    if "changes" in schedule.measures:
        parts["changes"] = f"{schedule.measures['changes']:,.0f} moved"
    texts = (text + " (optimal)" * (measure == optimal_in) for measure, text in parts.items())
    return f"{counted(schedule.instance.num_jobs, 'job')}: {', '.join(texts)}"
