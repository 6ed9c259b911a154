"""The summary that ends a study: Table I with a row per cell, so that it fits a terminal."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from pmsched.study.analysis.conditions import budget, warnings
from pmsched.study.analysis.render import Entry
from pmsched.study.analysis.render.text import fixed, printable
from pmsched.study.analysis.results import Results
from pmsched.study.analysis.tables.gaps import TITLE, baseline_of, mean_entries
from pmsched.study.analysis.tables.marks import coverage, legend
from pmsched.study.analysis.tables.optimality import overall

MAX_NAME = 18  # characters on a line; a longer name is folded
PADDING = 2


def show(results: Results, file: TextIO) -> None:
    console = Console(file=file, highlight=False)
    baseline = baseline_of(results)
    entries = {
        method: [mean_entries(results, cell, method, baseline) for cell in results.cells] for method in results.methods
    }
    _say(console, f"{results.presentation.name}: {TITLE}", "bold")
    if results.warning:
        _say(console, results.warning, "bold red")
    for table in _tables(results, entries, console.width):
        console.line()
        console.print(table)
    console.line()
    explained = legend(entry for column in entries.values() for pair in column for entry in pair)
    _say(console, " ".join([coverage(results), *explained]))
    _say(console, "Excess is the mean distance above the best valid bound known.")
    _say(console, budget(results))
    for warning in warnings(results):
        _say(console, f"Warning: {warning}", "yellow")


def _say(console: Console, text: str, style: str = "") -> None:
    console.print(Text(printable(text), style))


def _tables(results: Results, entries: Mapping[str, Sequence[Sequence[Entry]]], width: int) -> list[Table]:
    """As many methods side by side as fit."""
    sizes = [Text(f"{cell.machines} × {cell.jobs}") for cell in results.cells]
    groups = [Text(printable(cell.group)) for cell in results.cells]
    stubs = [[Text("Machines × jobs"), *sizes, Text("Excess (%)"), Text("Proved optimal")], [Text("Group"), *groups]]
    stubs[1] += [Text(), Text()]
    parts: list[list[list[Text]]] = []
    for method, totals in overall(results).items():
        column = [Text(printable(method)), *_aligned(entries[method]), Text(fixed(totals.mean_excess, 3))]
        column.append(Text(f"{fixed(totals.percent_proved, 1)}{'%' if totals.runs else ''}"))
        if not parts or sum(_width(other) + PADDING for other in [*parts[-1], column]) > width:
            parts.append(list(stubs))
        parts[-1].append(column)
    return [_table(columns) for columns in parts]


def _aligned(pairs: Sequence[Sequence[Entry]]) -> list[Text]:
    sd_width = max(len(sd.text) for _, sd in pairs)
    texts = [str(mean._replace(text="")) for mean, _ in pairs]
    mark_width = max(map(len, texts))
    return [
        Text(f"{mean.text} ± {sd.text:<{sd_width}}{mark:<{mark_width}}".replace(" ", "\xa0"), "bold" * mean.bold)
        for (mean, sd), mark in zip(pairs, texts, strict=True)
    ]


def _width(column: Sequence[Text]) -> int:
    heading, *body = (text.cell_len for text in column)
    return max(min(heading, MAX_NAME), min(max(body), 2 * MAX_NAME))


def _table(columns: Sequence[Sequence[Text]]) -> Table:
    headings = [
        Column(column[0], justify="left" if index < 2 else "right", overflow="fold", max_width=_width(column))
        for index, column in enumerate(columns)
    ]
    table = Table(*headings, box=box.HORIZONTALS, show_edge=False, padding=(0, PADDING - 1, 0, 0), pad_edge=False)
    rows = list(zip(*(column[1:] for column in columns), strict=True))
    for index, row in enumerate(rows):
        table.add_row(*row, end_section=index == len(rows) - 3)
    return table
