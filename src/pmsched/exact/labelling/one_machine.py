"""One machine's best order for every set of jobs, by Held and Karp's dynamic programme.

A state is a set of jobs and the last of them. A label is one order that reaches a state, with its measures so far. A
label is dropped if another of its state is done no later and is no worse in the ranking. Whatever follows cannot
reverse that: starting earlier makes no job later, and further setups and changes depend only on the last job.
"""

from typing import Any, NamedTuple

import numpy as np

from pmsched.exact.labelling.values import (
    ERROR,
    Criteria,
    compare_measure,
    compare_rows,
    copy_row,
    has_errors,
    maximum_error,
    product_error,
    sum_error,
)
from pmsched.kernels.jit import Floats, Floats2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import CHANGES, FIRST, LATE_JOBS, MAKESPAN, SETUP, TARDINESS, Plant, is_change, spell_of

WORKED = MAKESPAN  # until the machine is done, a label has its working time in the makespan's place
FULL = -1
_BITS_PER_JOB = 4  # an order is packed into one number, the last job lowest; so there are at most 16 jobs
_JOB_MASK = (1 << _BITS_PER_JOB) - 1
_WORK_PER_LABEL, _MOST_WORK = 15, 2_000_000


class LabelStore(NamedTuple):
    """The labels of state s = set x jobs + last job are those from ``first[s]`` up to ``first[s + 1]``.

    Label 0 is the machine before its first job.
    """

    values: Floats2
    order: Ints
    first: Ints


class BestBySet(NamedTuple):
    """By set of jobs, the machine's best order and its values: infinity if it has none within the criteria."""

    values: Floats2
    order: Ints


def unpacked(order: int, length: int) -> list[int]:
    """The jobs of a packed order, from first to last."""
    return [order >> _BITS_PER_JOB * place & _JOB_MASK for place in reversed(range(length))]


@kernel
def label_sets(
    plant: Plant, kind: int, criteria: Criteria, labels: LabelStore, best: BestBySet, subset: int
) -> tuple[int, int]:
    """Label the sets from `subset` on, for a while. Return the next set, and the work done or `FULL` for more room."""
    jobs, machine, work = plant.num_jobs, plant.kinds[kind], 0
    while subset < 1 << jobs and work < _MOST_WORK:
        released = 0.0  # a job of no length may end at its release, in a pause, which the working time does not show
        for last in range(jobs):
            if subset >> last & 1:
                released = max(released, plant.jobs[kind, last].release)
        for last in range(jobs):
            state, job, others = subset * jobs + last, plant.jobs[kind, last], subset ^ (1 << last)
            begin = stop = labels.first[state]
            if subset >> last & 1 and job.processing < np.inf:
                low, high = (labels.first[others * jobs], labels.first[(others + 1) * jobs]) if others else (0, 1)
                if stop + high - low >= len(labels.order):
                    return subset, FULL
                spell = machine.first_spell
                for origin in range(low, high):
                    before = labels.order[origin] & _JOB_MASK if others else FIRST
                    setup = job.initial_setup
                    if others:
                        setup = plant.setup[machine.matrix, plant.jobs[kind, before].row, job.row]
                    if setup == np.inf:
                        continue
                    old, new = labels.values[origin], labels.values[stop]
                    new[WORKED] = max(old[WORKED] + setup, job.release_worked) + job.processing
                    spell = spell_of(plant.spell_end, new[WORKED], spell)
                    end = max(new[WORKED] + plant.paused[spell], released)
                    late = end > job.late_after
                    new[TARDINESS] = old[TARDINESS] + (job.weight * (end - job.due) if late else 0.0)
                    new[LATE_JOBS] = old[LATE_JOBS] + (job.weight if late else 0.0)
                    new[SETUP] = old[SETUP] + setup
                    new[CHANGES] = old[CHANGES] + is_change(job, before)
                    if _is_within(new, end, criteria.ceiling):
                        if has_errors(new):
                            _carry_errors(old, new, job, setup, plant.paused[spell], released)
                        labels.order[stop] = labels.order[origin] << _BITS_PER_JOB | last
                        stop = _add_to_state(labels, begin, stop, criteria)
                work += (high - low) * (_WORK_PER_LABEL + stop - begin)
                for label in range(begin, stop if job.final_setup < np.inf else begin):
                    done = labels.values[stop]  # the first unused row
                    spell = spell_of(plant.spell_end, labels.values[label, WORKED] + job.final_setup, spell)
                    _finish(labels.values[label], done, job.final_setup, plant.paused[spell], released)
                    if (
                        _is_within(done, done[MAKESPAN], criteria.ceiling)
                        and compare_measure(done, criteria.deadline, MAKESPAN, criteria) <= 0
                        and compare_rows(done, best.values[subset], criteria, -1) < 0
                    ):
                        copy_row(done, best.values[subset])
                        best.order[subset] = labels.order[label]
            labels.first[state + 1] = stop
        subset, work = subset + 1, work + 2 * jobs
    return subset, work


