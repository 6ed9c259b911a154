"""One description of a table, and its forms as CSV, Markdown and LaTeX."""

from pmsched.analysis.render.csv import to_csv
from pmsched.analysis.render.latex import to_latex
from pmsched.analysis.render.markdown import to_markdown
from pmsched.analysis.render.table import Block, Entry, Panel, ResultTable, grid, listing, plain_panel

__all__ = [
    "Block",
    "Entry",
    "Panel",
    "ResultTable",
    "grid",
    "listing",
    "plain_panel",
    "to_csv",
    "to_latex",
    "to_markdown",
]
