"""Replacing a stretch of one tour by a stretch of another: its price in constant time, and the change itself."""

from typing import NamedTuple

from pmsched.bounds.jit import inlined, inner
from pmsched.bounds.network import Network
from pmsched.methods.hybrid.tours import Tours, retime

# On a machine of another pace a stretch must be added up job by job, so long ones are not tried.
_LONGEST_RETIMED = 12


class Stretch(NamedTuple):
    """The places from `first` up to, but not including, `stop`. It may be empty."""

    machine: int
    first: int
    stop: int


@inlined
def load_after_splice(network: Network, tours: Tours, old: Stretch, new: Stretch, backwards: bool) -> int:
    """The load of `old`'s machine with the jobs of `new` in place of those of `old`."""
    machine, source = old.machine, new.machine
    matrix, before, after = network.matrix[machine], tours.node[machine, old.first - 1], tours.node[machine, old.stop]
    load: int = tours.end[machine, old.first - 1] + tours.load[machine] - tours.start[machine, old.stop]
    if new.first == new.stop:
        return load + network.setup[matrix, before, after]  # type: ignore[no-any-return]
    head, tail = tours.node[source, new.first], tours.node[source, new.stop - 1]
    if network.pace[machine] == network.pace[source]:
        load += tours.end[source, new.stop - 1] - tours.start[source, new.first]
    elif new.stop - new.first > _LONGEST_RETIMED:
        return tours.load[machine] + network.forbidden * 2  # type: ignore[no-any-return]
    else:
        load += network.processing[machine, head]
        for place in range(new.first + 1, new.stop):
            job = tours.node[source, place]
            load += network.setup[matrix, tours.node[source, place - 1], job] + network.processing[machine, job]
    if backwards:
        head, tail = tail, head
    return load + network.setup[matrix, before, head] + network.setup[matrix, tail, after]  # type: ignore[no-any-return]


@inner
def copy_out(tours: Tours, stretch: Stretch, backwards: bool, row: int, at: int) -> int:
    """Copy a stretch's jobs to a spare row, and return the position after them."""
    count = stretch.stop - stretch.first
    for step in range(count):
        place = stretch.stop - 1 - step if backwards else stretch.first + step
        tours.spare[row, at + step] = tours.node[stretch.machine, place]
    return at + count


@inner
def splice_in(network: Network, tours: Tours, old: Stretch, row: int, count: int) -> None:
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
