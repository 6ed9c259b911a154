"""Exchanges of segments: Or-opt (Or, 1976), 2-opt (Croes, 1958), 2-opt* (Potvin and Rousseau, 1995) and
CROSS exchange (Taillard et al., 1997). Each move starts from a candidate arc, and most are priced in constant time.
"""

from pmsched.kernels.jit import inlined, kernel
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import below, draw, skewed_below
from pmsched.search.candidates import Candidates
from pmsched.search.criterion import Criterion, beats
from pmsched.search.moves.segments import Segment, try_reverse, try_swap, try_transpose
from pmsched.search.tours import Tours, machine_of, place_of

# On a machine of another speed class a segment must be added up job by job, so long ones are not tried.
_LONGEST_RETIMED = 12
_WORK_PER_TRY = 30
_WORK_PER_PLACE = 2

# One random draw makes all of a move's choices, each by bits of its own. All n bits are clear one time in 2^n.
_ANY_JOB_BITS = 0b1111
# Between two machines:
_KIND_BITS, _OURS_FORWARDS_BIT, _THEIRS_BACKWARDS_BIT = 0b111, 0b1000, 0b10000
_SHORT_KINDS, _CLOSING_KINDS, _ENDING_KINDS = 3, 5, 7  # kinds below each; the last swaps the tails
_HEAD_FOR_TAIL_BIT = 0b1000
# Within one:
_REVERSE_BIT, _EARLIER_ENDS_BIT, _THIRD_CANDIDATE_BITS = 0b1, 0b10, 0b1100


@kernel
def exchange(network: Network, candidates: Candidates, tours: Tours, criterion: Criterion, budget: int) -> int:
    """Make moves until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        work += _WORK_PER_TRY
        origin = below(tours.random, network.num_jobs + network.num_machines)
        if origin < network.num_jobs:
            machine, cut = machine_of(tours, origin), tours.place[origin] + 1
        else:
            machine, cut = origin - network.num_jobs, 1
        # The move will join the node before `cut` to the one at `other_cut`.
        other, other_cut = _pick_successor(network, candidates, tours, machine, cut - 1)
        if other == machine:
            moved = other_cut != cut and _within(network, candidates, tours, criterion, machine, cut, other_cut)
        else:
            moved = _between(network, candidates, tours, criterion, machine, cut, other, other_cut)
        if moved:
            work += _WORK_PER_TRY + _WORK_PER_PLACE * (tours.size[machine] + tours.size[other])
            if tours.load[machine] < criterion.record and beats(tours.load, criterion.record):
                break
    return work


@inlined
def _pick_successor(
    network: Network, candidates: Candidates, tours: Tours, machine: int, place: int
) -> tuple[int, int]:
    """The machine and place of a node that might well follow the given one; now and then, of any job."""
    if draw(tours.random) & _ANY_JOB_BITS == 0:
        node = below(tours.random, network.num_jobs)
    else:
        rank = skewed_below(tours.random, candidates.successors.shape[2])
        node = candidates.successors[candidates.lists[machine], tours.node[machine, place], rank]
    if node < network.num_jobs:
        return machine_of(tours, node), place_of(tours, node)
    other = below(tours.random, network.num_machines)
    return other, tours.size[other] + 1


@inlined
def _between(
    network: Network,
    candidates: Candidates,
    tours: Tours,
    criterion: Criterion,
    machine: int,
    cut: int,
    other: int,
    other_cut: int,
) -> bool:
    """Swap a segment that starts at `cut` with one that starts at `other_cut`; either may be empty."""
    bits = draw(tours.random)
    kind, last, other_last = bits & _KIND_BITS, tours.size[machine] + 1, tours.size[other] + 1
    first, stop, other_first, other_stop = cut, last, other_cut, other_last
    backwards = other_backwards = False
    if kind < _SHORT_KINDS:  # short segments
        stop = min(last, cut + skewed_below(tours.random, 7))
        other_stop = min(other_last, other_cut + 1 + skewed_below(tours.random, 6))
        if candidates.reversible:
            backwards = bits & _OURS_FORWARDS_BIT == 0
            if bits & _THEIRS_BACKWARDS_BIT and other_cut < other_last:
                other_backwards = True
                other_first, other_stop = max(1, 2 * other_cut + 1 - other_stop), other_cut + 1
    elif kind < _CLOSING_KINDS:  # the gap that the move leaves is closed by a second candidate arc
        third, third_cut = _pick_successor(network, candidates, tours, other, other_cut - 1)
        if third == other and third_cut > other_cut:
            stop, other_stop = cut, third_cut
        elif third == machine and third_cut < cut:
            first, stop, other_stop = third_cut, cut, other_cut
        else:
            return False
    elif kind < _ENDING_KINDS:  # the incoming segment also ends with a candidate arc
        if other_cut == other_last:
            return False
        other_stop = other_cut + 1 + skewed_below(tours.random, other_last - other_cut)
        third, stop = _pick_successor(network, candidates, tours, other, other_stop - 1)
        if third != machine or stop < cut:
            return False
    elif candidates.reversible and bits & _HEAD_FOR_TAIL_BIT and other_cut < other_last:
        other_first, other_stop, backwards, other_backwards = 1, other_cut + 1, True, True

    ours, theirs = Segment(machine, first, stop), Segment(other, other_first, other_stop)
    return try_swap(network, tours, criterion, ours, theirs, backwards, other_backwards, _LONGEST_RETIMED)


@inlined
def _within(
    network: Network, candidates: Candidates, tours: Tours, criterion: Criterion, machine: int, cut: int, other_cut: int
) -> bool:
    """Reorder one tour, or hand the jobs between the cuts to another."""
    bits, last = draw(tours.random), tours.size[machine] + 1
    if candidates.reversible and bits & _REVERSE_BIT:
        if other_cut == last:
            return False
        first, stop = (cut, other_cut + 1) if cut < other_cut else (other_cut + 1, cut)
        if bits & _EARLIER_ENDS_BIT and cut > 1:  # the same new arc, with the nodes before its ends joined instead
            first, stop = first - 1, stop - 1
        return stop - first > 1 and try_reverse(network, tours, criterion, Segment(machine, first, stop))
    if bits & _THIRD_CANDIDATE_BITS:
        third, third_cut = _pick_successor(network, candidates, tours, machine, other_cut - 1)
    else:
        third, third_cut = machine, min(last, other_cut + 1 + skewed_below(tours.random, 4))
    if third != machine:
        if other_cut < cut:
            return False
        jobs, gap = Segment(machine, cut, other_cut), Segment(third, third_cut, third_cut)
        return try_swap(network, tours, criterion, jobs, gap, False, False, _LONGEST_RETIMED)
    # The three cuts must be in cyclic order, or the new arcs would close a subtour.
    if cut < other_cut < third_cut:
        first, middle, stop = cut, other_cut, third_cut
    elif other_cut < third_cut < cut:
        first, middle, stop = other_cut, third_cut, cut
    elif third_cut < cut < other_cut:
        first, middle, stop = third_cut, cut, other_cut
    else:
        return False
    return try_transpose(network, tours, criterion, Segment(machine, first, middle), Segment(machine, middle, stop))
