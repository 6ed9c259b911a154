"""The moves on one machine: two neighbouring blocks change places (Or-opt), or two jobs do.

A move is dropped if it adds more setup than allowed (Subramanian and Farias, 2017), then if the tangents show that it
cannot gain. Only the rest is priced job by job.
"""

from typing import Any, NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats2, inlined, inner
from pmsched.search.dated.descent.queues import Queues, Times, exact_change, least_change, make
from pmsched.search.dated.moves import Move

WORK_PER_FILTER, WORK_PER_TANGENT, WORK_PER_PRICING, WORK_PER_JOB_RETIMED = 1, 4, 40, 5


class Reach(NamedTuple):
    """Which moves a scan looks at."""

    places: int  # how far a block goes, on its own machine
    window: int  # and from its own time, on another
    longest_moved: int
    longest_swapped: int  # between machines
    added_setup: float
    least_gain: float  # above the rounding errors, or a descent might go round in circles


@inner
def scan_within(times: Times, queues: Queues, reach: Reach, machine: int, offset: int) -> int:
    """For one first place after another, make the best move that gains. Return the work done."""
    line, size, setup, work = queues.places[machine], queues.size[machine], times.setup[times.kind[machine]], 0
    for turn in range(size):
        start = 1 + (turn + offset) % size
        end = min(size + 1, start + reach.places)
        gain, middle, stop, effort = _best_rotation(line, setup, reach, start, end, size)
        swap_gain, other, swap_effort = _best_swap(line, setup, reach, start, end, size, gain)
        work += effort + swap_effort
        if swap_gain > gain:
            work += WORK_PER_JOB_RETIMED * make(
                times, queues, Move(machine, start, start + 1, machine, other, other + 1)
            )
        elif gain > reach.least_gain:
            work += WORK_PER_JOB_RETIMED * make(times, queues, Move(machine, start, middle, machine, middle, stop))
    return work


@inlined
def _best_rotation(
    line: Any, setup: Floats2, reach: Reach, start: int, end: int, size: int
) -> tuple[float, int, int, int]:
    """The block from `start` goes behind the one from `middle` to `stop`. Return the gain, those two, the work."""
    before, first, final = line[start - 1], line[start], line[size]
    best, best_middle, best_stop, work = -reach.least_gain, 0, 0, 0
    for middle in range(start + 1, end):
        last, other_first = line[np.uint64(middle - 1)], line[np.uint64(middle)]
        into_other = setup[before.job, other_first.job] - other_first.setup
        work += WORK_PER_FILTER
        if into_other - first.setup > reach.added_setup:
            continue
        forward, out_of_last = before.end - last.end + into_other, setup[last.job]
        last_stop = end if middle - start <= reach.longest_moved else min(end, middle + reach.longest_moved)
        work += WORK_PER_FILTER * (last_stop - middle)
        for stop in range(np.uint64(middle + 1), np.uint64(last_stop + 1)):
            other_last, after = line[stop - np.uint64(1)], line[stop]
            into_both = into_other + setup[other_last.job, first.job] - first.setup
            added = into_both + out_of_last[after.job] - after.setup
            if added > reach.added_setup:
                continue
            back, work = other_last.end - last.end + into_both, work + WORK_PER_TANGENT
            rest = least_change(other_last, final, added)
            ahead = least_change(last, other_last, forward)
            if least_change(before, last, back) + ahead + rest >= best:
                continue
            change, work = exact_change(line, start, middle, back), work + WORK_PER_PRICING
            if change + ahead + rest < best:
                change += exact_change(line, middle, stop, forward)
                if change + rest < best:
                    change += exact_change(line, stop, size + 1, added)
                    if change < best:
                        best, best_middle, best_stop = change, middle, np.int64(stop)  # type: ignore[assignment]
    return -best, best_middle, best_stop, work


@inlined
def _best_swap(
    line: Any, setup: Floats2, reach: Reach, start: int, end: int, size: int, to_beat: float
) -> tuple[float, int, int]:
    """Return the gain, the other job's place, and the work."""
    before, job, following, final = line[start - 1], line[start], line[start + 1], line[size]
    best, best_place, work = -to_beat, 0, WORK_PER_TANGENT * (end - start)
    for place in range(start + 2, end):
        other_before, other, after = line[np.uint64(place - 1)], line[np.uint64(place)], line[np.uint64(place + 1)]
        into_other = setup[before.job, other.job] - other.setup
        into_middle = setup[other.job, following.job] - following.setup
        into_job = setup[other_before.job, job.job] - job.setup
        added = into_other + into_middle + into_job + setup[job.job, after.job] - after.setup
        if added > reach.added_setup:
            continue
        forward = before.end - other_before.end + into_other
        between = other.end + forward - job.end + into_middle
        back = other_before.end + between - before.end + into_job
        change = _delay(job, back) + _delay(other, forward)
        rest = least_change(other, final, added)
        if change + least_change(job, other_before, between) + rest < best:
            change += exact_change(line, start + 1, place, between) + exact_change(line, place + 1, size + 1, added)
            work += WORK_PER_PRICING
            if change < best:
                best, best_place = change, place
    return -best, best_place, work


@inlined
def _delay(place: Any, shift: float) -> float:
    return place.weight * (max(place.lateness + shift, 0.0) - max(place.lateness, 0.0))  # type: ignore[no-any-return]
