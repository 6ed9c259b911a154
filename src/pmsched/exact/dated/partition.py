"""Sharing the jobs out: the best value of every set on the machines so far, with one machine more."""

from typing import NamedTuple

import numpy as np

from pmsched.exact.dated.labelling import NUM_VALUES, Goal, precedence
from pmsched.kernels.jit import Floats, Floats2, Indices, kernel
from pmsched.kernels.plant import MAKESPAN

_MOST_WORK = 3_000_000


class Sharing(NamedTuple):
    """By set of jobs: the best `values`, and the jobs that the newest machine then takes."""

    values: Floats2
    taken: Indices


@kernel
def add_machine(
    before: Floats2, alone: Floats2, after: Sharing, goal: Goal, spare: Floats, subset: int
) -> tuple[int, int]:
    """Go on from `subset`. Return the next set to do, and the work done."""
    work = 0
    while subset < len(before) and work < _MOST_WORK:
        part = subset
        while True:
            if alone[part, MAKESPAN] < np.inf and before[subset ^ part, MAKESPAN] < np.inf:
                for measure in range(NUM_VALUES):
                    spare[measure] = alone[part, measure] + before[subset ^ part, measure]
                spare[MAKESPAN] = max(alone[part, MAKESPAN], before[subset ^ part, MAKESPAN])
                if precedence(spare, after.values[subset], goal, -1) < 0:
                    for measure in range(NUM_VALUES):
                        after.values[subset, measure] = spare[measure]
                    after.taken[subset] = part
                work += 4
            work += 1
            if part == 0:
                break
            part = (part - 1) & subset
        subset += 1
    return subset, work
