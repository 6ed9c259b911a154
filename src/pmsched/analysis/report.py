"""The report: one HTML page that needs no other file and no network."""

import base64
from collections.abc import Mapping
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from pmsched.analysis.conditions import budget, processors, software, warnings
from pmsched.analysis.render import ResultTable
from pmsched.analysis.results import Results
from pmsched.analysis.tables.marks import coverage

FIGURE_TITLES = {
    "figure1": "Figure 1. Mean GAP by size",
    "convergence": "Convergence. GAP over time",
    "profile": "Performance profile",
}


def report(results: Results, tables: Mapping[str, ResultTable], pictures: Mapping[str, bytes]) -> str:
    """`pictures` holds the figures as PNG."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    template = environment.from_string(files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8"))
    return template.render(
        results=results,
        summary=f"{coverage(results)} {budget(results)}",
        warnings=warnings(results),
        tables=tables,
        figures=[(name, FIGURE_TITLES[name], base64.b64encode(png).decode()) for name, png in pictures.items()],
        software=software(results.runs),
        processors=processors(results.runs),
    )
