"""How far each method is from the best valid bound, and how often it proves its schedule optimal."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Block, Entry, ResultTable, plain_panel
from pmsched.analysis.render.text import fixed
from pmsched.analysis.results import Results, percent_above
from pmsched.analysis.tables.marks import marked, study_table
from pmsched.formats.display import counted
from pmsched.methods.run import RELATIVE_TOLERANCE

NOTES = (
    "Excess: the makespan's mean distance (%) above the best valid bound that any run has for its instance; "
    "it is at least the distance from the optimum.",
    "Proved: the share (%) of runs that prove their own schedule optimal.",
    "At bound: the share whose schedule meets that best bound, whichever run proved it.",
)


class Optimality(NamedTuple):
    """Excesses are over the runs with a schedule; shares, in percent, are of all finished runs."""

    runs: int
    with_schedule: int
    mean_excess: float
    max_excess: float
    percent_proved: float
    percent_at_bound: float


def measure(runs: pd.DataFrame) -> Optimality:
    excess = _excess(runs)
    proved, at_bound = runs["status"] == "optimal", excess <= 100 * RELATIVE_TOLERANCE
    scheduled = int(runs["makespan"].count())
    return Optimality(len(runs), scheduled, excess.mean(), excess.max(), 100 * proved.mean(), 100 * at_bound.mean())


def overall(results: Results) -> dict[str, Optimality]:
    return {method: measure(results.runs[results.runs["method"] == method]) for method in results.methods}


def optimality(results: Results) -> ResultTable:
    measured = {(cell, method): measure(results.of(cell, method)) for cell, method in results.columns()}
    rows = [(*cell, method, *values) for (cell, method), values in measured.items()]
    data = pd.DataFrame(rows, columns=[*Cell._fields, "method", *Optimality._fields])
    blocks = [
        Block(
            method,
            ("excess", "proved"),
            {cell: _entries(results, cell, method, measured[cell, method]) for cell in results.cells},
        )
        for method in results.methods
    ]
    notes = list(NOTES)
    if undefined := int((results.runs["makespan"].notna() & _excess(results.runs).isna()).sum()):
        notes.append(f"No excess in {counted(undefined, 'run')} with a schedule, for lack of a positive bound.")
    table = study_table(results, "Distance from the best valid bound, and proofs of optimality", data, blocks, notes)
    totals = plain_panel(
        ["All cells", "Runs", "With a schedule", "Excess", "Largest", "Proved", "At bound"],
        ([method, *_totals(values)] for method, values in overall(results).items()),
    )
    return replace(table, panels=[totals, *table.panels])


def _excess(runs: pd.DataFrame) -> "pd.Series[float]":
    return percent_above(runs["makespan"], runs["best_bound"])


def _entries(results: Results, cell: Cell, method: str, values: Optimality) -> list[Entry]:
    entries = [Entry(fixed(values.mean_excess)), Entry(fixed(values.percent_proved, 0))]
    return marked(results, cell, method, int(_excess(results.of(cell, method)).count()), entries)


def _totals(values: Optimality) -> list[str]:
    excesses = [fixed(values.mean_excess, 3), fixed(values.max_excess, 3)]
    shares = [fixed(values.percent_proved, 1), fixed(values.percent_at_bound, 1)]
    return [f"{values.runs:,}", f"{values.with_schedule:,}", *excesses, *shares]
