"""Annealing by exchanges of stretches. Each move starts from a promising arc, and most are priced in constant time."""

from pmsched.bounds.jit import inlined, kernel
from pmsched.bounds.network import Network
from pmsched.methods.hybrid.chance import below, draw, skewed_below
from pmsched.methods.hybrid.guide import Guide
from pmsched.methods.hybrid.splice import Stretch, try_reverse, try_rotate, try_swap, try_transpose
from pmsched.methods.hybrid.tours import Goal, Tours, beats

# On a machine of another pace a stretch must be added up job by job, so long ones are not tried.
_LONGEST_RETIMED = 12
_WORK_PER_TRY = 30
_WORK_PER_PLACE = 2


@kernel
def exchange(network: Network, guide: Guide, tours: Tours, goal: Goal, budget: int) -> int:
    """Make moves until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        work += _WORK_PER_TRY
        origin = below(tours.random, network.num_jobs + network.num_machines)
        if origin < network.num_jobs:
            machine, cut = tours.machine[origin] + 0, tours.place[origin] + 1
        else:
            machine, cut = origin - network.num_jobs, 1
        # The move will join the node before `cut` to the one at `other_cut`.
        other, other_cut = _pick_successor(network, guide, tours, machine, cut - 1)
        if other == machine:
            moved = other_cut != cut and _within(network, guide, tours, goal, machine, cut, other_cut)
        else:
            moved = _between(network, guide, tours, goal, machine, cut, other, other_cut)
        if moved:
            work += _WORK_PER_TRY + _WORK_PER_PLACE * (tours.size[machine] + tours.size[other])
            if tours.load[machine] < goal.record and beats(tours.load, goal.record):
                break
    return work


@inlined
def _pick_successor(network: Network, guide: Guide, tours: Tours, machine: int, place: int) -> tuple[int, int]:
    """The machine and place of a node that might well follow the given one; now and then, of any job."""
    if draw(tours.random) & 15 == 0:
        node = below(tours.random, network.num_jobs)
    else:
        rank = skewed_below(tours.random, guide.successors.shape[2])
        node = guide.successors[guide.lists[machine], tours.node[machine, place], rank]
    if node < network.num_jobs:
        return tours.machine[node] + 0, tours.place[node] + 0
    other = below(tours.random, network.num_machines)
    return other, tours.size[other] + 1


@inlined
def _between(
    network: Network, guide: Guide, tours: Tours, goal: Goal, machine: int, cut: int, other: int, other_cut: int
) -> bool:
    """Swap a stretch that starts at `cut` with one that starts at `other_cut`; either may be empty."""
    bits = draw(tours.random)
    kind, last, other_last = bits & 7, tours.size[machine] + 1, tours.size[other] + 1
    first, stop, other_first, other_stop = cut, last, other_cut, other_last
    backwards = other_backwards = False
    if kind < 3:  # short stretches
        stop = min(last, cut + skewed_below(tours.random, 7))
        other_stop = min(other_last, other_cut + 1 + skewed_below(tours.random, 6))
        if guide.reversible:
            backwards = bits & 8 == 0
            if bits & 16 and other_cut < other_last:
                other_backwards = True
                other_first, other_stop = max(1, 2 * other_cut + 1 - other_stop), other_cut + 1
    elif kind < 5:  # the gap that the move leaves is closed by a second promising arc
        third, third_cut = _pick_successor(network, guide, tours, other, other_cut - 1)
        if third == other and third_cut > other_cut:
            stop, other_stop = cut, third_cut
        elif third == machine and third_cut < cut:
            first, stop, other_stop = third_cut, cut, other_cut
        elif third != machine and third != other:
            tails = Stretch(machine, cut, last), Stretch(other, other_cut, other_last)
            return try_rotate(network, tours, goal, *tails, Stretch(third, third_cut, tours.size[third] + 1))
        else:
            return False
    elif kind < 7:  # the incoming stretch also ends with a promising arc
        if other_cut == other_last:
            return False
        other_stop = other_cut + 1 + skewed_below(tours.random, other_last - other_cut)
        third, stop = _pick_successor(network, guide, tours, other, other_stop - 1)
        if third != machine or stop < cut:
            return False
    elif guide.reversible and bits & 8 and other_cut < other_last:  # a tail for a head
        other_first, other_stop, backwards, other_backwards = 1, other_cut + 1, True, True

    ours, theirs = Stretch(machine, first, stop), Stretch(other, other_first, other_stop)
    return try_swap(network, tours, goal, ours, theirs, backwards, other_backwards, _LONGEST_RETIMED)


@inlined
def _within(network: Network, guide: Guide, tours: Tours, goal: Goal, machine: int, cut: int, other_cut: int) -> bool:
    """Reorder one tour, or hand the jobs between the cuts to another."""
    bits, last = draw(tours.random), tours.size[machine] + 1
    if guide.reversible and bits & 1:
        if other_cut == last:
            return False
        first, stop = (cut, other_cut + 1) if cut < other_cut else (other_cut + 1, cut)
        if bits & 2 and cut > 1:  # the same new arc, with the nodes before its ends joined instead
            first, stop = first - 1, stop - 1
        return stop - first > 1 and try_reverse(network, tours, goal, Stretch(machine, first, stop))
    if bits & 12:
        third, third_cut = _pick_successor(network, guide, tours, machine, other_cut - 1)
    else:
        third, third_cut = machine, min(last, other_cut + 1 + skewed_below(tours.random, 4))
    if third != machine:
        if other_cut < cut:
            return False
        jobs, gap = Stretch(machine, cut, other_cut), Stretch(third, third_cut, third_cut)
        return try_swap(network, tours, goal, jobs, gap, False, False, _LONGEST_RETIMED)
    # The three cuts must be in cyclic order, or the new arcs would close a subtour.
    if cut < other_cut < third_cut:
        first, middle, stop = cut, other_cut, third_cut
    elif other_cut < third_cut < cut:
        first, middle, stop = other_cut, third_cut, cut
    elif third_cut < cut < other_cut:
        first, middle, stop = third_cut, cut, other_cut
    else:
        return False
    return try_transpose(network, tours, goal, Stretch(machine, first, middle), Stretch(machine, middle, stop))
