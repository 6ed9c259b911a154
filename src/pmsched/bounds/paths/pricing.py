"""The most valuable sequences within the capacity, by dynamic programming over (last job, length).

A sequence may repeat a job, though not as i, j, i. That only adds sequences, so bounds stay valid.
All arithmetic is on whole numbers.
"""

from typing import NamedTuple

import numpy as np

from pmsched.bounds.jit import Indices, Indices2, Ints, Ints2, inner
from pmsched.bounds.paths.graph import Graph
from pmsched.bounds.paths.labels import LANES, NODE, NODE_BITS, extend_lanes, extend_one

_NO_LABEL = -(2**61)  # no sum of job values lifts it to zero
_LENGTH_SHIFT = 2 * NODE_BITS


class Table(NamedTuple):
    """State (job, length) is at ``job * stride + LANES + length``; the margins let vectors overhang."""

    best: Ints
    second: Ints
    stride: int
    ending: Ints2  # by job: the value and length of the best sequence that ends with it
    arcs: Ints2  # by kind: its arcs between jobs, as length, tail and head, shortest first
    shorter: Indices2  # by kind and length: how many of them are shorter than that


def new_table(graph: Graph) -> Table:
    kinds, jobs = len(graph.machines), graph.allowed.shape[1] - 1
    stride = (graph.capacity // LANES + 3 | 1) * LANES  # an odd number of cache lines
    return Table(
        best=np.empty(jobs * stride, dtype=np.int64),
        second=np.empty(jobs * stride, dtype=np.int64),
        stride=stride,
        ending=np.empty((jobs, 2), dtype=np.int64),
        arcs=np.empty((kinds, jobs * jobs), dtype=np.int64),
        shorter=np.empty((kinds, graph.capacity + LANES + 2), dtype=np.int32),
    )


@inner
def list_arcs(graph: Graph, table: Table) -> None:
    """A counting sort by length."""
    jobs = len(table.ending)
    for kind in range(len(graph.machines)):
        shorter = table.shorter[kind]
        shorter[:] = 0
        for counting in (True, False):
            for tail in range(jobs):
                for head in range(jobs):
                    length = graph.length[kind, tail, head]
                    if graph.allowed[kind, tail, head] and length <= graph.capacity:
                        shorter[length] += 1 if counting else -1
                        if not counting:
                            table.arcs[kind, shorter[length]] = length << _LENGTH_SHIFT | tail << NODE_BITS | head
            for length in range(1, len(shorter) if counting else 0):
                shorter[length] += shorter[length - 1]


@inner
def find_best_sequences(graph: Graph, table: Table, kind: int, value: Ints) -> int:
    """Fill `table.ending` for one kind of machine, and return the work done."""
    depot, best, second, stride = len(value), table.best, table.second, table.stride
    arcs, shorter = table.arcs[kind], table.shorter[kind]
    best[:] = _NO_LABEL
    second[:] = _NO_LABEL
    for job in range(depot):
        if graph.allowed[kind, depot, job] and graph.length[kind, depot, job] <= graph.capacity:
            best[job * stride + LANES + graph.length[kind, depot, job]] = value[job] << NODE_BITS | depot
    work = len(best)
    for block in range(0, graph.capacity + 1, LANES):
        # A long arc starts in an earlier block, whose labels are final.
        for arc in arcs[shorter[LANES] : shorter[block + LANES]]:
            tail, head = arc >> NODE_BITS & NODE, arc & NODE
            source, target = tail * stride + LANES + block - (arc >> _LENGTH_SHIFT), head * stride + LANES + block
            extend_lanes(best, second, source, target, head, value[np.uint64(head)] << NODE_BITS | tail)
        for at in range(LANES + block, 2 * LANES + block):
            for arc in arcs[: shorter[LANES]]:
                tail, head = arc >> NODE_BITS & NODE, arc & NODE
                source, target = np.uint64(tail * stride + at - (arc >> _LENGTH_SHIFT)), np.uint64(head * stride + at)
                extend_one(best, second, source, target, head, value[np.uint64(head)] << NODE_BITS | tail)
        work += 3 * (shorter[block + LANES] + LANES * shorter[LANES])
    _find_endings(graph, table, kind)
    return work


@inner
def _find_endings(graph: Graph, table: Table, kind: int) -> None:
    depot = len(table.ending)
    for job in range(depot):
        room = graph.capacity - graph.length[kind, job, depot] if graph.allowed[kind, job, depot] else -1
        labels, top, top_length = table.best[job * table.stride + LANES :], _NO_LABEL, 0
        for length in range(room + 1):
            if labels[length] > top:
                top, top_length = labels[length], length
        table.ending[job, 0], table.ending[job, 1] = top >> NODE_BITS, top_length


@inner
def read_backwards(graph: Graph, table: Table, kind: int, last: int, sequence: Indices) -> int:
    """Write the best sequence that ends with `last`, from its end, and return its size."""
    depot = len(table.ending)
    job, after, length, size = last, -1, table.ending[last, 1], 0
    while job != depot:
        sequence[size] = job
        size += 1
        state = job * table.stride + LANES + length
        before = table.best[state] & NODE
        if before == after:
            before = table.second[state] & NODE
        length -= graph.length[kind, before, job]
        job, after = before, job
    return size
