"""How a table shows that a cell rests on too little, and the notes that explain it."""

from collections.abc import Iterable, Sequence

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.conditions import budget
from pmsched.analysis.render import Block, Entry, ResultTable, grid
from pmsched.analysis.render.text import UNDEFINED
from pmsched.analysis.results import Results
from pmsched.formats.display import counted

NO_SCHEDULE = "–"
PENDING = "…"
NO_VARIANCE = "†"

_MEANINGS = {
    NO_SCHEDULE: "no run found a schedule.",
    PENDING: "no run has finished.",
    UNDEFINED: "too few values to compute it.",
}


def marked(results: Results, cell: Cell, method: str, count: int, entries: Sequence[Entry]) -> list[Entry]:
    """The entries of a figure that rests on `count` of a method's runs in a cell."""
    runs = results.of(cell, method)
    if runs.empty:
        return [Entry(PENDING)] * len(entries)
    if runs["makespan"].isna().all():
        entries = [Entry(NO_SCHEDULE)] * len(entries)
    first, *rest = entries
    return [first._replace(mark=f"{count}/{len(runs)}") if count < results.cells[cell] else first, *rest]


def legend(entries: Iterable[Entry]) -> list[str]:
    """A sentence for each mark that is used."""
    entries = list(entries)
    texts = {word.strip("()") for entry in entries for word in entry.text.split()}
    notes = [f"“{symbol}”: {meaning}" for symbol, meaning in _MEANINGS.items() if symbol in texts]
    if any("/" in entry.mark for entry in entries):
        notes.insert(0, "k/n: the cell rests on k of its n finished runs, and so on other instances than a full cell.")
    if any(entry.mark == NO_VARIANCE for entry in entries):
        notes.append(f"{NO_VARIANCE}: the values do not vary, so the t distribution does not apply.")
    return notes


def coverage(results: Results) -> str:
    """How many instances a cell has, and how many runs give no gap."""
    fewest, most = min(results.cells.values()), max(results.cells.values())
    text = f"{'' if fewest == most else f'{fewest:,} to '}{counted(most, 'instance')} per cell."
    runs = results.runs
    if missing := int(runs["makespan"].isna().sum()):
        text += f" No schedule in {missing:,} of {counted(len(runs), 'run')}."
    if undefined := int((runs["makespan"].notna() & runs["gap"].isna()).sum()):
        text += f" No GAP in {counted(undefined, 'run')} with a schedule, since equation (11) gives 0."
    return text


def study_table(
    results: Results, title: str, data: pd.DataFrame, blocks: Sequence[Block], notes: Sequence[str]
) -> ResultTable:
    """A table in the paper's layout, with the notes that all have."""
    explained = legend(entry for block in blocks for entries in block.entries.values() for entry in entries)
    counts = " ".join([coverage(results), *explained])
    return ResultTable(
        title, data, grid(blocks), [*filter(None, [" ".join(notes), counts, budget(results)])], results.warning
    )
