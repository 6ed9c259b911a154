"""Which jobs of a family may directly follow each other, and when.

Swapping two neighbours of one family moves no other job. So some best sequence has no two that would be better the
other way round, or as good and then in order of due date. In particular the jobs of a batch that are on time stand in
order of due date, and none of them can come twice. The rule is that of Pessoa, Uchoa, Poggi de Aragão and Rodrigues
(2010), applied within each family.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmsched.bounds.time_indexed.settings import WORK_PER_PAUSE
from pmsched.bounds.time_indexed.time_grid import TimeGrid, cost_at
from pmsched.kernels.jit import Indices2, Ints, inlined, kernel

_SPANS_PER_PAIR = 4  # only pauses in a calendar make for more


class Predecessors(NamedTuple):
    """Job j has the `spans` from ``offset[j]`` to ``offset[j + 1]``.

    A span is a job of its family, and the first and last of that job's ends at which j may follow at once.
    """

    offset: Ints
    spans: Indices2


def find_predecessors(grid: TimeGrid) -> Generator[int, None, Predecessors]:
    """List the spans of all of a grid's jobs, and yield the work done at each pause."""
    sizes, job = np.bincount(grid.jobs["family"]), 0
    offset, spans = np.zeros(len(grid.jobs) + 1, np.int64), np.empty((_SPANS_PER_PAIR * (sizes @ sizes), 3), np.int32)
    while job < len(grid.jobs):
        job, work = _list_spans(grid, offset, spans, job)
        yield work
    return Predecessors(offset, spans[: offset[-1]].copy())


@inlined
def _is_in_order(grid: TimeGrid, first: int, second: int, kept_at: int, swapped_at: int) -> bool:
    """Whether two jobs cannot be swapped, or should not be, if the first ends at a step.

    The step is given twice. Costs never fall with time. So with the two ends of a span of steps, this tells if they are
    in order at all of them (`kept_at` is the last), or may be at some (`kept_at` is the first).
    """
    one, other, clock = grid.jobs[first], grid.jobs[second], grid.clock
    kept_end, swapped_end = kept_at + other.duration, swapped_at + other.duration
    if kept_end - one.duration < other.first_end or swapped_end > one.last_end:
        return True
    if swapped_end - one.duration < other.first_end:  # the span begins where they cannot be swapped, and ends beyond
        return False
    kept = cost_at(one, clock[kept_at]) + cost_at(other, clock[kept_end])
    swapped = cost_at(other, clock[swapped_end - one.duration]) + cost_at(one, clock[swapped_end])
    return kept < swapped or (kept == swapped and first < second)


@inlined
def _add_spans(grid: TimeGrid, first: int, second: int, spans: Indices2, count: int) -> int:
    """Write one pair's spans from the row `count` on, and return the next free row."""
    one, other, full = grid.jobs[first], grid.jobs[second], count + _SPANS_PER_PAIR
    step, last = (
        max(one.first_end, other.first_end - other.duration),
        min(one.last_end, other.last_end - other.duration),
    )
    width, was_in_order = 64, False
    while step <= last:
        until = min(step + width - 1, last)
        in_order = _is_in_order(grid, first, second, until, step)
        if in_order != _is_in_order(grid, first, second, step, until):
            width //= 2
            continue
        if in_order:
            if not was_in_order and count < full:  # else the last span grows, which only allows more paths
                spans[count, 0], spans[count, 1] = first, step
                count += 1
            spans[count - 1, 2] = until
        step, width, was_in_order = until + 1, 2 * width, in_order
    return count


@kernel
def _list_spans(grid: TimeGrid, offset: Ints, spans: Indices2, second: int) -> tuple[int, int]:
    """List the spans of the jobs from `second` on, until a pause is due. Return the job reached and the work done."""
    work = 0
    while second < len(grid.jobs) and work < WORK_PER_PAUSE:
        count = offset[second]
        for first in range(len(grid.jobs)):
            if first != second and grid.jobs[first].family == grid.jobs[second].family:
                count = _add_spans(grid, first, second, spans, count)
                work += len(grid.clock)
        second += 1
        offset[second] = count
    return second, work
