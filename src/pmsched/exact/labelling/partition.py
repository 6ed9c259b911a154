"""The best way to share every set of jobs among the machines, found by adding one machine at a time."""

from typing import NamedTuple

import numpy as np

from pmsched.exact.labelling.values import (
    ERROR,
    NUM_VALUES,
    Criteria,
    compare_rows,
    copy_row,
    has_errors,
    maximum_error,
    sum_error,
)
from pmsched.kernels.jit import Floats, Floats2, Indices, inlined, kernel
from pmsched.kernels.plant import MAKESPAN

_MOST_WORK = 3_000_000


class BestSharing(NamedTuple):
    """By set of jobs: its best `values` on the machines so far, and the part that is `taken` by the newest of them."""

    values: Floats2
    taken: Indices


@kernel
def add_machine(
    before: Floats2, alone: Floats2, after: BestSharing, criteria: Criteria, spare: Floats, subset: int
) -> tuple[int, int]:
    """Try every split of each set between the machines `before` and one more, whose values by set are `alone`.

    It fills `after` from `subset` on, for a while, and returns the next set and the work done.
    """
    work = 0
    while subset < len(before) and work < _MOST_WORK:
        part = subset
        while True:
            if alone[part, MAKESPAN] < np.inf and before[subset ^ part, MAKESPAN] < np.inf:
                _join(alone[part], before[subset ^ part], spare)
                if compare_rows(spare, after.values[subset], criteria, -1) < 0:
                    copy_row(spare, after.values[subset])
                    after.taken[subset] = part
                work += 4
            work += 1
            if part == 0:
                break
            part = (part - 1) & subset
        subset += 1
    return subset, work


@inlined
def _join(first: Floats, second: Floats, both: Floats) -> None:
    """The makespan is the later of the two, and the other measures add up."""
    for measure in range(NUM_VALUES):
        both[measure] = first[measure] + second[measure]
    both[MAKESPAN] = max(first[MAKESPAN], second[MAKESPAN])
    if has_errors(both):
        for measure in range(NUM_VALUES):
            carried = first[ERROR + measure] + second[ERROR + measure]
            both[ERROR + measure] = carried + sum_error(first[measure], second[measure])
        both[ERROR + MAKESPAN] = maximum_error(
            first[MAKESPAN], first[ERROR + MAKESPAN], second[MAKESPAN], second[ERROR + MAKESPAN]
        )
