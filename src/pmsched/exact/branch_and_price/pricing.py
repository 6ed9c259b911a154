"""The pricing step: given a value for each job, find the most valuable sequence that fits on a machine.

The values are the master's duals, so a sequence that is worth more than its machine's dual has a negative reduced
cost and becomes a column. It is a longest path with one resource, solved by dynamic programming: the state (j, t)
holds the greatest value of a sequence that ends with job j and has length exactly t, and an arc (i, j) of length d
offers it the value of (i, t - d) plus that of j. States are filled in order of length.

States do not remember which jobs were visited, so a sequence may repeat a job, though not as i, j, i: these are the
q-routes of Christofides, Mingozzi and Toth (1981). That only adds sequences, so bounds stay valid. To forbid i, j, i,
each state keeps its best two labels, which come from different jobs. All arithmetic is on whole numbers.
"""

from typing import NamedTuple

import numpy as np

from pmsched.exact.branch_and_price.graph import Graph
from pmsched.exact.branch_and_price.labels import LANES, NODE, NODE_BITS, extend_lanes, extend_one
from pmsched.kernels.jit import Indices, Indices2, Ints, Ints2, inner

_NO_LABEL = -(2**61)  # no sum of job values lifts it to zero
_WORK_PER_EXTENSION = 3
_LENGTH_SHIFT = 2 * NODE_BITS


class Labels(NamedTuple):
    """The tables of the dynamic programme.

    State (job, length) is at ``job * stride + LANES + length``; the margins let vectors overhang.
    """

    best: Ints
    second: Ints
    stride: int
    end_value: Ints  # by job: the value of the best sequence that ends with it,
    end_length: Ints  # and its length
    arcs: Ints2  # by kind: its arcs between jobs, as length, tail and head, shortest first
    shorter: Indices2  # by kind and length: how many of them are shorter than that


def new_labels(graph: Graph) -> Labels:
    kinds, jobs = len(graph.machines), graph.allowed.shape[1] - 1
    # In cache lines: one for rounding and two margins, made odd so that the jobs' rows do not evict each other.
    stride = (graph.capacity // LANES + 3 | 1) * LANES
    return Labels(
        best=np.empty(jobs * stride, dtype=np.int64),
        second=np.empty(jobs * stride, dtype=np.int64),
        stride=stride,
        end_value=np.empty(jobs, dtype=np.int64),
        end_length=np.empty(jobs, dtype=np.int64),
        arcs=np.empty((kinds, jobs * jobs), dtype=np.int64),
        shorter=np.empty((kinds, graph.capacity + LANES + 2), dtype=np.int32),
    )


@inner
def list_arcs(graph: Graph, labels: Labels) -> None:
    """List each kind's allowed arcs, shortest first.

    A counting sort by length: the first pass counts, and the second fills each bucket from its end.
    """
    jobs = len(labels.end_value)
    for kind in range(len(graph.machines)):
        shorter = labels.shorter[kind]
        shorter[:] = 0
        for counting in (True, False):
            for tail in range(jobs):
                for head in range(jobs):
                    length = graph.length[kind, tail, head]
                    if graph.allowed[kind, tail, head] and length <= graph.capacity:
                        shorter[length] += 1 if counting else -1
                        if not counting:
                            labels.arcs[kind, shorter[length]] = length << _LENGTH_SHIFT | tail << NODE_BITS | head
            for length in range(1, len(shorter) if counting else 0):
                shorter[length] += shorter[length - 1]


@inner
def find_best_sequences(graph: Graph, labels: Labels, kind: int, value: Ints) -> int:
    """Fill `labels.end_value` for one kind of machine, and return the work done."""
    depot, best, second, stride = len(value), labels.best, labels.second, labels.stride
    arcs, shorter = labels.arcs[kind], labels.shorter[kind]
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
        # An arc shorter than `LANES` may start in this block, so those go one length at a time.
        # Unsigned indices spare Numba its test for negative ones.
        for at in range(LANES + block, 2 * LANES + block):
            for arc in arcs[: shorter[LANES]]:
                tail, head = arc >> NODE_BITS & NODE, arc & NODE
                source, target = np.uint64(tail * stride + at - (arc >> _LENGTH_SHIFT)), np.uint64(head * stride + at)
                extend_one(best, second, source, target, head, value[np.uint64(head)] << NODE_BITS | tail)
        work += _WORK_PER_EXTENSION * (shorter[block + LANES] + LANES * shorter[LANES])
    _find_endings(graph, labels, kind)
    return work


@inner
def _find_endings(graph: Graph, labels: Labels, kind: int) -> None:
    depot = len(labels.end_value)
    for job in range(depot):
        room = graph.capacity - graph.length[kind, job, depot] if graph.allowed[kind, job, depot] else -1
        row, top, top_length = labels.best[job * labels.stride + LANES :], _NO_LABEL, 0
        for length in range(room + 1):
            if row[length] > top:
                top, top_length = row[length], length
        labels.end_value[job], labels.end_length[job] = top >> NODE_BITS, top_length


@inner
def read_backwards(graph: Graph, labels: Labels, kind: int, last: int, sequence: Indices) -> int:
    """Write the best sequence that ends with `last`, from its end, and return its size."""
    depot = len(labels.end_value)
    job, after, length, size = last, -1, labels.end_length[last], 0
    while job != depot:
        sequence[size] = job
        size += 1
        state = job * labels.stride + LANES + length
        before = labels.best[state] & NODE
        if before == after:
            before = labels.second[state] & NODE
        length -= graph.length[kind, before, job]
        job, after = before, job
    return size
