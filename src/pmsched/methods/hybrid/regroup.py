"""Annealing by whole batches, for jobs that come in families.

There the promising arcs all stay inside a family, so moves that start from them never reorder the batches.
"""

import numpy as np

from pmsched.bounds.jit import Ints2, inlined, kernel
from pmsched.bounds.network import Network
from pmsched.methods.hybrid.chance import below, draw
from pmsched.methods.hybrid.splice import Stretch, try_swap, try_transpose
from pmsched.methods.hybrid.tours import Goal, Tours, beats

_WORK_PER_TRY = 60


def count_seams(tours: Tours, least_setup: Ints2) -> int:
    """A seam is a setup longer than the job's least; a batch runs from one seam to the next."""
    machine, place = tours.machine, tours.place
    setups = tours.start[machine, place] - tours.end[machine, place - 1]
    return int(np.count_nonzero((place > 1) & (setups > least_setup[machine, np.arange(len(machine))])))


@kernel
def regroup(network: Network, least_setup: Ints2, tours: Tours, goal: Goal, budget: int) -> int:
    """Move and swap batches until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        bits = draw(tours.random)
        ours = _batch_of(least_setup, tours, below(tours.random, network.num_jobs))
        if bits & 3 == 0 and ours.stop <= tours.size[ours.machine]:
            following = _batch_of(least_setup, tours, tours.node[ours.machine, ours.stop])
            ours = Stretch(ours.machine, ours.first, following.stop)
        if bits & 12 == 0:
            anchor = tours.node[ours.machine, 1 + below(tours.random, tours.size[ours.machine])]
        else:
            anchor = below(tours.random, network.num_jobs)
        theirs = _batch_of(least_setup, tours, anchor)
        work += _WORK_PER_TRY + 3 * (ours.stop - ours.first + theirs.stop - theirs.first)
        forwards = bits & 16 == 0
        seam = theirs.first if forwards else theirs.stop
        if theirs.machine == ours.machine:
            moved = _reorder(network, tours, goal, ours, seam)
        else:
            if bits & 96 == 0:
                theirs = Stretch(theirs.machine, seam, seam)
            elif bits & 64:
                theirs = _as_long_as(tours, ours, theirs.machine, seam, forwards)
            moved = try_swap(network, tours, goal, ours, theirs, False, False, network.num_jobs)
        if moved and beats(tours.load, goal.record):
            break
    return work


@inlined
def _batch_of(least_setup: Ints2, tours: Tours, job: int) -> Stretch:
    machine, first, stop = tours.machine[job] + 0, tours.place[job] + 0, tours.place[job] + 1
    while first > 1 and not _is_seam(least_setup, tours, machine, first):
        first -= 1
    while stop <= tours.size[machine] and not _is_seam(least_setup, tours, machine, stop):
        stop += 1
    return Stretch(machine, first, stop)


@inlined
def _is_seam(least_setup: Ints2, tours: Tours, machine: int, place: int) -> bool:
    setup = tours.start[machine, place] - tours.end[machine, place - 1]
    return bool(setup > least_setup[machine, tours.node[machine, place]])


@inlined
def _as_long_as(tours: Tours, model: Stretch, machine: int, seam: int, forwards: bool) -> Stretch:
    """The stretch on one side of a seam that takes about as long as `model`, even if that splits a batch."""
    span = tours.end[model.machine, model.stop - 1] - tours.start[model.machine, model.first]
    first = stop = seam
    if forwards:
        while stop <= tours.size[machine] and tours.end[machine, stop] - tours.start[machine, first] <= span:
            stop += 1
    else:
        while first > 1 and tours.end[machine, stop - 1] - tours.start[machine, first - 1] <= span:
            first -= 1
    return Stretch(machine, first, stop)


@inlined
def _reorder(network: Network, tours: Tours, goal: Goal, batch: Stretch, seam: int) -> bool:
    if batch.first <= seam <= batch.stop:
        return False
    machine, ahead = batch.machine, seam > batch.stop
    early = batch if ahead else Stretch(machine, seam, batch.first)
    late = Stretch(machine, batch.stop, seam) if ahead else batch
    return try_transpose(network, tours, goal, early, late)
