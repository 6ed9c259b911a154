"""Is equation (11) a lower bound? Count the instances that have a schedule below it."""

import random
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd

from pmsched.bounds import paper_bound
from pmsched.methods import solve
from pmsched.problem import GROUPS, Instance, Result, generate
from pmsched.study.analysis.cell import Cell
from pmsched.study.analysis.render import Block, Entry, Table, grid

JOBS = 20
MACHINES = (3, 5)
WORK_LIMIT = 1.0
DEFAULT_TIMES, LONG_TIMES = "1 to 100", "50 to 100"
OUTCOMES = BELOW, NOT_BELOW, UNDECIDED = "below", "proved_not_below", "undecided"


def check_bound(replications: int = 60) -> Table:
    cells = [Cell(machines, JOBS, group) for machines, group in product(MACHINES, GROUPS)]
    counts = {
        (times, cell): Counter(outcome(_draw(times, cell, number)) for number in range(1, replications + 1))
        for times, cell in product((DEFAULT_TIMES, LONG_TIMES), cells)
    }
    rows = [
        (*cell, times, replications, *(count[name] for name in OUTCOMES)) for (times, cell), count in counts.items()
    ]
    data = pd.DataFrame(rows, columns=[*Cell._fields, "processing_times", "instances", *OUTCOMES])
    blocks = [
        Block(f"p from {times}", ("",), {cell: [_entry(counts[times, cell])] for cell in cells})
        for times in (DEFAULT_TIMES, LONG_TIMES)
    ]
    rest = "+k: k more stayed undecided. For all others" if data[UNDECIDED].any() else "For every other instance"
    notes = [
        f"Each counted schedule passed the checker. {rest}, a valid bound proves that no schedule is below (11). "
        f"The search is the hybrid method, with a work limit of {WORK_LIMIT:g} on one thread.",
        "The paper does not state its processing times p, so both ranges are ours; the first is that of our studies.",
    ]
    title = f"Instances, of {replications}, with a schedule below equation (11)"
    return Table(title, data, grid(blocks), notes, findings=[_finding(data, replications)])


def outcome(instance: Instance) -> str:
    """Search only until a schedule falls below (11), or a valid bound reaches it."""
    reference = paper_bound(instance)
    seen = [UNDECIDED]

    def judge(result: Result) -> None:
        if result.makespan is not None and result.makespan < reference:
            seen.append(BELOW)
        elif result.lower_bound >= reference:
            seen.append(NOT_BELOW)

    judge(solve(instance, "hybrid", work_limit=WORK_LIMIT, on_progress=judge, should_stop=lambda: len(seen) > 1))
    return seen[-1]


def _draw(times: str, cell: Cell, replication: int) -> Instance:
    if times == DEFAULT_TIMES:
        return generate(jobs=cell.jobs, machines=cell.machines, group=cell.group, replication=replication)
    stream = random.Random(f"{cell} {replication}")  # Python keeps random() the same in every version
    uniform = np.array([[stream.random() for _ in range(cell.jobs)] for _ in range(cell.jobs + 1)])
    processing, group = 50 + np.floor(51 * uniform[0]), GROUPS[cell.group]
    ratios = group.low + (group.high - group.low) * uniform[1:]
    return Instance(cell.machines, processing, np.floor(ratios * np.minimum.outer(processing, processing)))


def _entry(count: Counter[str]) -> Entry:
    return Entry(str(count[BELOW]), mark=f"+{count[UNDECIDED]}" if count[UNDECIDED] else "")


def _finding(data: pd.DataFrame, replications: int) -> str:
    text = "Equation (11) charges every job an outgoing setup, but the last job of each machine pays none."
    for times, part in data.groupby("processing_times", sort=False):
        below = part[BELOW]
        text += (
            f" With processing times from {times}, {below.sum():,} of {part['instances'].sum():,} instances have a "
            "schedule below it"
        )
        text += f": {below.min()} to {below.max()} of {replications} per cell." if below.any() else "."
    if data[BELOW].any():
        text += (
            " So it is a reference value, not a lower bound. The paper's ranking of its methods does not need a bound."
        )
    return text
