"""Finding the optimum of a ranking: labelling each kind of machine, and then sharing the jobs out.

The makespan is a maximum, so a machine that is done early may spend its spare time on the measures ranked after it.
Hence two passes: the first settles the ranks up to the makespan, and the second the rest, within that makespan.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmsched.exact.labelling.one_machine import FULL, WORKED, BestBySet, LabelStore, label_sets, unpacked
from pmsched.exact.labelling.partition import BestSharing, add_machine
from pmsched.exact.labelling.values import NUM_VALUES, Criteria, unreached_rows
from pmsched.kernels.jit import Floats, Ints
from pmsched.kernels.plant import MAKESPAN, SETUP, Reduction
from pmsched.problem import MEASURES

_FIRST_LABELS, _MOST_LABELS = 1 << 14, 1 << 23  # of 48 bytes; half as many if they carry their errors


class Optimum(NamedTuple):
    """The best schedule of a plant, and its row of values."""

    sequences: list[list[int]]
    values: Floats


class OutOfRoom(Exception):
    """The labels would take more memory than they may."""


def optimise(
    reduction: Reduction, ranks: Ints, tolerance: Floats, known: Floats | None = None
) -> Generator[int, None, Optimum | None]:
    """The best schedule by `ranks`, or None if there is no schedule. It yields the work done at each pause.

    Values within their `tolerance` count as equal. The values of any `known` schedule only save time.
    """
    is_exact = all(reduction.clock.is_whole(MEASURES[measure]) for measure in ranks)
    no_deadline = unreached_rows(1, NUM_VALUES if is_exact else 2 * NUM_VALUES)[0]
    split = ranks.tolist().index(MAKESPAN) + 1 if MAKESPAN in ranks else len(ranks)
    criteria = Criteria(ranks[:split].copy(), tolerance, _ceiling(reduction, known, ranks[:1]), no_deadline)
    found = yield from _one_pass(reduction, criteria)
    if found is None or split == len(ranks):
        return found
    ceiling = _ceiling(reduction, found.values, ranks[:split])
    return (yield from _one_pass(reduction, Criteria(ranks[ranks != MAKESPAN], tolerance, ceiling, found.values)))


def _ceiling(reduction: Reduction, values: Floats | None, measures: Ints) -> Floats:
    """Limits on these measures that every schedule as good as `values` keeps, however its sums are rounded."""
    ceiling = np.full(NUM_VALUES, np.inf)
    if values is not None:
        # A schedule that ties may have many more late jobs, and so a greater error, than the one that is known.
        errors = reduction.rounding_errors(values, late_weight=float(reduction.clock.weight.sum()))
        ceiling[measures] = values[measures] + errors[measures] * (values[measures] > 0)
    return ceiling


def _one_pass(reduction: Reduction, criteria: Criteria) -> Generator[int, None, Optimum | None]:
    plant, width = reduction.plant, len(criteria.deadline)
    sets = 1 << plant.num_jobs
    machines = np.argsort(plant.kind, kind="stable").tolist()  # so that one kind's values are kept at a time
    orders: dict[int, Ints] = {}
    taken = [np.arange(sets, dtype=np.int32)]
    for machine in machines:
        if (kind := plant.kind[machine]) not in orders:
            alone, orders[kind] = yield from _best_by_set(reduction, kind, criteria)
        if machine == machines[0]:
            values = alone
            continue
        after = BestSharing(unreached_rows(sets, width), np.zeros(sets, dtype=np.int32))
        subset = sets - 1 if machine == machines[-1] else 0  # in the end, only the set of all jobs matters
        while subset < sets:
            subset, work = add_machine(values, alone, after, criteria, np.empty(width), subset)
            yield work
        values = after.values
        taken.append(after.taken)
    if values[-1, MAKESPAN] == np.inf:
        return None
    sequences: list[list[int]] = [[] for _ in machines]
    left = sets - 1
    for machine, parts in zip(reversed(machines), reversed(taken), strict=True):
        own = int(parts[left])
        sequences[machine], left = unpacked(int(orders[plant.kind[machine]][own]), own.bit_count()), left ^ own
    return Optimum(sequences, values[-1].copy())


def _best_by_set(reduction: Reduction, kind: int, criteria: Criteria) -> Generator[int, None, BestBySet]:
    plant, machine, width = reduction.plant, reduction.plant.kinds[kind], len(criteria.deadline)
    sets = 1 << plant.num_jobs
    best = BestBySet(unreached_rows(sets, width), np.zeros(sets, dtype=np.int64))
    # With no free job, the machine is done after its frozen jobs and their final setup.
    done = max(machine["free"], reduction.working_time[kind].end(machine["worked"] + machine["final_setup"]))
    deadline = criteria.deadline[MAKESPAN::NUM_VALUES]  # the value, and its error if it has one
    if done < np.inf and math.fsum([done, *-deadline]) <= criteria.tolerance[MAKESPAN]:
        best.values[0] = 0
        best.values[0, [MAKESPAN, SETUP]] = done, machine["final_setup"]
    first = np.ones(sets * plant.num_jobs + 1, dtype=np.int64)
    labels = LabelStore(np.zeros((_FIRST_LABELS, width)), np.zeros(_FIRST_LABELS, dtype=np.int64), first)
    labels.values[0, WORKED] = machine["worked"]
    subset = 1
    while subset < sets:
        subset, work = label_sets(plant, kind, criteria, labels, best, subset)
        if work == FULL:
            if labels.values.size >= _MOST_LABELS * NUM_VALUES:
                raise OutOfRoom
            labels = LabelStore(np.concatenate([labels.values] * 2), np.tile(labels.order, 2), first)
            work = len(labels.order)
        yield work
    return best
