"""The most valuable sequences within the capacity, by dynamic programming over (length, last job).

A sequence may repeat a job, though not as i, j, i. That only adds sequences, so bounds stay valid.
All arithmetic is on whole numbers.
"""

from typing import NamedTuple

import numpy as np

from pmsched.bounds.jit import Indices, Indices2, Ints, Ints2, Ints3, inlined, inner
from pmsched.bounds.paths.graph import Graph

# A label is a value with, in its low bits, the node that came before.
_NODE_BITS = 10
_NODE = (1 << _NODE_BITS) - 1
NO_LABEL = -(2**61)
_REAL = -(2**60)


class Table(NamedTuple):
    label: Ints3  # by length and job: the best two, which come from different nodes
    leaders: Ints2  # by job: the best two at any shorter length
    ending: Ints2  # by job: the value and length of the best sequence that ends with it
    degree: Indices2  # by kind and job: its arcs to other jobs, which are listed in
    arcs: Ints3  # as length and head


def new_table(graph: Graph) -> Table:
    kinds, jobs = len(graph.count), graph.allowed.shape[1] - 1
    return Table(
        label=np.empty((graph.capacity + 1, jobs, 2), dtype=np.int64),
        leaders=np.empty((jobs, 2), dtype=np.int64),
        ending=np.empty((jobs, 2), dtype=np.int64),
        degree=np.empty((kinds, jobs), dtype=np.int32),
        arcs=np.empty((kinds, jobs, jobs), dtype=np.int64),
    )


@inner
def list_arcs(graph: Graph, table: Table) -> None:
    jobs = len(table.ending)
    for kind in range(len(graph.count)):
        for tail in range(jobs):
            degree = 0
            for head in range(jobs):
                if graph.allowed[kind, tail, head]:
                    table.arcs[kind, tail, degree] = graph.length[kind, tail, head] << _NODE_BITS | head
                    degree += 1
            table.degree[kind, tail] = degree


@inner
def find_best_sequences(graph: Graph, table: Table, kind: int, value: Ints) -> int:
    """Fill `table.ending` for one kind of machine, and return the work done."""
    depot, label = len(value), table.label
    label[:] = NO_LABEL
    table.leaders[:] = NO_LABEL
    table.ending[:] = NO_LABEL
    for job in range(depot):
        if graph.allowed[kind, depot, job] and graph.length[kind, depot, job] <= graph.capacity:
            label[graph.length[kind, depot, job], job, 0] = value[job] << _NODE_BITS | depot
    work = label.size
    for length in range(graph.capacity + 1):
        room = graph.capacity - length
        for job in range(depot):
            first, second = label[length, job, 0], label[length, job, 1]
            if first <= table.leaders[job, 1] or first < _REAL:
                continue
            if not _lead(table.leaders[job], first) | _lead(table.leaders[job], second):
                continue
            may_end = graph.allowed[kind, job, depot] and graph.length[kind, job, depot] <= room
            if may_end and first >> _NODE_BITS > table.ending[job, 0]:
                table.ending[job, 0], table.ending[job, 1] = first >> _NODE_BITS, length
            work += 10 + 2 * table.degree[kind, job]
            for arc in table.arcs[kind, job, : table.degree[kind, job]]:
                head, step = np.uint64(arc & _NODE), arc >> _NODE_BITS
                if step <= room:
                    source = second if first & _NODE == arc & _NODE else first
                    new, at = (source & ~_NODE | job) + (value[head] << _NODE_BITS), np.uint64(length + step)
                    best = label[at, head, 0]
                    label[at, head, 1] = max(label[at, head, 1], min(best, new))
                    label[at, head, 0] = max(best, new)
    return work


@inlined
def _lead(leaders: Ints, label: int) -> bool:
    """Enter a label among the best two from different nodes. One that fails is dominated by shorter ones."""
    if label < _REAL:
        return False
    if label > leaders[0]:
        if label & _NODE != leaders[0] & _NODE:
            leaders[1] = leaders[0]
        leaders[0] = label
        return True
    if label > leaders[1] and label & _NODE != leaders[0] & _NODE:
        leaders[1] = label
        return True
    return False


@inner
def read_backwards(graph: Graph, table: Table, kind: int, last: int, sequence: Indices) -> int:
    """Write the best sequence that ends with `last`, from its end; return its size, or 0 if it does not fit."""
    depot = len(table.ending)
    job, after, length, size = last, -1, table.ending[last, 1], 0
    while job != depot:
        if size == len(sequence):
            return 0
        sequence[size] = job
        size += 1
        before = table.label[length, job, 0] & _NODE
        if before == after:
            before = table.label[length, job, 1] & _NODE
        length -= graph.length[kind, before, job]
        job, after = before, job
    return size
