"""Batch moves, for jobs that come in families.

There the candidate arcs all stay inside a family, so moves that start from them never reorder the batches.
"""

import numpy as np

from pmsched.kernels.jit import Ints2, inlined, kernel
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import below, draw
from pmsched.search.criterion import Criterion, beats
from pmsched.search.moves.segments import Segment, try_swap, try_transpose
from pmsched.search.tours import Tours, machine_of, place_of

_WORK_PER_TRY = 60

# One random draw makes all of a move's choices, each by bits of its own. All n bits are clear one time in 2^n.
_TWO_BATCHES_BITS = 0b11
_SAME_MACHINE_BITS = 0b1100
_BACKWARDS_BIT = 0b10000
_TAKE_BACK_BITS = 0b1100000  # if clear, the batch moves and nothing comes back
_EQUAL_WORK_BIT = 0b1000000


def count_changeovers(tours: Tours, least_setup: Ints2) -> int:
    """A changeover is a setup longer than the job's least; a batch runs from one changeover to the next."""
    machine, place = tours.machine, tours.place
    setups = tours.start[machine, place] - tours.end[machine, place - 1]
    return int(np.count_nonzero((place > 1) & (setups > least_setup[machine, np.arange(len(machine))])))


@kernel
def move_batches(network: Network, least_setup: Ints2, tours: Tours, criterion: Criterion, budget: int) -> int:
    """Move and swap batches until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        bits = draw(tours.random)
        ours = _batch_of(least_setup, tours, below(tours.random, network.num_jobs))
        if bits & _TWO_BATCHES_BITS == 0 and ours.stop <= tours.size[ours.machine]:
            following = _batch_of(least_setup, tours, tours.node[ours.machine, ours.stop])
            ours = Segment(ours.machine, ours.first, following.stop)
        if bits & _SAME_MACHINE_BITS == 0:
            anchor = tours.node[ours.machine, 1 + below(tours.random, tours.size[ours.machine])]
        else:
            anchor = below(tours.random, network.num_jobs)
        theirs = _batch_of(least_setup, tours, anchor)
        work += _WORK_PER_TRY + 3 * (ours.stop - ours.first + theirs.stop - theirs.first)
        forwards = bits & _BACKWARDS_BIT == 0
        changeover = theirs.first if forwards else theirs.stop
        if theirs.machine == ours.machine:
            moved = _reorder(network, tours, criterion, ours, changeover)
        else:
            if bits & _TAKE_BACK_BITS == 0:
                theirs = Segment(theirs.machine, changeover, changeover)
            elif bits & _EQUAL_WORK_BIT:
                theirs = _as_long_as(tours, ours, theirs.machine, changeover, forwards)
            moved = try_swap(network, tours, criterion, ours, theirs, False, False, network.num_jobs)
        if moved and beats(tours.load, criterion.record):
            break
    return work


@inlined
def _batch_of(least_setup: Ints2, tours: Tours, job: int) -> Segment:
    machine, first, stop = machine_of(tours, job), place_of(tours, job), tours.place[job] + 1
    while first > 1 and not _is_changeover(least_setup, tours, machine, first):
        first -= 1
    while stop <= tours.size[machine] and not _is_changeover(least_setup, tours, machine, stop):
        stop += 1
    return Segment(machine, first, stop)


@inlined
def _is_changeover(least_setup: Ints2, tours: Tours, machine: int, place: int) -> bool:
    setup = tours.start[machine, place] - tours.end[machine, place - 1]
    return bool(setup > least_setup[machine, tours.node[machine, place]])


@inlined
def _as_long_as(tours: Tours, model: Segment, machine: int, changeover: int, forwards: bool) -> Segment:
    """The segment on one side of a changeover that takes about as long as `model`, even if that splits a batch."""
    span = tours.end[model.machine, model.stop - 1] - tours.start[model.machine, model.first]
    first = stop = changeover
    if forwards:
        while stop <= tours.size[machine] and tours.end[machine, stop] - tours.start[machine, first] <= span:
            stop += 1
    else:
        while first > 1 and tours.end[machine, stop - 1] - tours.start[machine, first - 1] <= span:
            first -= 1
    return Segment(machine, first, stop)


@inlined
def _reorder(network: Network, tours: Tours, criterion: Criterion, batch: Segment, changeover: int) -> bool:
    if batch.first <= changeover <= batch.stop:
        return False
    machine, ahead = batch.machine, changeover > batch.stop
    early = batch if ahead else Segment(machine, changeover, batch.first)
    late = Segment(machine, batch.stop, changeover) if ahead else batch
    return try_transpose(network, tours, criterion, early, late)
