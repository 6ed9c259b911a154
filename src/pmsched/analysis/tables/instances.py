"""The tables with a row per instance: its repeats, and its deviation from the best known value."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Entry, Panel, ResultTable, listing, plain_panel
from pmsched.analysis.render.text import fixed, short
from pmsched.analysis.statistics.records import Statistics, Summary
from pmsched.analysis.tables.marks import PENDING, empty_table, marked, marked_cell, method_blocks, study_table
from pmsched.formats.display import counted

KEYS = (*Cell._fields, "instance", "method", "runs", "with_schedule")
DEVIATIONS = {"best_deviation": "best %", "mean_deviation": "mean %"}  # each column, and its heading


def repeats(statistics: Statistics) -> ResultTable:
    outline, scoring = statistics.outline, statistics.outline.scoring
    title = f"Repeats. The best, mean and standard deviation of each instance's {scoring.value_name}"
    data = statistics.frame("instances")[[*KEYS, "best", "mean", "sd", "worst"]]
    if outline.repeats == 1:
        return empty_table(statistics, title, data, "The study has no repeats: each method ran once on an instance.")
    totals = plain_panel(
        ["All instances", "With a schedule", "Best", "Mean", "Worst", "sd"],
        (
            [method, _scheduled(own), *map(fixed, (own.mean_best, own.mean, own.mean_worst, own.mean_spread))]
            for method, own in statistics.overall.items()
        ),
    )
    least = data.groupby("instance")["best"].min()

    def entries(row: Any) -> list[Entry]:
        is_best = len(outline.methods) > 1 and math.isclose(row.best, least[row.instance])
        return [Entry(short(row.best), is_best), Entry(fixed(row.mean)), Entry(fixed(row.sd))]

    notes = [
        f"First panel: the mean over the instances of their best, mean, worst and sd of {scoring.score_with_unit}."
    ]
    if len(outline.methods) > 1:
        notes.append("Bold: no method found a better value.")
    below = _by_instance(statistics, data, ("best", "mean", "sd"), entries)
    return study_table(statistics, title, data, [], notes, above=[totals], below=below)


def best_known(statistics: Statistics) -> ResultTable:
    outline, instances = statistics.outline, statistics.frame("instances")
    title = f"Best known values. The relative deviation (%) of the {outline.scoring.value_name} from them"
    columns = [*KEYS, "best_known", "best", "mean", "best_deviation", "mean_deviation", "standing"]
    data = instances.loc[instances["best_known"].notna(), columns]
    if data.empty:
        return empty_table(statistics, title, data, "No finished run is on an instance with a best known value.")
    shown = DEVIATIONS if outline.repeats > 1 else {"mean_deviation": "%"}

    def deviations(record: Any) -> list[Entry]:
        return [Entry(fixed(getattr(record, column))) for column in shown]

    def cell_entries(cell: Cell, method: str) -> list[Entry]:
        own = statistics.of(cell, method)
        return marked_cell(statistics, cell, method, own.with_schedule, deviations(own))

    def instance_entries(row: Any) -> list[Entry]:
        found = Entry(short(row.best), row.standing == "better")
        return [found, *(deviations(row) if row.best_known > 0 else [Entry("")] * len(shown))]

    def totals(own: Summary) -> list[str]:
        counts = (own.better, own.equal, own.worse)
        return [*(fixed(getattr(own, column), 3) for column in shown), *(f"{count:,}" for count in counts)]

    headings = ["Best repeat", "Mean"] if outline.repeats > 1 else ["Mean"]
    above = plain_panel(
        ["All instances", "With a schedule", *headings, "Better", "Equal", "Worse"],
        ([method, _scheduled(own), *totals(own)] for method, own in statistics.overall.items()),
    )
    known = data.drop_duplicates("instance").set_index("instance")["best_known"]
    below = _by_instance(statistics, data, ("found", *shown.values()), instance_entries, known)
    blocks = method_blocks(statistics, list(shown.values()), cell_entries) if len(outline.cells) > 1 else []
    notes = _best_known_notes(statistics, known)
    return study_table(statistics, title, data, blocks, notes, above=[above], below=below)


def _scheduled(own: Summary) -> str:
    return f"{own.with_schedule:,} of {own.runs:,}"


def _best_known_notes(statistics: Statistics, known: "pd.Series[float]") -> list[str]:
    notes = [
        "A deviation is 100 (value - best known) / best known. Better, equal and worse count instances; one without a "
        "schedule is worse, and has no deviation. Bold: better than the best known."
    ]
    if statistics.outline.repeats > 1:
        notes.append("The counts and the value found are those of the best repeat.")
    if zeros := int((known == 0).sum()):
        notes.append(f"Counted, but in no mean, since the best known value is 0: {counted(zeros, 'instance')}.")
    if unknown := statistics.frame("instances")["instance"].nunique() - len(known):
        notes.append(f"Left out, for lack of a best known value: {counted(unknown, 'instance')}.")
    return notes


def _by_instance(
    statistics: Statistics,
    data: pd.DataFrame,
    measures: Sequence[str],
    entries: Callable[[Any], list[Entry]],
    known: "pd.Series[float] | None" = None,
) -> list[Panel]:
    """`entries` takes a row of `data`. The `known` values, if any, stand beside the instances' names."""
    names = list(dict.fromkeys(data["instance"]))
    pending = [Entry(PENDING)] * len(measures)
    columns = {method: dict.fromkeys(names, pending) for method in statistics.outline.methods}
    row: Any
    for row in data.itertuples():
        counts = {"used": row.with_schedule, "scheduled": row.with_schedule, "finished": row.runs}
        columns[row.method][row.instance] = marked(entries(row), **counts, planned=statistics.outline.repeats)
    labels = {"Instance": names} | ({} if known is None else {"Known": [short(known[name]) for name in names]})
    return listing(labels, measures, {method: list(column.values()) for method, column in columns.items()})
