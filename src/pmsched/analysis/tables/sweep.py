"""The variants of each swept method, side by side over all instances."""

import json
from typing import Any

import pandas as pd

from pmsched.analysis.render import Entry, Panel, ResultTable
from pmsched.analysis.render.table import Heading
from pmsched.analysis.render.text import fixed, p_text
from pmsched.analysis.statistics.records import Statistics
from pmsched.analysis.tables.marks import empty_table, study_table
from pmsched.formats.display import counted

TITLE = "Sweep. The variants of each method, over all instances"


def sweep(statistics: Statistics) -> ResultTable:
    outline, data = statistics.outline, statistics.frame("sweeps")
    if not outline.sweeps:
        return empty_table(statistics, TITLE, data, "The study sweeps no option.")
    parts = {name: data[data["sweep"] == name] for name in outline.sweeps}
    notes = [
        "Rank: the mean of a variant's place among the others on each instance; without a schedule it is last. Bold: "
        "the best rank. Best: the share (%) of instances on which no variant is better.",
        "p: Wilcoxon's two-sided test against the first bold variant, with Holm's adjustment within the sweep. That "
        "variant was chosen on the same instances, so confirm it on others.",
        *(_basis(name, part) for name, part in parts.items()),
    ]
    panels = [_panel(name, part, f"Mean {outline.scoring.score_with_unit}") for name, part in parts.items()]
    return study_table(statistics, TITLE, data, [], notes, above=panels)


def _basis(name: str, variants: pd.DataFrame) -> str:
    ranked, compared = variants["instances"].iloc[0], variants["compared"].iloc[0]
    means = "" if compared == ranked else f", and its means are over the {compared:,} where every variant has one"
    return f"{name} is ranked on {counted(ranked, 'instance')}{means}."


def _panel(name: str, variants: pd.DataFrame, mean_heading: str) -> Panel:
    options = [json.loads(text) for text in variants["options"]]
    best_rank = variants["mean_rank"].min()
    leader = variants["mean_rank"].fillna(0).argmin()
    rows = []
    row: Any
    for index, row in enumerate(variants.itertuples()):
        labels = [value if isinstance(value, str) else json.dumps(value) for value in options[index].values()]
        figures = [
            Entry(f"{row.with_schedule:,}"),
            Entry(fixed(row.mean, 3)),
            Entry(fixed(row.mean_rank), row.mean_rank == best_rank),
            Entry(fixed(row.percent_best, 0)),
            Entry("" if index == leader else p_text(row.p_holm)),
        ]
        rows.append([*map(Entry, labels), *figures])
    lowest = [*options[0], "With a schedule", mean_heading, "Rank", "Best", "p"]
    stubs = len(options[0])
    return Panel([[Heading(name, stubs), Heading("", len(lowest) - stubs)], [*map(Heading, lowest)]], rows, stubs)
