"""The restricted master problem, over a pool of sequences: cover each job once, with the machines that there are.

It minimises the cost of what stays uncovered. It only suggests job values and branches, and proves
nothing, so a small dense simplex will do; `benchmarks/hand_written.py` times it against HiGHS.
"""

from typing import NamedTuple

import numpy as np

from pmsched.exact.branch_and_price.graph import Graph
from pmsched.kernels.jit import Flags, Floats, Floats2, Indices, Indices2, inner, kernel

TOLERANCE = 1e-7
_PIVOT_TOLERANCE = 1e-6
_PIVOTS_PER_INVERSION = 400


class Master(NamedTuple):
    """The linear programme that covers the jobs with sequences, and the state of its simplex.

    There is a row per job, then one per kind of machine. Columns below the number of rows are unit vectors. A later
    column lists its sequence from the last job to the first, then its kind's row.
    """

    rows: Indices2
    size: Indices  # 0 for a free place in the pool
    cost: Floats  # a sequence costs nothing, unless the present node forbids it
    reduced: Floats
    is_basic: Flags
    basis: Indices
    inverse: Floats2  # transposed
    level: Floats  # of each basic column
    dual: Floats
    direction: Floats
    demand: Floats
    pivots: Indices


def new_master(uncovered_cost: Floats, machines: Floats, longest: int) -> Master:
    jobs, height = len(uncovered_cost), len(uncovered_cost) + len(machines)
    width = 8 * height + 50
    # Slightly uneven demands keep the simplex from stalling at degenerate vertices.
    unevenness = 1e-8 * (np.arange(1, height + 1) * 0.6180339887 % 1)
    master = Master(
        rows=np.zeros((width, longest + 1), dtype=np.int32),
        size=np.zeros(width, dtype=np.int32),
        cost=np.zeros(width),
        reduced=np.zeros(width),
        is_basic=np.zeros(width, dtype=np.bool_),
        basis=np.zeros(height, dtype=np.int32),
        inverse=np.zeros((height, height)),
        level=np.zeros(height),
        dual=np.zeros(height),
        direction=np.zeros(height),
        demand=np.concatenate([np.ones(jobs), machines]) + unevenness,
        pivots=np.zeros(1, dtype=np.int32),
    )
    master.rows[:height, 0], master.size[:height], master.cost[:jobs] = np.arange(height), 1, uncovered_cost
    _invert(master)
    return master


@inner
def restrict(master: Master, graph: Graph) -> None:
    """Bar the sequences that the graph forbids; a basic one costs a little more than leaving its jobs uncovered."""
    height, depot = len(master.basis), graph.allowed.shape[1] - 1
    for column in range(height, len(master.size)):
        size = master.size[column]
        if size:
            kind, after, valid, length, cost = master.rows[column, size - 1] - depot, depot, True, 0, 0.0
            for job in master.rows[column, : size - 1]:
                valid &= graph.allowed[kind, job, after]
                length += graph.length[kind, job, after]
                cost += master.cost[job]
                after = job
            valid &= graph.allowed[kind, depot, after] and length + graph.length[kind, depot, after] <= graph.capacity
            master.cost[column] = 0.0 if valid else 1.01 * cost


@inner
def objective(master: Master) -> float:
    total = 0.0
    for row in range(len(master.basis)):
        total += master.cost[master.basis[row]] * master.level[row]
    return total


@inner
def optimise(master: Master) -> int:
    """Pivot until no pooled column helps or nothing is uncovered; return the work done."""
    height, work = len(master.basis), 0
    _compute_duals(master)
    for step in range(20 * height):
        # Only the columns that helped last time are looked at, until none of them does.
        entering, effort = _choose_entering(master, 0.0 if step else np.inf)
        if entering < 0 and step:
            entering, effort = _choose_entering(master, np.inf)
        work += effort
        if entering < 0 or objective(master) < 10 * TOLERANCE:
            break
        _express(master, entering)
        leaving = _ratio_test(master)
        if leaving < 0:
            break
        _pivot(master, entering, leaving)
        for row in range(height):
            master.dual[row] += master.reduced[entering] * master.inverse[row, leaving]
        work += height * height // 3
        master.pivots[0] += 1
        if master.pivots[0] >= _PIVOTS_PER_INVERSION:
            _invert(master)
            _compute_duals(master)
    return work


