"""The Gantt chart: as wide as a page, with time continued on further bands when jobs are many."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from pmsched.formats.atomic import atomic_path
from pmsched.formats.display import counted, rounded, with_unit
from pmsched.formats.schedules.writing import schedule_of
from pmsched.problem import InputError, Result, Schedule, Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")


def draw_gantt(solved: Result | Schedule, path: str | os.PathLike[str] | None = None) -> "Figure":
    """Draw a schedule, and save it if `path`, a PNG, SVG or PDF, is given."""
    import matplotlib.style

    from pmsched.plots.gantt_chart import Chart

    suffix = Path(path or "").suffix.lower()
    if path is not None and suffix not in SUFFIXES:
        raise InputError(f"{path}: The name of a chart must end in {', '.join(SUFFIXES)}.")
    schedule = schedule_of(solved)
    optimal = isinstance(solved, Result) and solved.status is Status.OPTIMAL
    settings = {"text.parse_math": False, "svg.fonttype": "none", "pdf.fonttype": 42, "hatch.linewidth": 0.5}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # reported once
        figure = Chart(schedule, viewer_has_fonts=suffix == ".svg").draw(_title(schedule, optimal))
        if path is not None:
            with atomic_path(Path(path)) as scratch:
                figure.savefig(scratch, dpi=min(150, 20_000 / figure.get_figheight()))
    return figure


def _title(schedule: Schedule, optimal: bool) -> str:
    unit = schedule.instance.unit
    return (
        f"{counted(schedule.instance.num_jobs, 'job')}: makespan {with_unit(rounded(schedule.makespan, 5), unit)}"
        f"{' (optimal)' if optimal else ''}, total setup {with_unit(rounded(schedule.total_setup, 5), unit)}"
    )
