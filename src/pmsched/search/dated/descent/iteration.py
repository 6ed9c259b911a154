"""A kick, a descent, and back unless it ends about as low (Lourenço, Martin and Stützle, 2003)."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Indices2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import acceptance_threshold, below, skewed_below
from pmsched.search.dated.descent.between import scan_between
from pmsched.search.dated.descent.queues import Queues, Times, make, retime, total_tardiness
from pmsched.search.dated.descent.resplit import States, resplit
from pmsched.search.dated.descent.within import WORK_PER_JOB_RETIMED, Reach, scan_within
from pmsched.search.dated.moves import Move

_LONGEST_DESCENT = 30_000_000  # in work. It is then cut short, so that the clock and the user are heard.


class Copy(NamedTuple):
    """A schedule that is put aside. As in `Queues`, a machine's jobs begin at the place 1."""

    order: Indices2
    size: Ints
    tardiness: Floats  # one value, in an array so that a kernel can change it


class Kicks(NamedTuple):
    most: int  # before one descent
    longest_block: int
    places: int  # between the two blocks, at most
    temperature: float  # for accepting where the descent ends


def new_copy(plant: Plant) -> Copy:
    order = np.zeros((plant.num_machines, plant.num_jobs + 1), dtype=np.int32)
    return Copy(order, np.zeros(plant.num_machines, dtype=np.int64), np.full(1, np.inf))


@kernel
def iterate(
    times: Times,
    queues: Queues,
    states: States,
    reach: Reach,
    kicks: Kicks,
    current: Copy,
    best: Copy,
    random: Ints,
    most_work: int,
) -> int:
    """Go on from `current`, and return the work done. If its tardiness is infinite, it is descended as it stands."""
    work = 0
    while work < most_work:
        work += _restore(times, queues, current)
        if current.tardiness[0] < np.inf:
            for machine in range(len(queues.size)):
                queues.unscanned[machine] = False
            for _ in range(1 + below(random, kicks.most)):
                _kick(times, queues, kicks, random)
        work += _descend(times, queues, reach, random)
        if states.lead.size:
            work += _resplit_pairs(times, queues, states, reach, random)
            work += _descend(times, queues, reach, random)
        tardiness = total_tardiness(queues)
        if tardiness <= current.tardiness[0] + acceptance_threshold(random, kicks.temperature):
            _keep(queues, current, tardiness)
        if tardiness < best.tardiness[0]:
            _keep(queues, best, tardiness)
    return work


@inlined
def _resplit_pairs(times: Times, queues: Queues, states: States, reach: Reach, random: Ints) -> int:
    """Each machine with one of the later ones."""
    machines, work = len(queues.size), 0
    for machine in range(machines - 1):
        other = machine + 1 + below(random, machines - 1 - machine)
        if times.kind[machine] == times.kind[other]:
            work += resplit(times, queues, states, machine, other, reach.least_gain, random)
    return work


@inner
def _descend(times: Times, queues: Queues, reach: Reach, random: Ints) -> int:
    """Scan the changed machines until no move gains."""
    machines, work, clean = len(queues.size), 0, 0
    machine = below(random, machines)
    while clean < machines and work < _LONGEST_DESCENT:
        machine, clean = (machine + 1) % machines, clean + 1
        if queues.unscanned[machine]:
            queues.unscanned[machine], clean = False, 0
            work += scan_within(times, queues, reach, machine, below(random, queues.size[machine] + 1))
            for other in range(machines):
                if other != machine and not queues.unscanned[other]:
                    work += scan_between(times, queues, reach, machine, other)
    return work


@inner
def _kick(times: Times, queues: Queues, kicks: Kicks, random: Ints) -> None:
    """Two random blocks, near in time, change places. On one machine that is the double bridge."""
    machine, other = below(random, len(queues.size)), below(random, len(queues.size))
    end, other_end = queues.size[machine] + 1, queues.size[other] + 1
    start = 1 + below(random, end)
    stop = min(start + 1 + below(random, kicks.longest_block), end)
    if machine == other:
        other_start = min(stop + 1 + skewed_below(random, kicks.places), end)
    else:
        other_start = start * other_end // end + skewed_below(random, kicks.places) * (2 * below(random, 2) - 1)
        other_start = min(max(other_start, 1), other_end)
    other_stop = min(other_start + 1 + below(random, kicks.longest_block), other_end)
    if _may_run(times, queues, other, machine, start, stop) and _may_run(
        times, queues, machine, other, other_start, other_stop
    ):
        make(times, queues, Move(machine, start, stop, other, other_start, other_stop))


@inlined
def _may_run(times: Times, queues: Queues, target: int, machine: int, start: int, stop: int) -> bool:
    for place in range(start, stop):
        if times.processing[times.kind[target], queues.places[machine, place].job] == np.inf:
            return False
    return True


@inlined
def _restore(times: Times, queues: Queues, copy: Copy) -> int:
    for machine in range(len(copy.size)):
        queues.size[machine] = copy.size[machine]
        for place in range(1, copy.size[machine] + 1):
            queues.places[machine, place].job = copy.order[machine, place]
        retime(times, queues, machine, np.int64(1))  # type: ignore[arg-type]
    return WORK_PER_JOB_RETIMED * (len(times.due) + len(copy.size))


@inlined
def _keep(queues: Queues, copy: Copy, tardiness: float) -> None:
    copy.tardiness[0] = tardiness
    for machine in range(len(copy.size)):
        copy.size[machine] = queues.size[machine]
        for place in range(1, copy.size[machine] + 1):
            copy.order[machine, place] = queues.places[machine, place].job
