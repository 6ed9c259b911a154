"""Solving a ranking exactly, by dynamic programming over sets of jobs.

The makespan is a maximum, so a machine that is done early may spend its spare time on the measures ranked after it.
Hence two passes: the first settles the ranks up to the makespan, and the second the rest, within that makespan.
"""

from collections.abc import Generator, Iterator

import numpy as np

from pmsched.exact.dated.labelling import BITS_PER_JOB, FULL, NUM_VALUES, BestBySet, Goal, Labels, label_sets
from pmsched.exact.dated.partition import Sharing, add_machine
from pmsched.kernels.jit import Floats
from pmsched.kernels.plant import MAKESPAN, SETUP, Reduction
from pmsched.kernels.ranked_incumbent import RankedIncumbent

_FIRST_LABELS, _MOST_LABELS = 1 << 14, 1 << 23  # of 40 bytes

Solution = tuple[list[list[int]], Floats]


class _OutOfRoom(Exception):
    pass


def prove(incumbent: RankedIncumbent) -> Iterator[int]:
    """Settle the incumbent, and yield the work done at each pause."""
    ranks, rounding = incumbent.ranks[1:], incumbent.rounding
    split = ranks.tolist().index(MAKESPAN) + 1
    ceiling = np.full(NUM_VALUES, np.inf)
    if incumbent.is_valid:
        ceiling[ranks[0]] = incumbent.values[ranks[0]] * (1 + 1e-9)
    try:
        found = yield from _optimise(incumbent.reduction, Goal(ranks[:split].copy(), ceiling, rounding))
        if found is not None and split < len(ranks):
            ceiling[ranks[:split]] = found[1][ranks[:split]] * (1 + 1e-9)
            ceiling[MAKESPAN] = found[1][MAKESPAN] * (1 + rounding)
            found = yield from _optimise(incumbent.reduction, Goal(ranks[ranks != MAKESPAN], ceiling, rounding))
    except _OutOfRoom:
        return
    if found is not None:
        incumbent.offer(found[0], np.append(found[1], 0.0))
    elif incumbent.is_valid:
        raise RuntimeError("The exact method missed a schedule that the search has found.")
    incumbent.settle()


def least_setup(reduction: Reduction) -> Generator[int, None, float]:
    """The least total setup in ticks: infinity if there is no schedule, and 0 if the labels outgrow their room."""
    try:
        found = yield from _optimise(reduction, Goal(np.array([SETUP]), np.full(NUM_VALUES, np.inf), 0.0))
    except _OutOfRoom:
        return 0.0
    return np.inf if found is None else float(found[1][SETUP])


def _optimise(reduction: Reduction, goal: Goal) -> Generator[int, None, Solution | None]:
    plant = reduction.plant
    sets = 1 << plant.num_jobs
    by_kind = []
    for kind in range(len(plant.kinds)):
        by_kind.append((yield from _best_by_set(reduction, kind, goal)))
    values, taken = by_kind[plant.kind[0]].values, [np.arange(sets, dtype=np.int32)]
    for machine in range(1, plant.num_machines):
        after = Sharing(np.full((sets, NUM_VALUES), np.inf), np.zeros(sets, dtype=np.int32))
        subset = sets - 1 if machine == plant.num_machines - 1 else 0
        while subset < sets:
            subset, work = add_machine(
                values, by_kind[plant.kind[machine]].values, after, goal, np.empty(NUM_VALUES), subset
            )
            yield work
        values = after.values
        taken.append(after.taken)
    if values[-1, MAKESPAN] == np.inf:
        return None
    sequences, left = [], sets - 1
    for machine in reversed(range(plant.num_machines)):
        own = int(taken[machine][left])
        packed, left = int(by_kind[plant.kind[machine]].order[own]), left ^ own
        sequences.append(
            [packed >> BITS_PER_JOB * back & (1 << BITS_PER_JOB) - 1 for back in range(own.bit_count())][::-1]
        )
    return sequences[::-1], values[-1]


def _best_by_set(reduction: Reduction, kind: int, goal: Goal) -> Generator[int, None, BestBySet]:
    plant, machine = reduction.plant, reduction.plant.kinds[kind]
    sets = 1 << plant.num_jobs
    best = BestBySet(np.full((sets, NUM_VALUES), np.inf), np.zeros(sets, dtype=np.int64))
    done = max(machine["free"], reduction.working_time[kind].end(machine["worked"] + machine["final_setup"]))
    if done < np.inf and done <= goal.ceiling[MAKESPAN]:
        best.values[0] = 0
        best.values[0, [MAKESPAN, SETUP]] = done, machine["final_setup"]
    first = np.ones(sets * plant.num_jobs + 1, dtype=np.int64)
    labels = Labels(np.zeros((_FIRST_LABELS, NUM_VALUES)), np.zeros(_FIRST_LABELS, dtype=np.int64), first)
    labels.values[0, MAKESPAN] = machine["worked"]
    subset = 1
    while subset < sets:
        subset, work = label_sets(plant, kind, goal, labels, best, subset)
        if work == FULL:
            if len(labels.order) >= _MOST_LABELS:
                raise _OutOfRoom
            labels = Labels(np.concatenate([labels.values] * 2), np.tile(labels.order, 2), first)
        yield max(work, len(labels.order) if work == FULL else 0)
    return best
