"""One machine's best order for every set of jobs: Held and Karp's programme, with a Pareto front in each state.

A state is a set of jobs and the last of them. Of two ways to reach it, one is dropped if the other is done no later
and its sums are no worse in the ranking's order: every measure is regular, so no continuation can reverse that.
"""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import CHANGES, FIRST, LATE_JOBS, MAKESPAN, SETUP, TARDINESS, Plant, is_change, spell_of
from pmsched.kernels.ranked_incumbent import compare

BITS_PER_JOB = 4  # an order is packed into one number, the last job lowest; so there are at most 16 jobs
NUM_VALUES = 5
_WORKED = MAKESPAN  # until a machine is done, a label has its working time in the makespan's place
_JOB_MASK = (1 << BITS_PER_JOB) - 1
_WORK_PER_LABEL, _MOST_WORK = 15, 2_000_000
FULL = -1


class Goal(NamedTuple):
    """Minimise the measures `ranks` in turn, with none above its `ceiling`."""

    ranks: Ints
    ceiling: Floats
    rounding: float


class Labels(NamedTuple):
    """The labels of state s = set x jobs + last job are those from ``first[s]`` up to ``first[s + 1]``."""

    values: Floats2
    order: Ints
    first: Ints


class BestBySet(NamedTuple):
    """Infinity stands for a set that the machine cannot run within the ceilings."""

    values: Floats2
    order: Ints


@inlined
def precedence(ours: Floats, theirs: Floats, goal: Goal, without: int) -> int:
    """-1, 0 or 1 if `ours` is better, equal or worse, with the measure `without` left out."""
    for rank in range(len(goal.ranks)):
        measure = goal.ranks[rank]
        verdict = compare(ours[measure], theirs[measure], goal.rounding)
        if measure != without and verdict != 0:
            return verdict
    return 0


@kernel
def label_sets(plant: Plant, kind: int, goal: Goal, labels: Labels, best: BestBySet, subset: int) -> tuple[int, int]:
    """Go on from `subset`. Return the next set to do, and the work done, or `FULL` if `labels` needs more room."""
    jobs, machine, work = plant.num_jobs, plant.kinds[kind], 0
    while subset < 1 << jobs and work < _MOST_WORK:
        latest_release = 0.0  # only a job of no length can end later than the working time shows
        for last in range(jobs):
            if subset >> last & 1:
                latest_release = max(latest_release, plant.jobs[kind, last].release)
        for last in range(jobs):
            state, job, before = subset * jobs + last, plant.jobs[kind, last], subset ^ (1 << last)
            begin = stop = labels.first[state]
            if subset >> last & 1 and job.processing < np.inf:
                # Label 0 is the machine before its first job.
                low, high = (labels.first[before * jobs], labels.first[(before + 1) * jobs]) if before else (0, 1)
                if stop + high - low >= len(labels.order):
                    return subset, FULL
                spell = machine.first_spell
                for origin in range(low, high):
                    previous = labels.order[origin] & _JOB_MASK
                    row = plant.jobs[kind, previous].row
                    setup = plant.setup[machine.matrix, row, job.row] if before else job.initial_setup
                    if setup == np.inf:
                        continue
                    old, new = labels.values[origin], labels.values[stop]
                    new[_WORKED] = max(old[_WORKED] + setup, job.release_worked) + job.processing
                    spell = spell_of(plant.spell_end, new[_WORKED], spell)
                    end = max(new[_WORKED] + plant.paused[spell], latest_release)
                    late = end > job.late_after
                    new[TARDINESS] = old[TARDINESS] + (job.weight * (end - job.due) if late else 0.0)
                    new[LATE_JOBS] = old[LATE_JOBS] + (job.weight if late else 0.0)
                    new[SETUP] = old[SETUP] + setup
                    new[CHANGES] = old[CHANGES] + is_change(job, previous if before else FIRST)
                    if _is_within(new, end, goal):
                        labels.order[stop] = labels.order[origin] << BITS_PER_JOB | last
                        stop = _add_to_front(labels, begin, stop, goal)
                work += (high - low) * (_WORK_PER_LABEL + stop - begin)
                for label in range(begin, stop):
                    values, spare = labels.values[label], labels.values[stop]
                    worked = values[_WORKED] + job.final_setup
                    if worked < np.inf:
                        _copy(values, spare)
                        spell = spell_of(plant.spell_end, worked, spell)
                        spare[MAKESPAN] = max(worked + plant.paused[spell], latest_release)
                        spare[SETUP] += job.final_setup
                        if (
                            _is_within(spare, spare[MAKESPAN], goal)
                            and precedence(spare, best.values[subset], goal, -1) < 0
                        ):
                            _copy(spare, best.values[subset])
                            best.order[subset] = labels.order[label]
            labels.first[state + 1] = stop
        subset, work = subset + 1, work + 2 * jobs
    return subset, work


@inlined
def _is_within(values: Floats, end: float, goal: Goal) -> bool:
    ceiling = goal.ceiling
    sums_fit = values[TARDINESS] <= ceiling[TARDINESS] and values[LATE_JOBS] <= ceiling[LATE_JOBS]
    sums_fit = sums_fit and values[SETUP] <= ceiling[SETUP] and values[CHANGES] <= ceiling[CHANGES]
    return bool(end <= ceiling[MAKESPAN] and sums_fit)


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for measure in range(NUM_VALUES):
        target[measure] = source[measure]


@inner
def _add_to_front(labels: Labels, begin: int, stop: int, goal: Goal) -> int:
    """Add the label at `stop` to the front before it, unless it is dominated; return the front's new end."""
    new, kept = labels.values[stop], begin
    for label in range(begin, stop):
        if labels.values[label, _WORKED] <= new[_WORKED] and precedence(labels.values[label], new, goal, _WORKED) <= 0:
            return stop
    for label in range(begin, stop + 1):
        values = labels.values[label]
        if label == stop or values[_WORKED] < new[_WORKED] or precedence(values, new, goal, _WORKED) < 0:
            _copy(values, labels.values[kept])
            labels.order[kept], kept = labels.order[label], kept + 1
    return kept
