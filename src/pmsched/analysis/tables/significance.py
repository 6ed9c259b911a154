"""Table III: whether two methods' gaps differ."""

from dataclasses import replace
from itertools import combinations

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Block, Entry, ResultTable
from pmsched.analysis.render.text import p_text
from pmsched.analysis.results import Results
from pmsched.analysis.statistics import NOISE, Sample, holm, paired_p, unpaired_p, wilcoxon_p
from pmsched.analysis.tables.marks import PENDING, study_table

TIE = "tie"
CONSTANT = "const."
COLUMNS = (*Cell._fields, "method_a", "method_b", "p_value", "pairs", "p_unpaired", "p_wilcoxon")


def table3(results: Results) -> ResultTable:
    pairs = list(combinations(results.methods, 2))
    data = pd.DataFrame([_tests(results, cell, *pair) for cell in results.cells for pair in pairs], columns=COLUMNS)
    data["p_holm"] = holm(data["p_value"])
    blocks = [
        Block(" vs ".join(pair), ("",), {cell: [p_entry(results, cell, *pair)] for cell in results.cells})
        for pair in pairs
    ]
    title = "Table III. Paired t-tests of GAP: two-sided p-values"
    table = study_table(results, title, data, blocks, p_notes(results, blocks))
    if not pairs:
        return replace(
            table, findings=["The study has one method, so there is nothing to test."], notes=table.notes[1:]
        )
    return table


def _tests(results: Results, cell: Cell, first: str, second: str) -> tuple[object, ...]:
    differences = results.differences(cell, first, second)
    unpaired = unpaired_p(results.gaps(cell, first), results.gaps(cell, second))
    return *cell, first, second, paired_p(Sample.of(differences)), len(differences), unpaired, wilcoxon_p(differences)


def p_entry(results: Results, cell: Cell, first: str, second: str) -> Entry:
    if results.of(cell, first).empty or results.of(cell, second).empty:
        return Entry(PENDING)
    differences = Sample.of(results.differences(cell, first, second))
    mark = str(differences.count) if differences.count < results.cells[cell] else ""
    if differences.sd == 0:
        return Entry(TIE if abs(differences.mean) <= NOISE else CONSTANT, mark=mark)
    p = paired_p(differences)
    return Entry(p_text(p), p <= results.presentation.alpha, mark)


def p_notes(results: Results, blocks: list[Block]) -> list[str]:
    shown = [entry for block in blocks for entries in block.entries.values() for entry in entries]
    notes = [f"Bold: p is at most {results.presentation.alpha:g}, with no adjustment for the number of tests."]
    if any(entry.mark for entry in shown):
        notes.append("A test uses complete pairs; their number is shown where it is less than the cell's instances.")
    if any(entry.text == TIE for entry in shown):
        notes.append(f"“{TIE}”: the gaps are equal in every pair.")
    if any(entry.text == CONSTANT for entry in shown):
        notes.append(f"“{CONSTANT}”: every pair differs by the same amount, so the test does not apply.")
    return notes
