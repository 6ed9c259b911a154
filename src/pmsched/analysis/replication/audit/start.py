"""How much does the paper's Local Branching gain on its own start, LEPST, at 100 jobs?"""

from collections.abc import Iterator

import pandas as pd

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Block, Entry, ResultTable, grid
from pmsched.analysis.render.text import fixed
from pmsched.analysis.replication import paper
from pmsched.analysis.replication.audit.schedules import DEFAULT_TIMES, AuditRow, draw, row
from pmsched.analysis.scoring import percent_above
from pmsched.analysis.statistics.inference import Sample
from pmsched.methods.lepst import lepst
from pmsched.methods.options import LepstOptions
from pmsched.problem import check

METHOD = "lepst"
JOBS = 100
COLUMNS = (*Cell._fields, "instances", "lepst_mean", "lepst_sd", "paper_mean", "gain", "gain_low", "gain_high")


def _cells() -> list[Cell]:
    return [cell for cell in paper.table3() if cell.jobs == JOBS]


def start_schedules(replications: int = 200) -> Iterator[AuditRow]:
    alpha = LepstOptions().alpha
    for cell in _cells():
        for number in range(1, replications + 1):
            instance = draw(DEFAULT_TIMES, cell, number)
            sequences = lepst(instance, alpha)
            assert sequences is not None  # nothing is forbidden in a generated instance
            yield row(DEFAULT_TIMES, cell, number, METHOD, check(instance, sequences), None)


def check_start(schedules: pd.DataFrame) -> ResultTable:
    own = schedules[schedules["method"] == METHOD]
    replications = int(own["replication"].max())
    parts = dict(iter(own.groupby(list(Cell._fields))))
    rows, means, gains = [], {}, {}
    for cell in _cells():
        start = Sample.of(percent_above(parts[cell]["makespan"], parts[cell]["paper_bound"]))
        end = paper.table1()[cell, paper.LOCAL_BRANCHING]
        gain = start.estimate - end.estimate
        low, high = gain.interval(paper.CONFIDENCE)
        rows.append((*cell, start.count, start.mean, start.sd, end.mean, gain.value, low, high))
        means[cell] = [Entry(fixed(start.mean)), Entry(fixed(end.mean))]
        gains[cell] = [Entry(f"{fixed(gain.value)} ± {fixed(high - gain.value)}", bold=low > 0 or high < 0)]
    data = pd.DataFrame(rows, columns=COLUMNS)
    panels = [*grid([Block("Mean GAP (%)", ("LEPST", "paper"), means)]), *grid([Block("Gain (points)", ("",), gains)])]
    notes = [
        f"LEPST: ours, on {replications} instances per cell. Paper: its Local Branching. Gain: their difference, with "
        "Welch's 95% interval; bold where that excludes zero.",
        "The paper leaves its processing times, the rounding of setups and LEPST's weight open. Our choices were made "
        "because they come near its values at 5 machines and 100 jobs, so that row is no independent evidence, and "
        "other choices would give other gains.",
        paper.CREDIT,
    ]
    title = f"LEPST alone against the paper's Local Branching, at {JOBS} jobs"
    return ResultTable(title, data, panels, notes, findings=[_finding(data)])


def _finding(data: pd.DataFrame) -> str:
    sentences = [
        f"On {machines} machines, LEPST alone has a mean GAP of {fixed(part['lepst_mean'].mean())}, and the paper's "
        f"Local Branching {fixed(part['paper_mean'].mean())} after an hour; by group, the gain is "
        f"{fixed(part['gain'].min())} to {fixed(part['gain'].max())} points."
        for machines, part in data.groupby("machines")
    ]
    better, worse = int((data["gain_low"] > 0).sum()), int((data["gain_high"] < 0).sum())
    return " ".join(
        [*sentences, f"Beyond sampling error, it is better in {better} of the {len(data)} cells, and worse in {worse}."]
    )
