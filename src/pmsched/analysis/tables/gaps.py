"""Tables I and II: the gap's mean and deviation, and its confidence interval."""

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Block, Entry, ResultTable
from pmsched.analysis.render.text import fixed
from pmsched.analysis.results import Results
from pmsched.analysis.statistics import NOISE
from pmsched.analysis.tables.marks import NO_VARIANCE, marked, study_table

TITLE = "Table I. Mean and standard deviation of GAP (%)"
GAP = "GAP is the makespan's distance above equation (11), which is not a lower bound: it can be negative."


def table1(results: Results) -> ResultTable:
    rows = []
    for cell, method in results.columns():
        gaps = results.gaps(cell, method)
        rows.append((*cell, method, gaps.mean, gaps.sd, results.of(cell, method)["makespan"].count()))
    data = pd.DataFrame(rows, columns=[*Cell._fields, "method", "mean", "sd", "with_schedule"])
    baseline = baseline_of(results)
    blocks = [
        Block(method, ("mean", "sd"), {cell: mean_entries(results, cell, method, baseline) for cell in results.cells})
        for method in results.methods
    ]
    return study_table(results, TITLE, data, blocks, [GAP, bold_rule(baseline)] if len(blocks) > 1 else [GAP])


def baseline_of(results: Results) -> str:
    """The paper sets Local Branching in bold against the MILP, so every method is judged against that."""
    return results.label_of("milp") or results.methods[0]


def bold_rule(baseline: str) -> str:
    return f"Bold: lower than {baseline} in both mean and deviation, on at least as many runs."


def mean_entries(results: Results, cell: Cell, method: str, baseline: str) -> list[Entry]:
    own, base = results.gaps(cell, method), results.gaps(cell, baseline)
    bold = own.mean < base.mean - NOISE and own.sd < base.sd - NOISE and own.count >= base.count
    return marked(results, cell, method, own.count, [Entry(fixed(own.mean), bold), Entry(fixed(own.sd), bold)])


def table2(results: Results) -> ResultTable:
    rows = [(*cell, method, *interval(results, cell, method)) for cell, method in results.columns()]
    data = pd.DataFrame(rows, columns=[*Cell._fields, "method", "low", "high"])
    best = {cell: _clear_best(results, cell) for cell in results.cells}
    blocks = [
        Block(method, ("low", "high"), {cell: _limits(results, cell, method, best[cell] == method) for cell in best})
        for method in results.methods
    ]
    notes = ["Student's t intervals, equations (17) and (18)."]
    if len(blocks) > 1:
        notes.append("Bold: the interval lies below that of every other method, on at least as many runs.")
    title = f"Table II. {results.presentation.level} confidence intervals of the mean GAP (%)"
    return study_table(results, title, data, blocks, notes)


def interval(results: Results, cell: Cell, method: str) -> tuple[float, float]:
    return results.gaps(cell, method).estimate.interval(results.presentation.confidence)


def _clear_best(results: Results, cell: Cell) -> str | None:
    samples = {method: gaps for method in results.methods if (gaps := results.gaps(cell, method)).count}
    if len(samples) < 2 or not all(gaps.sd > 0 for gaps in samples.values()):
        return None
    best, *others = sorted(samples, key=lambda method: samples[method].mean)
    high = interval(results, cell, best)[1]
    clear = all(
        high < interval(results, cell, other)[0] and samples[best].count >= samples[other].count for other in others
    )
    return best if clear else None


def _limits(results: Results, cell: Cell, method: str, bold: bool) -> list[Entry]:
    gaps, (low, high) = results.gaps(cell, method), interval(results, cell, method)
    entries = [Entry(fixed(low), bold), Entry(fixed(high), bold, NO_VARIANCE if gaps.sd == 0 else "")]
    return marked(results, cell, method, gaps.count, entries)
