"""Column generation at one node of the tree."""

import numpy as np

from pmsched.exact.branch_and_price.graph import Graph
from pmsched.exact.branch_and_price.master import TOLERANCE, Master, free_column, objective, optimise, restrict
from pmsched.exact.branch_and_price.pricing import Labels, find_best_sequences, list_arcs, read_backwards
from pmsched.kernels.jit import Floats, Floats3, Ints, inner, kernel

UNFINISHED, IMPOSSIBLE, COVERED, STALLED = range(4)
_VALUE_SCALE = 2.0**28
_LARGEST_DUAL = 1024.0
_SMOOTHING = 0.75


@kernel
def enter(master: Master, graph: Graph, labels: Labels) -> None:
    restrict(master, graph)
    list_arcs(graph, labels)


@kernel
def generate_columns(
    master: Master, graph: Graph, labels: Labels, centre: Floats, value: Ints, budget: int
) -> tuple[int, int]:
    """Add sequences to the master until the node is decided or `budget` is spent; return its state and the work.

    The proof of `IMPOSSIBLE` needs no trust in the linear programme. Give the jobs any values: a
    schedule collects each exactly once, and no machine collects more than its best sequence does.
    If those add up to less than the values do, there is no schedule.
    """
    work, pull = 0, _SMOOTHING
    while work < budget or pull == 0.0:
        work += optimise(master)
        if objective(master) < 10 * TOLERANCE:
            return COVERED, work
        needed, collected, added = 0, 0, 0
        for job in range(len(value)):
            # Duals swing from round to round; their running mean finds better columns (Wentges, 1997).
            centre[job] = pull * centre[job] + (1 - pull) * master.dual[job]
            if not abs(centre[job]) <= _LARGEST_DUAL:  # NaN too; it would overflow, and any value is valid
                centre[job] = -_LARGEST_DUAL
            value[job] = int(centre[job] * _VALUE_SCALE)
            needed += value[job]
        for kind in range(len(graph.machines)):
            work += find_best_sequences(graph, labels, kind, value)
            best = 0
            for job in range(len(value)):
                best = max(best, labels.end_value[job])
            collected += graph.machines[kind] * best
            added += _add_columns(master, graph, labels, kind)
        work += added * len(master.size)
        if collected < needed:
            return IMPOSSIBLE, work
        if not added and pull == 0.0:
            return STALLED, work
        pull = _SMOOTHING if added else 0.0
    return UNFINISHED, work


@inner
def _add_columns(master: Master, graph: Graph, labels: Labels, kind: int) -> int:
    jobs, added = len(labels.end_value), 0
    for _ in range(max(3, jobs // (3 * len(graph.machines)))):
        last = int(np.argmax(labels.end_value))
        if labels.end_value[last] <= 0:
            break
        labels.end_value[last] = 0
        column = free_column(master)
        rows = master.rows[column]
        size = read_backwards(graph, labels, kind, last, rows)
        rows[size] = jobs + kind
        reduced = 0.0
        for row in rows[: size + 1]:
            reduced -= master.dual[row]
        useful = reduced < -2 * TOLERANCE
        master.size[column] = size + 1 if useful else 0
        master.cost[column], master.reduced[column] = 0.0, reduced if useful else np.inf
        added += useful
    return added


@kernel
def measure_flow(master: Master, flow: Floats3) -> None:
    """How much of each arc, by kind of machine, the cover uses."""
    depot = flow.shape[1] - 1
    flow[:] = 0.0
    for place, column in enumerate(master.basis):
        if column >= len(master.basis) and master.cost[column] == 0.0:
            size = master.size[column]
            kind, after = master.rows[column, size - 1] - depot, depot
            for job in master.rows[column, : size - 1]:
                flow[kind, job, after] += master.level[place]
                after = job
            flow[kind, depot, after] += master.level[place]
