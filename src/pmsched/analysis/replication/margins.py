"""By how much the MILP and Local Branching differ at each size, here and in the paper.

A cell of a small study has too few pairs to show a difference, so a size's groups are taken together.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import ResultTable, plain_panel
from pmsched.analysis.render.text import fixed, span
from pmsched.analysis.replication import paper
from pmsched.analysis.results import Results
from pmsched.analysis.statistics import NOISE, Sample
from pmsched.analysis.tables.marks import study_table

TITLE = "The MILP's GAP less Local Branching's, in points, by size"
COLUMNS = ("machines", "jobs", "paper_margin", "margin", "low", "high", "pairs", "milp_wins", "local_branching_wins")
HEADINGS = ("Machines", "Jobs", "Paper", "Ours", "95% interval", "Pairs", "MILP wins", "LB wins")
NOTES = (
    "Below 0, the MILP is better. Ours is the mean over the complete pairs of all groups, with Student's t interval.",
    "The paper's is the mean over the same cells, weighted as ours are.",
)


def margins(results: Results) -> ResultTable:
    milp, branching = map(results.label_of, paper.METHODS)
    if not (milp and branching):
        lack = "No margin can be given: that needs runs of both milp and local-branching."
        return ResultTable(TITLE, pd.DataFrame(columns=COLUMNS), [], [], results.warning, [lack])
    sizes = groupby(sorted(results.cells), key=lambda cell: cell[:2])
    rows = [(*size, *_margin(results, list(cells), milp, branching)) for size, cells in sizes]
    texts = [
        [str(machines), str(jobs), fixed(theirs), fixed(ours), span(low, high), *map(str, counts)]
        for machines, jobs, theirs, ours, low, high, *counts in rows
    ]
    table = study_table(results, TITLE, pd.DataFrame(rows, columns=COLUMNS), [], NOTES)
    return replace(table, panels=[plain_panel(HEADINGS, texts, stubs=2)])


def _margin(results: Results, cells: Sequence[Cell], milp: str, branching: str) -> tuple[float, ...]:
    by_cell = [results.differences(cell, milp, branching) for cell in cells]
    means = paper.table1()
    printed = [means[cell, paper.MILP].mean - means[cell, paper.LOCAL_BRANCHING].mean for cell in cells]
    theirs = Sample.of(np.repeat(printed, [len(pairs) for pairs in by_cell]))
    differences = np.concatenate(by_cell)
    ours = Sample.of(differences)
    wins = int((differences < -NOISE).sum()), int((differences > NOISE).sum())
    return theirs.mean, ours.mean, *ours.estimate.interval(paper.CONFIDENCE), ours.count, *wins
