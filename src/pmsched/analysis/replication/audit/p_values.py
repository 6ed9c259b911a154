"""Can the paper's Table III come from paired t-tests on the samples of its Table I?

The deviation of paired differences lies between |s1 - s2| and s1 + s2, whatever the correlation. Every printed value
is allowed half a unit of its last digit.
"""

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Block, Entry, ResultTable, grid
from pmsched.analysis.render.text import fixed, listed
from pmsched.analysis.replication import paper
from pmsched.analysis.statistics.inference import Sample, paired_p, unpaired_p

HALF_UNIT = 0.005  # of Table I's means and deviations
COLUMNS = (*Cell._fields, "p_value", "paired_min", "paired_max", "unpaired_min", "unpaired_max", "paired", "unpaired")
NOTES = (
    "Bold: no paired test gives this value from Table I's means and deviations, at any correlation. u: the value "
    "agrees with an unpaired Student test. Both allow for the rounding of every printed number.",
    "The values are those of Schimidt, Scarpin, Loch and da Silva. Only the printed tables were at hand, so a "
    "misprint in either table would show here in the same way.",
)

Range = tuple[float, float]


def check_p_values() -> ResultTable:
    rows, entries = [], {}
    for cell, p in paper.table3().items():
        first, second = (paper.table1()[cell, method] for method in paper.METHODS)
        ranges = paired_range(first, second), unpaired_range(first, second)
        paired, unpaired = (_overlap(_printed_range(p), possible) for possible in ranges)
        rows.append((*cell, p, *ranges[0], *ranges[1], paired, unpaired))
        entries[cell] = [Entry(f"{p:g}", not paired, "u" * unpaired)]
    data = pd.DataFrame(rows, columns=COLUMNS)
    panels = grid([Block("", ("",), entries)])
    return ResultTable("The paper's Table III against its Table I", data, panels, NOTES, findings=_findings(data))


def _distances(first: Sample, second: Sample) -> Range:
    distance = abs(first.mean - second.mean)
    return max(0.0, distance - 2 * HALF_UNIT), distance + 2 * HALF_UNIT


def paired_range(first: Sample, second: Sample) -> Range:
    nearest, farthest = _distances(first, second)
    least_sd, most_sd = abs(first.sd - second.sd) - 2 * HALF_UNIT, first.sd + second.sd + 2 * HALF_UNIT
    smallest = paired_p(Sample(first.count, farthest, least_sd)) if least_sd > 0 else 0.0
    return smallest, paired_p(Sample(first.count, nearest, most_sd))


def unpaired_range(first: Sample, second: Sample) -> Range:
    def p(distance: float, shift: float) -> float:
        return unpaired_p(Sample(first.count, distance, first.sd + shift), Sample(second.count, 0, second.sd + shift))

    nearest, farthest = _distances(first, second)
    return p(farthest, -HALF_UNIT), p(nearest, HALF_UNIT)


def _printed_range(p: float) -> Range:
    """The paper prints four decimals or three significant digits; the wider reading is taken."""
    half = 0.00005 if round(p, 4) == p else 0.005 * 10.0 ** int(f"{p:e}".partition("e")[2])
    return p - half, p + half


def _overlap(first: Range, second: Range) -> bool:
    return first[0] <= second[1] and second[0] <= first[1]


def _findings(data: pd.DataFrame) -> list[str]:
    impossible = data[~data["paired"]]
    unpaired = (
        f"{part['unpaired'].sum()} of the {len(part)} on {machines} machines"
        for machines, part in data.groupby("machines")
    )
    significant = impossible["p_value"] <= paper.ALPHA
    stands = (impossible["paired_max"] <= paper.ALPHA).where(significant, impossible["paired_min"] > paper.ALPHA)
    return [
        f"{len(impossible)} of the {len(data)} p-values cannot come from a paired test on Table I's samples: "
        f"{_names(impossible)}. An unpaired Student test gives {listed(unpaired)}.",
        f"In {stands.sum()} of those {len(impossible)} cells, any paired test would reach the paper's verdict at "
        f"{paper.ALPHA} all the same. It need not in {_names(impossible[~stands])}. " + _table2_finding(),
    ]


def _names(rows: pd.DataFrame) -> str:
    return listed(Cell(*key) for key in rows[list(Cell._fields)].to_numpy().tolist())


def _table2_finding() -> str:
    same = [
        fixed(ours) == fixed(theirs)
        for key, limits in paper.table2().items()
        for ours, theirs in zip(paper.table1()[key].estimate.interval(paper.CONFIDENCE), limits, strict=True)
    ]
    return f"Of Table II's {len(same)} limits, {sum(same)} follow from Table I to the last digit."