@inner
def _choose_entering(master: Master, threshold: float) -> tuple[int, int]:
    """Price the columns whose reduced cost was at most `threshold`; return the best, or -1, and the work done."""
    entering, least, work = -1, -TOLERANCE, len(master.size)
    for column in range(len(master.size)):
        if master.reduced[column] > threshold:
            continue
        reduced = master.cost[column]
        if column >= len(master.basis) and (reduced > 0 or not master.size[column]):
            master.reduced[column] = np.inf
            continue
        if master.is_basic[column]:
            master.reduced[column] = TOLERANCE
            continue
        for row in master.rows[column, : master.size[column]]:
            reduced -= master.dual[np.uint32(row)]
        master.reduced[column] = reduced
        work += 8 + master.size[column] // 2
        if reduced < least:
            entering, least = column, reduced
    return entering, work


@inner
def free_column(master: Master) -> int:
    """The place in the pool that is of least use now."""
    worst = -1
    for column in range(len(master.basis), len(master.size)):
        if not master.is_basic[column] and (worst < 0 or master.reduced[column] > master.reduced[worst]):
            worst = column
    return worst


@inner
def _compute_duals(master: Master) -> None:
    for row in range(len(master.basis)):
        master.direction[row] = master.cost[master.basis[row]]
    for row in range(len(master.basis)):
        dual = 0.0
        for place in range(len(master.basis)):
            dual += master.inverse[row, place] * master.direction[place]
        master.dual[row] = dual


@inner
def _express(master: Master, column: int) -> None:
    """Write a column in terms of the basis, into `direction`."""
    direction = master.direction
    direction[:] = 0.0
    for row in master.rows[column, : master.size[column]]:
        share = master.inverse[row]
        for place in range(len(direction)):
            direction[place] += share[place]


@inner
def _ratio_test(master: Master) -> int:
    leaving, least = -1, np.inf
    for place in range(len(master.basis)):
        if master.direction[place] > _PIVOT_TOLERANCE:
            ratio = (max(master.level[place], 0.0) + 1e-11) / master.direction[place]
            if ratio < least:
                leaving, least = place, ratio
    return leaving


@inner
def _pivot(master: Master, entering: int, leaving: int) -> None:
    direction = master.direction
    for row in range(len(direction) + 1):
        vector = master.inverse[row] if row < len(direction) else master.level
        factor = vector[leaving] / direction[leaving]
        if factor != 0.0:
            for place in range(len(direction)):
                vector[place] -= factor * direction[place]
            vector[leaving] = factor
    master.is_basic[master.basis[leaving]] = False
    master.is_basic[entering], master.basis[leaving] = True, entering


@kernel
def _invert(master: Master) -> None:
    """Rebuild the inverse from the unit basis, which sheds rounding error and any dependent column."""
    height = len(master.basis)
    master.inverse[:] = 0.0
    master.pivots[0] = 0
    for row in range(height):
        master.inverse[row, row], master.basis[row], master.level[row] = 1.0, row, master.demand[row]
    for column in range(height, len(master.size)):
        if master.is_basic[column]:
            _express(master, column)
            leaving, largest = -1, _PIVOT_TOLERANCE
            for row in range(height):
                if master.basis[row] == row and not master.is_basic[row] and abs(master.direction[row]) > largest:
                    leaving, largest = row, abs(master.direction[row])
            if leaving < 0:
                master.is_basic[column] = False
            else:
                _pivot(master, column, leaving)
    for column in master.basis:
        master.is_basic[column] = True
