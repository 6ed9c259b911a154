"""The assignment at each level of the tree, mended by one shortest augmenting path when an arc is barred."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.bounds.assignment import Assignment
from pmsched.kernels.jit import Flags, Ints, Ints2, inlined

TOO_DEAR = 2**62
_NONE = -1
_WORK_PER_ARC, _WORK_PER_ROW = 4, 20


class AffordableArcs(NamedTuple):
    """The affordable arcs, by tail and then by reduced cost. The nodes after the jobs are the machines' depots."""

    first: Ints
    head: Ints
    reduced: Ints
    time: Ints
    barred_by: Ints2  # the copy of the matchings that goes without the arc; one node stands for all depots
    taken: Flags  # by head: an arc to it has been chosen


class Matchings(NamedTuple):
    """Copies of the assignment and its dual values, of which the first is the root's."""

    successor: Ints2
    predecessor: Ints2
    row_price: Ints2
    column_price: Ints2
    distance: Ints  # Dijkstra's algorithm, by head
    origin: Ints
    reached: Ints  # a list of heads, the settled ones first


def new_arcs(
    assignment: Assignment, affordable: NDArray[np.bool_], times: Ints2, rng: np.random.Generator
) -> AffordableArcs:
    """List the affordable arcs for one attempt.

    Arcs of one cost are shuffled, which decides between equally cheap ways to mend. `times` has one depot.
    """
    tails, heads = np.nonzero(affordable)
    nodes, depot = len(affordable), len(times) - 1
    heads = heads[np.lexsort((rng.random(len(tails)), assignment.reduced[tails, heads], tails))]
    return AffordableArcs(
        first=np.searchsorted(tails, np.arange(nodes + 1)),
        head=heads,
        reduced=assignment.reduced[tails, heads],
        time=times[np.minimum(tails, depot), np.minimum(heads, depot)].astype(np.int64),
        barred_by=np.full(times.shape, _NONE),
        taken=np.zeros(nodes, dtype=np.bool_),
    )


def new_matchings(assignment: Assignment) -> Matchings:
    nodes = len(assignment.successor)
    successor, predecessor, row_price, column_price = np.zeros((4, nodes + 1, nodes), dtype=np.int64)
    successor[0], predecessor[0] = assignment.successor, np.argsort(assignment.successor)
    distance, origin, reached = np.full((3, nodes), TOO_DEAR)
    return Matchings(successor, predecessor, row_price, column_price, distance, origin, reached)


@inlined
def bar_and_mend(
    arcs: AffordableArcs, matchings: Matchings, tail: int, old: int, new: int, slack: int
) -> tuple[int, int]:
    """Write to copy `new` the best assignment without the arc that leaves `tail` in copy `old`.

    Return how much more it costs, or `TOO_DEAR` if more than `slack`; and the work done.
    """
    depot, freed = len(arcs.barred_by) - 1, matchings.successor[old, tail]
    arcs.barred_by[min(tail, depot), min(freed, depot)] = new
    distance, reached, column_price = matchings.distance, matchings.reached, matchings.column_price[old]
    row, reach, settled, count, work, cost = tail, 0, 0, 0, 0, TOO_DEAR
    while True:
        offset = reach - matchings.row_price[old, row]
        for arc in range(np.uint64(arcs.first[row]), np.uint64(arcs.first[row + 1])):
            if offset + arcs.reduced[arc] > slack:  # so are the arcs after it, since no column's price is above 0
                break
            work += _WORK_PER_ARC
            head = np.uint64(arcs.head[arc])  # unsigned indices spare Numba its test for negative ones
            through = offset + arcs.reduced[arc] - column_price[head]
            is_nearer = (through <= slack) & (through < distance[head]) & ~arcs.taken[head]
            if is_nearer and arcs.barred_by[min(row, depot)][min(arcs.head[arc], depot)] == _NONE:
                if distance[head] == TOO_DEAR:
                    reached[count], count = head, count + 1
                distance[head], matchings.origin[head] = through, row
        work += _WORK_PER_ROW
        if settled == count:
            break
        nearest = settled
        for at in range(settled + 1, count):
            if distance[reached[nearest]] == reach:  # none is nearer
                break
            if distance[reached[at]] < distance[reached[nearest]]:
                nearest = at
        reached[settled], reached[nearest] = reached[nearest], reached[settled]
        reach = distance[reached[settled]]
        if distance[freed] <= reach:
            cost, work = reach, work + len(distance)
            _augment(matchings, tail, old, new, settled)
            break
        row, settled = matchings.predecessor[old, reached[settled]], settled + 1
    for column in reached[:count]:
        distance[column] = TOO_DEAR
    return cost, work


@inlined
def bar(arcs: AffordableArcs, job: int, head: int, copy: int) -> None:
    """Bar one more arc out of a job, just before its arc in the assignment is barred and mended."""
    column = min(head, len(arcs.barred_by) - 1)
    if arcs.barred_by[job, column] == _NONE:
        arcs.barred_by[job, column] = copy


@inlined
def lift_bars(arcs: AffordableArcs, tail: int, copy: int) -> None:
    barred_by = arcs.barred_by[min(tail, len(arcs.barred_by) - 1)]
    for head in range(len(barred_by)):
        barred_by[head] = _NONE if barred_by[head] == copy else barred_by[head]


@inlined
def _augment(matchings: Matchings, tail: int, old: int, new: int, settled: int) -> None:
    for table in (matchings.successor, matchings.predecessor, matchings.row_price, matchings.column_price):
        source, destination = table[old], table[new]
        for node in range(len(source) if old != new else 0):
            destination[node] = source[node]
    successor, predecessor = matchings.successor[new], matchings.predecessor[new]
    head, row = successor[tail], -1
    cost = matchings.distance[head]
    matchings.row_price[new, tail] += cost
    for column in matchings.reached[:settled]:
        matchings.column_price[new, column] -= cost - matchings.distance[column]
        matchings.row_price[new, predecessor[column]] += cost - matchings.distance[column]
    while row != tail:
        row = predecessor[head] = matchings.origin[head]
        successor[row], head = head, successor[row]
