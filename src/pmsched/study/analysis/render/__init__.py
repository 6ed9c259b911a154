"""One description of a table, and its forms as CSV, Markdown and LaTeX."""

from pmsched.study.analysis.render.csv import to_csv
from pmsched.study.analysis.render.latex import to_latex
from pmsched.study.analysis.render.markdown import to_markdown
from pmsched.study.analysis.render.table import Block, Entry, Panel, Table, grid, plain_panel

__all__ = ["Block", "Entry", "Panel", "Table", "grid", "plain_panel", "to_csv", "to_latex", "to_markdown"]
