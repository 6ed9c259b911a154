"""The one kind of move: two blocks of jobs change places, on one machine or between two.

With an empty block that is an insertion or an Or-opt move, with two single jobs a swap, and with two tails 2-opt*.
In general it is the CROSS exchange of Taillard et al. (1997).
"""

from typing import NamedTuple

from pmsched.kernels.jit import Indices2, Ints, inlined
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below, skewed_below
from pmsched.search.dated.timelines import Timelines

_PERCENT = 100


class Move(NamedTuple):
    """The places from `start` up to `stop` change with the other ones. On one machine the other block is the later."""

    machine: int
    start: int
    stop: int
    other_machine: int
    other_start: int
    other_stop: int


class MoveMix(NamedTuple):
    """How often each choice is made, in percent; `tuning.py` explains them."""

    after_candidate: int
    closed_by_candidate: int
    same_machine: int
    insertion: int
    tails: int
    single: int
    batch: int
    longest_block: int


@inlined
def draw_move(plant: Plant, lines: Timelines, candidates: Indices2, mix: MoveMix, random: Ints) -> Move:
    """Send a block that begins with a random job behind a candidate predecessor, or to about the same time."""
    job = below(random, plant.num_jobs)
    machine, start = lines.visits[job].machine, lines.visits[job].place
    if below(random, _PERCENT) < mix.after_candidate:
        before = lines.visits[candidates[job, skewed_below(random, candidates.shape[1])]]
        other, other_start = before.machine, before.place + 1
    else:
        other = machine if below(random, _PERCENT) < mix.same_machine else below(random, plant.num_machines)
        other_start = (
            start if other == machine else _place_at(lines, other, lines.visits[lines.order[machine, start - 1]].end)
        )
        other_start = _place_near(other_start, lines.size[other], random)

    choice = below(random, _PERCENT)
    if other != machine and choice < mix.tails:
        return Move(machine, start, lines.size[machine] + 1, other, other_start, lines.size[other] + 1)
    stop = _block_end(lines, machine, start, mix, random)
    other_stop = other_start
    if other_start <= lines.size[other]:
        if choice < _PERCENT - mix.insertion:
            other_stop = _block_end(lines, other, other_start, mix, random)
        if other_stop <= lines.size[other] and below(random, _PERCENT) < mix.closed_by_candidate:
            follower = lines.order[other, other_stop]
            last = lines.visits[candidates[follower, skewed_below(random, candidates.shape[1])]]
            if last.machine == machine and last.place >= start:
                stop = last.place + 1
    if other != machine:
        return Move(machine, start, stop, other, other_start, other_stop)
    if other_start < start:
        return Move(machine, other_start, min(other_stop, start), machine, start, stop)
    return Move(machine, start, min(stop, other_start), machine, other_start, other_stop)


@inlined
def changes_nothing(move: Move) -> bool:
    if move.machine != move.other_machine:
        return False
    return move.start == move.other_start or move.stop == move.other_stop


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
def _place_near(place: int, size: int, random: Ints) -> int:
    """Any place can come up, but near ones are far likelier."""
    reach = 2 + (skewed_below(random, size + 1) >> below(random, 4))
    low, high = max(1, place - reach), min(size + 1, place + reach)
    return low + below(random, high - low + 1)


@inlined
def _block_end(lines: Timelines, machine: int, start: int, mix: MoveMix, random: Ints) -> int:
    """A block is one job, the rest of its batch (a run of one family), or of a random length."""
    choice, stop, order = below(random, _PERCENT), start + 1, lines.order[machine]
    if choice < mix.batch:
        while stop <= lines.size[machine] and lines.visits[order[stop]].row == lines.visits[order[start]].row:
            stop += 1
    elif choice >= mix.batch + mix.single:
        stop = min(stop + 1 + skewed_below(random, mix.longest_block), lines.size[machine] + 1)
    return stop
