"""The one kind of move: two blocks of jobs change places, on one machine or between two.

With an empty block that is an insertion or an Or-opt move, with two single jobs a swap, and with two tails 2-opt*.
In general it is the CROSS exchange of Taillard et al. (1997).
"""

from typing import Any, NamedTuple

import numpy as np

from pmsched.kernels.jit import Indices2, Ints, inlined
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below, skewed_below
from pmsched.search.dated.styles import AFTER_CANDIDATE, BATCH, EMPTY, JOINED, OTHER_MACHINE, RANDOM, TAIL
from pmsched.search.dated.timelines import Timelines

_LONGEST_BLOCK = 12


class Move(NamedTuple):
    """The places from `start` up to `stop` change with the other ones. On one machine the other block is the later."""

    machine: int
    start: int
    stop: int
    other_machine: int
    other_start: int
    other_stop: int


@inlined
def draw_move(plant: Plant, lines: Timelines, candidates: Indices2, style: Any, random: Ints) -> Move:
    """A move of a block that begins with a random job. Its `start` is `stop` if the draw came to nothing."""
    job = below(random, plant.num_jobs)
    machine, start = _position(lines, job)
    if style.destination == AFTER_CANDIDATE:
        other, other_start = _position(lines, _candidate(candidates, job, random))
        other_start += 1
    else:
        other, other_start = machine, start
        if style.destination == OTHER_MACHINE:
            other = below(random, plant.num_machines - 1)
            other += other >= machine
            other_start = _place_at(lines, other, lines.visits[lines.order[machine, start - 1]].end)
        other_start = _place_near(other_start, lines.size[other], other != machine, random)
    nothing = Move(machine, start, start, other, other_start, other_start)
    if plant.jobs[plant.kind[other], job].processing == np.inf or (other == machine and other_start == start):
        return nothing

    if style.other_block == JOINED:
        stop = _block_end(lines, machine, start, style.block, random)
        other_stop = _joined_end(lines, candidates, other, other_start, machine, stop, random)
        if other_stop == other_start:
            return nothing
    else:
        other_stop = _block_end(lines, other, other_start, style.other_block, random)
        if style.block == JOINED:
            stop = _joined_end(lines, candidates, machine, start, other, other_stop, random)
        else:
            stop = _block_end(lines, machine, start, style.block, random)
    if other != machine or stop == start:
        return Move(machine, start, stop, other, other_start, other_stop)
    if start < other_start:
        apart = stop < other_start or (stop == other_start and other_stop > stop)
        return Move(machine, start, stop, machine, other_start, other_stop) if apart else nothing
    if other_stop > start:
        return nothing
    if other_stop == other_start:  # the same as moving the jobs between behind the block
        return Move(machine, other_start, start, machine, stop, stop)
    return Move(machine, other_start, other_stop, machine, start, stop)


@inlined
def _candidate(candidates: Indices2, job: int, random: Ints) -> int:
    return candidates[job, skewed_below(random, candidates.shape[1])]  # type: ignore[no-any-return]


@inlined
def _position(lines: Timelines, job: int) -> tuple[int, int]:
    return np.int64(lines.visits[job].machine), np.int64(lines.visits[job].place)  # type: ignore[return-value]


@inlined
def _place_at(lines: Timelines, machine: int, time: float) -> int:
    """The place of the machine's first job that ends after `time`."""
    low, high = 1, lines.size[machine] + 1
    while low < high:
        middle = (low + high) >> 1
        is_over = lines.visits[lines.order[machine, middle]].end <= time
        low, high = (middle + 1 if is_over else low), (high if is_over else middle)
    return low


@inlined
def _place_near(place: int, size: int, may_stay: bool, random: Ints) -> int:
    """Any place can come up, but near ones are far likelier."""
    reach = 2 - may_stay + (skewed_below(random, size + 1) >> below(random, 4))
    low, high = max(1, place - reach), min(size + 1, place + reach)
    return low + below(random, high - low + 1)


@inlined
def _block_end(lines: Timelines, machine: int, start: int, block: int, random: Ints) -> int:
    end, order = lines.size[machine] + 1, lines.order[machine]
    if block == EMPTY or start == end:
        return start
    if block == TAIL:
        return end  # type: ignore[no-any-return]
    stop = start + 1
    if block == RANDOM:
        stop = min(stop + 1 + (skewed_below(random, _LONGEST_BLOCK) >> below(random, 2)), end)
    elif block == BATCH:
        while stop < end and lines.visits[order[stop]].row == lines.visits[order[start]].row:
            stop += 1
    return stop


@inlined
def _joined_end(
    lines: Timelines, candidates: Indices2, machine: int, start: int, target: int, place: int, random: Ints
) -> int:
    """The end of a block that is to go before the job at this `place` of the machine `target`; or else `start`."""
    if place > lines.size[target]:
        return start + below(random, lines.size[machine] + 2 - start)
    its_machine, its_place = _position(lines, _candidate(candidates, lines.order[target, place], random))
    return its_place + 1 if its_machine == machine and its_place >= start else start
