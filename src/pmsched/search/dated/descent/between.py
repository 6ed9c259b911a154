"""The moves between two machines: a block goes over, two short blocks change places, or two tails do."""

from typing import Any

import numpy as np

from pmsched.kernels.jit import inlined, inner
from pmsched.search.dated.descent.queues import Queues, Times, exact_change, least_change, make
from pmsched.search.dated.descent.within import WORK_PER_JOB_RETIMED, WORK_PER_PRICING, WORK_PER_TANGENT, Reach
from pmsched.search.dated.moves import Move


@inner
def scan_between(times: Times, queues: Queues, reach: Reach, machine: int, other: int) -> int:
    """For one first place after another, make the best move that gains. Return the work done."""
    ours, theirs, start, level, work = queues.places[machine], queues.places[other], 1, 1, 0
    while start <= queues.size[machine] + 1:
        end, other_end = queues.size[machine] + 1, queues.size[other] + 1
        level = min(level, other_end)  # the other machine's place at the same time
        while level < other_end and theirs[level].end <= ours[start - 1].end:
            level += 1
        best, chosen = -reach.least_gain, Move(machine, start, start, other, level, level)
        for other_start in range(max(1, level - reach.window), min(other_end, level + reach.window) + 1):
            for stop in range(start, min(start + reach.longest_moved, end) + 1):
                shortest, longest = _lengths_in_return(reach, stop - start)
                for other_stop in range(other_start + shortest, min(other_start + longest, other_end) + 1):
                    move = Move(machine, start, stop, other, other_start, other_stop)
                    change, effort = _price(times, queues, reach, move, best)
                    work += effort
                    if change < best:
                        best, chosen = change, move
            if times.kind[machine] == times.kind[other]:
                move = Move(machine, start, end, other, other_start, other_end)
                change, work = _price_tails(times, queues, move, best), work + 2 * WORK_PER_TANGENT
                if change < best:
                    best, chosen = change, move
        if best < -reach.least_gain:
            work += WORK_PER_JOB_RETIMED * make(times, queues, chosen)
        start += 1
    return work


@inlined
def _lengths_in_return(reach: Reach, length: int) -> tuple[int, int]:
    """The shortest and the longest block that may change places with one of this length."""
    if length == 0:
        return 1, reach.longest_moved
    return 0, reach.longest_swapped if length <= reach.longest_swapped else 0


@inlined
def _price(times: Times, queues: Queues, reach: Reach, move: Move, to_beat: float) -> tuple[float, int]:
    """The change in tardiness, or no less than `to_beat`; and the work."""
    ours, theirs = queues.places[move.machine], queues.places[move.other_machine]
    size, other_size = queues.size[move.machine], queues.size[move.other_machine]
    change, shift, added = _replaced(
        times, times.kind[move.machine], ours, move.start, move.stop, theirs, move.other_start, move.other_stop
    )
    other_change, other_shift, other_added = _replaced(
        times, times.kind[move.other_machine], theirs, move.other_start, move.other_stop, ours, move.start, move.stop
    )
    if not (added + other_added <= reach.added_setup and shift + other_shift < np.inf):
        return np.inf, 2 * WORK_PER_TANGENT
    change += other_change
    other_rest = least_change(theirs[np.uint64(move.other_stop - 1)], theirs[np.uint64(other_size)], other_shift)
    if change + least_change(ours[np.uint64(move.stop - 1)], ours[np.uint64(size)], shift) + other_rest >= to_beat:
        return np.inf, 3 * WORK_PER_TANGENT
    change += exact_change(ours, move.stop, size + 1, shift)
    if change + other_rest >= to_beat:
        return np.inf, WORK_PER_PRICING
    return change + exact_change(theirs, move.other_stop, other_size + 1, other_shift), 2 * WORK_PER_PRICING


@inlined
def _replaced(
    times: Times, kind: int, line: Any, start: int, stop: int, source: Any, first: int, beyond: int
) -> tuple[float, float, float]:
    """With a block of `source` in place of the line's own: the blocks' change in tardiness, the rest's shift, and the
    setup added at the cuts."""
    before, last, after = line[np.uint64(start - 1)], line[np.uint64(stop - 1)], line[np.uint64(stop)]
    end, previous, change, added = before.end, before.job, before.tardiness - last.tardiness, 0.0
    for place in range(np.uint64(first), np.uint64(beyond)):
        here = source[place]
        setup = times.setup[np.uint64(kind), previous, here.job]
        end, previous, added = (
            end + setup + times.processing[np.uint64(kind), here.job],
            here.job,
            added + setup - here.setup,
        )
        change += here.weight * max(here.lateness + end - here.end, 0.0)
    into_rest = times.setup[np.uint64(kind), previous, after.job] - after.setup
    return change, end - last.end + into_rest, added + into_rest


@inlined
def _price_tails(times: Times, queues: Queues, move: Move, to_beat: float) -> float:
    ours, theirs, setup = (
        queues.places[move.machine],
        queues.places[move.other_machine],
        times.setup[times.kind[move.machine]],
    )
    before, first = ours[move.start - 1], ours[move.start]
    other_before, other_first = theirs[move.other_start - 1], theirs[move.other_start]
    shift = other_before.end - before.end + setup[other_before.job, first.job] - first.setup
    other_shift = before.end - other_before.end + setup[before.job, other_first.job] - other_first.setup
    if (
        least_change(before, ours[move.stop - 1], shift)
        + least_change(other_before, theirs[move.other_stop - 1], other_shift)
        >= to_beat
    ):
        return np.inf
    return exact_change(ours, move.start, move.stop, shift) + exact_change(
        theirs, move.other_start, move.other_stop, other_shift
    )
