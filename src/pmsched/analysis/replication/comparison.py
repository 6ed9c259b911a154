"""A study's tables and Figure 1 beside the paper's."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from pmsched.analysis.cell import Cell
from pmsched.analysis.curves import gap_points
from pmsched.analysis.figures import band_note, caption
from pmsched.analysis.render import Block, Entry, ResultTable
from pmsched.analysis.render.text import fixed, span
from pmsched.analysis.replication import paper
from pmsched.analysis.replication.margins import margins
from pmsched.analysis.replication.split import optima_by_cell, split_figure, split_table
from pmsched.analysis.replication.winners import winners
from pmsched.analysis.results import Results
from pmsched.analysis.statistics import Sample, paired_p
from pmsched.analysis.tables.gaps import interval
from pmsched.analysis.tables.marks import marked, study_table
from pmsched.analysis.tables.significance import p_entry, p_notes
from pmsched.plots.canvas import looks
from pmsched.plots.gaps import plot_gaps

Numbers = tuple[float, float]
UNKNOWN = (math.nan, math.nan)


def compare(study: Results) -> tuple[dict[str, ResultTable], dict[str, Figure]]:
    results = paper.on_paper_cells(study)
    optima = optima_by_cell(results)
    tables = {
        "winners": winners(results),
        "margins": margins(results),
        "table1": _means(results),
        "table2": _intervals(results),
        "table3": _p_values(results),
        "split": split_table(results, optima),
    }
    credited = {name: replace(table, notes=[*table.notes, paper.CREDIT]) for name, table in tables.items()}
    return credited, {"figure1": _figure1(results), "split": split_figure(results, optima)}


def _counterparts(results: Results) -> Iterator[tuple[str, str | None, str | None]]:
    """A title, the paper's method and our column for it; then our other columns."""
    labels = {method: results.label_of(method) for method in paper.METHODS}
    for method, label in labels.items():
        yield method if label in (None, method) else f"{method} (ours: {label})", method, label
    yield from ((label, None, label) for label in results.methods if label not in labels.values())


def _side_by_side(
    results: Results,
    title: str,
    names: Sequence[str],
    theirs: Callable[[Cell, str], Numbers],
    ours: Callable[[Cell, str], Numbers],
    text: Callable[[float, float], str],
) -> ResultTable:
    rows, blocks = [], []
    for heading, method, label in _counterparts(results):
        entries: dict[Cell, list[Entry]] = {}
        for cell in results.cells:
            printed, own = theirs(cell, method) if method else UNKNOWN, ours(cell, label) if label else UNKNOWN
            count = results.gaps(cell, label).count if label else 0
            rows.append((*cell, method, *printed, label, *own, count))
            entries[cell] = [Entry(text(*printed))] if method else []
            entries[cell] += marked(results, cell, label, count, [Entry(text(*own))]) if label else []
        blocks.append(Block(heading, ["paper"] * bool(method) + ["ours"] * bool(label), entries))
    columns = [*Cell._fields, *(f"paper_{name}" for name in ("method", *names)), "method", *names, "count"]
    return study_table(results, title, pd.DataFrame(rows, columns=columns), blocks, [])


def _means(results: Results) -> ResultTable:
    def numbers(sample: Sample) -> Numbers:
        return sample.mean, sample.sd

    return _side_by_side(
        results,
        "Table I. Mean (and standard deviation) of GAP (%), the paper's and ours",
        ("mean", "sd"),
        lambda cell, method: numbers(paper.table1()[cell, method]),
        lambda cell, label: numbers(results.gaps(cell, label)),
        lambda mean, sd: f"{fixed(mean)} ({fixed(sd)})",
    )


def _intervals(results: Results) -> ResultTable:
    return _side_by_side(
        results,
        "Table II. 95% confidence intervals of the mean GAP (%), the paper's and ours",
        ("low", "high"),
        lambda cell, method: paper.table2()[cell, method],
        lambda cell, label: interval(results, cell, label),
        span,
    )


def _p_values(results: Results) -> ResultTable:
    first, second = map(results.label_of, paper.METHODS)
    rows, entries = [], {}
    for cell in results.cells:
        printed = paper.table3()[cell]
        differences = Sample.of(results.differences(cell, first, second) if first and second else [])
        rows.append((*cell, printed, paired_p(differences), differences.count))
        entries[cell] = [Entry(f"{printed:g}", printed <= paper.ALPHA)]
        entries[cell] += [p_entry(results, cell, first, second)] if first and second else []
    block = Block(" vs ".join(paper.METHODS), ["paper", "ours"] if first and second else ["paper"], entries)
    data = pd.DataFrame(rows, columns=[*Cell._fields, "paper_p_value", "p_value", "pairs"])
    title = "Table III. p-values of the MILP against Local Branching, the paper's and our paired t-test's"
    return study_table(results, title, data, [block], p_notes(results, [block]))


def _figure1(results: Results) -> Figure:
    ours = gap_points(results)
    series, rows = {}, []
    counterparts = list(_counterparts(results))
    palette = looks([str(index) for index, _ in enumerate(counterparts)], results.presentation.plot_style)
    for (_, method, label), look in zip(counterparts, palette.values(), strict=True):
        if method:
            series[name := f"{method} (paper)"] = {**look, "linestyle": "--", "marker": "x", "linewidth": 1}
            for cell in results.cells:
                rows.append((*cell, name, paper.table1()[cell, method].mean, *paper.table2()[cell, method], False))
        if label:
            series[f"{label} (ours)"] = dict(look)
    points = pd.concat([ours.assign(series=ours["series"] + " (ours)"), pd.DataFrame(rows, columns=ours.columns)])
    return plot_gaps(points, series, caption(results, "Mean GAP beside the paper's", band_note(results), paper.CREDIT))