@inlined
def _is_within(values: Floats, end: float, ceiling: Floats) -> bool:
    lateness_fits = values[TARDINESS] <= ceiling[TARDINESS] and values[LATE_JOBS] <= ceiling[LATE_JOBS]
    sums_fit = lateness_fits and values[SETUP] <= ceiling[SETUP] and values[CHANGES] <= ceiling[CHANGES]
    return bool(sums_fit and end <= ceiling[MAKESPAN])


@inner
def _carry_errors(old: Floats, new: Floats, job: Any, setup: float, paused: float, released: float) -> None:
    """Repeat the steps that led from the label `old` to `new`, and note in `new` what each has lost to rounding."""
    ready = old[WORKED] + setup
    error = maximum_error(ready, old[ERROR + WORKED] + sum_error(old[WORKED], setup), job.release_worked, 0.0)
    error += sum_error(max(ready, job.release_worked), job.processing)
    new[ERROR + WORKED] = error
    new[ERROR + SETUP] = old[ERROR + SETUP] + sum_error(old[SETUP], setup)
    new[ERROR + TARDINESS], new[ERROR + LATE_JOBS] = old[ERROR + TARDINESS], old[ERROR + LATE_JOBS]
    end = max(new[WORKED] + paused, released)
    if end > job.late_after:
        error = maximum_error(new[WORKED] + paused, error + sum_error(new[WORKED], paused), released, 0.0)
        lateness, error = end - job.due, error + sum_error(end, -job.due)
        error = job.weight * error + product_error(job.weight, lateness)
        new[ERROR + TARDINESS] += error + sum_error(old[TARDINESS], job.weight * lateness)
        new[ERROR + LATE_JOBS] += sum_error(old[LATE_JOBS], job.weight)


@inlined
def _finish(label: Floats, done: Floats, final_setup: float, paused: float, released: float) -> None:
    """Put into `done` the measures of a machine that stops after this label."""
    copy_row(label, done)
    worked = label[WORKED] + final_setup
    done[MAKESPAN] = max(worked + paused, released)
    done[SETUP] += final_setup
    if has_errors(done):
        error = label[ERROR + WORKED] + sum_error(label[WORKED], final_setup) + sum_error(worked, paused)
        done[ERROR + MAKESPAN] = maximum_error(worked + paused, error, released, 0.0)
        done[ERROR + SETUP] += sum_error(label[SETUP], final_setup)


@inlined
def _add_to_state(labels: LabelStore, begin: int, stop: int, criteria: Criteria) -> int:
    """Add the label at `stop` to those from `begin`, and drop the ones that lose. Return where the labels now stop."""
    new, kept = labels.values[stop], begin
    for label in range(begin, stop):
        if _makes_needless(labels.values[label], new, criteria):
            return stop
    for label in range(begin, stop + 1):
        if label == stop or not _makes_needless(new, labels.values[label], criteria):
            copy_row(labels.values[label], labels.values[kept])
            labels.order[kept], kept = labels.order[label], kept + 1
    return kept


@inlined
def _makes_needless(ours: Floats, theirs: Floats, criteria: Criteria) -> bool:
    return compare_measure(ours, theirs, WORKED, criteria) <= 0 and compare_rows(ours, theirs, criteria, WORKED) <= 0
