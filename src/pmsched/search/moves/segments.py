"""Moves of segments of jobs.

Each is priced first, in constant time on like machines, and made if the Metropolis rule accepts it.
"""

from typing import NamedTuple

from pmsched.kernels.jit import inlined, inner
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import acceptance_threshold
from pmsched.search.criterion import Criterion, cost_of_change
from pmsched.search.tours import Tours, retime


class Segment(NamedTuple):
    """The places from `first` up to, but not including, `stop`. It may be empty."""

    machine: int
    first: int
    stop: int


@inlined
def try_swap(
    network: Network,
    tours: Tours,
    criterion: Criterion,
    ours: Segment,
    theirs: Segment,
    backwards: bool,
    other_backwards: bool,
    longest_retimed: int,
) -> bool:
    """Swap segments of two machines."""
    machine, other = ours.machine, theirs.machine
    if (
        network.speed_class[machine] != network.speed_class[other]
        and max(ours.stop - ours.first, theirs.stop - theirs.first) > longest_retimed
    ):
        return False
    load = _load_after_splice(network, tours, ours, theirs, other_backwards)
    other_load = _load_after_splice(network, tours, theirs, ours, backwards)
    cost = cost_of_change(criterion, machine, tours.load[machine], load)
    cost += cost_of_change(criterion, other, tours.load[other], other_load)
    if cost > acceptance_threshold(tours.random, criterion.temperature):
        return False
    leaving, arriving = _copy_out(tours, ours, backwards, 0, 0), _copy_out(tours, theirs, other_backwards, 1, 0)
    _splice_in(network, tours, ours, 1, arriving)
    _splice_in(network, tours, theirs, 0, leaving)
    return True


@inlined
def try_reverse(network: Network, tours: Tours, criterion: Criterion, segment: Segment) -> bool:
    load = _load_after_splice(network, tours, segment, segment, True)
    cost = cost_of_change(criterion, segment.machine, tours.load[segment.machine], load)
    if cost > acceptance_threshold(tours.random, criterion.temperature):
        return False
    _splice_in(network, tours, segment, 0, _copy_out(tours, segment, True, 0, 0))
    return True


@inlined
def try_transpose(network: Network, tours: Tours, criterion: Criterion, early: Segment, late: Segment) -> bool:
    """Swap two adjacent segments."""
    machine = early.machine
    matrix, load = network.matrix[machine], tours.load[machine]
    for cut, head in ((early.first, late.first), (late.first, late.stop), (late.stop, early.first)):
        load += network.setup[matrix, tours.node[machine, cut - 1], tours.node[machine, head]]
        load -= tours.start[machine, cut] - tours.end[machine, cut - 1]
    if cost_of_change(criterion, machine, tours.load[machine], load) > acceptance_threshold(
        tours.random, criterion.temperature
    ):
        return False
    count = _copy_out(tours, early, False, 0, _copy_out(tours, late, False, 0, 0))
    _splice_in(network, tours, Segment(machine, early.first, late.stop), 0, count)
    return True


@inlined
def _load_after_splice(network: Network, tours: Tours, old: Segment, new: Segment, backwards: bool) -> int:
    """The load of `old`'s machine with the jobs of `new` in place of those of `old`."""
    machine, source = old.machine, new.machine
    matrix, before, after = network.matrix[machine], tours.node[machine, old.first - 1], tours.node[machine, old.stop]
    load: int = tours.end[machine, old.first - 1] + tours.load[machine] - tours.start[machine, old.stop]
    if new.first == new.stop:
        return load + network.setup[matrix, before, after]  # type: ignore[no-any-return]
    head, tail = tours.node[source, new.first], tours.node[source, new.stop - 1]
    if network.speed_class[machine] == network.speed_class[source]:
        load += tours.end[source, new.stop - 1] - tours.start[source, new.first]
    else:
        load += network.processing[machine, head]
        for place in range(new.first + 1, new.stop):
            job = tours.node[source, place]
            load += network.setup[matrix, tours.node[source, place - 1], job] + network.processing[machine, job]
    if backwards:
        head, tail = tail, head
    return load + network.setup[matrix, before, head] + network.setup[matrix, tail, after]  # type: ignore[no-any-return]


@inner
def _copy_out(tours: Tours, segment: Segment, backwards: bool, row: int, at: int) -> int:
    """Copy a segment's jobs to a spare row, and return the position after them."""
    count = segment.stop - segment.first
    for step in range(count):
        place = segment.stop - 1 - step if backwards else segment.first + step
        tours.spare[row, at + step] = tours.node[segment.machine, place]
    return at + count


@inner
def _splice_in(network: Network, tours: Tours, old: Segment, row: int, count: int) -> None:
    """Put the first `count` jobs of a spare row in place of `old`."""
    nodes, size = tours.node[old.machine], tours.size[old.machine]
    shift = count - (old.stop - old.first)
    if shift > 0:
        for place in range(size + 1, old.stop - 1, -1):
            nodes[place + shift] = nodes[place]
    elif shift < 0:
        for place in range(old.stop, size + 2):
            nodes[place + shift] = nodes[place]
    for step in range(count):
        nodes[old.first + step] = tours.spare[row, step]
    tours.size[old.machine] = size + shift
    retime(network, tours, old.machine, old.first)
