"""The summary that ends a study: Table I with a row per cell, so that it fits a terminal."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from pmsched.analysis.render import Entry
from pmsched.analysis.render.text import fixed
from pmsched.analysis.statistics.records import Statistics
from pmsched.analysis.tables.marks import legend
from pmsched.analysis.tables.means import baseline_of, bold_rule, mean_entries, table1_title
from pmsched.formats.display import printable

MAX_NAME = 18  # characters on a line; a longer name is folded
SPACING = 2  # between columns


def show(statistics: Statistics, file: TextIO) -> None:
    console = Console(file=file, highlight=False)
    outline, conditions, baseline = statistics.outline, statistics.conditions, baseline_of(statistics)
    entries = {
        method: [mean_entries(statistics, baseline, cell, method) for cell in outline.cells]
        for method in outline.methods
    }
    _say(console, f"{outline.name}: {table1_title(statistics)}", "bold")
    if outline.warning:
        _say(console, outline.warning, "bold red")
    for table in _tables(statistics, entries, console.width):
        console.line()
        console.print(table)
    console.line()
    explained = legend(entry for column in entries.values() for pair in column for entry in pair)
    _say(console, " ".join([conditions.coverage, *explained]))
    excess = "distance" if outline.scoring.is_makespan else "share of the value"
    _say(console, f"Excess: mean {excess} above the best valid bound. Proved: runs proved optimal.")
    if console.is_terminal and len(entries) > 1:
        _say(console, bold_rule(baseline))
    _say(console, conditions.budget)
    for warning in conditions.warnings:
        _say(console, f"Warning: {warning}", "yellow")


def _say(console: Console, text: str, style: str = "") -> None:
    console.print(Text(printable(text), style))


def _tables(statistics: Statistics, entries: Mapping[str, Sequence[Sequence[Entry]]], width: int) -> list[Table]:
    """As many methods side by side as fit. A column is a heading, a row per cell, and two of totals."""
    cells = statistics.outline.cells
    sizes = ["m × n", *(f"{cell.machines} × {cell.jobs}" for cell in cells), "Excess %", "Proved %"]
    groups = ["Group", *(printable(cell.group) for cell in cells), "", ""]
    parts: list[list[list[Text]]] = []
    for method, totals in statistics.overall.items():
        footer = [[Entry(fixed(value))] for value in (totals.mean_excess, totals.percent_proved)]
        column = [Text(printable(method)), *_aligned([*entries[method], *footer])]
        if not parts or sum(_width(other) + SPACING for other in [*parts[-1], column]) > width + SPACING:
            parts.append([[*map(Text, sizes)], [*map(Text, groups)]])
        parts[-1].append(column)
    return [_table(columns) for columns in parts]


def _aligned(rows: Sequence[Sequence[Entry]]) -> list[Text]:
    """Each row is a mean and perhaps a deviation; the means' decimal points line up."""
    width = max(len(row[0].text) for row in rows)
    texts = []
    for mean, *rest in rows:
        spread = "".join(f" ± {sd.text}" for sd in rest if sd.text != mean.text or sd.text[-1].isdigit())
        texts.append(Text(str(mean._replace(text=f"{mean.text:>{width}}{spread}")), "bold" if mean.bold else ""))
    return texts


def _width(column: Sequence[Text]) -> int:
    heading, *body = (text.cell_len for text in column)
    return max(min(heading, MAX_NAME), min(max(body), 2 * MAX_NAME))


def _table(columns: Sequence[Sequence[Text]]) -> Table:
    headings = [Column(column[0], overflow="fold", max_width=_width(column)) for column in columns]
    table = Table(*headings, box=box.HORIZONTALS, show_edge=False, padding=(0, SPACING - 1, 0, 0), pad_edge=False)
    rows = list(zip(*(column[1:] for column in columns), strict=True))
    for index, row in enumerate(rows):
        table.add_row(*row, end_section=index == len(rows) - 3)
    return table
