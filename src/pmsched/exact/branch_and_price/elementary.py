"""Pricing without repeated jobs: a depth-first search from a sequence's end, which the q-routes' values prune.

On unlike machines, q-routes circle among the few jobs that suit a machine. Forbidding that lifts the bound by about 2%.
"""

from typing import NamedTuple

import numpy as np

from pmsched.exact.branch_and_price.graph import Graph
from pmsched.exact.branch_and_price.labels import LANES, NODE_BITS
from pmsched.exact.branch_and_price.pricing import Labels
from pmsched.kernels.jit import Flags, Indices, Indices2, Ints, Ints2, inlined, inner

GAVE_UP = -1
_WORK_PER_ARC = 4


class Backtracking(NamedTuple):
    first: Ints2  # by kind and head: where its arcs begin in the next two, shortest first
    tail: Ints
    length: Ints
    sequence: Indices2  # by kind: the best one found, from its end. It is the next search's first guess
    size: Ints
    richest: Ints  # by length: the most that any q-route within it is worth
    visited: Flags
    job: Indices  # by depth,
    room: Ints  # the length left for the jobs up to that one,
    collected: Ints  # the value from that job on,
    next_arc: Ints  # and the arc to try next


def new_backtracking(graph: Graph) -> Backtracking:
    kinds, jobs = len(graph.machines), graph.allowed.shape[1] - 1
    kind, head, tail = np.nonzero(graph.allowed[:, :jobs, :jobs].transpose(0, 2, 1))
    length, group = graph.length[kind, tail, head].astype(np.int64), kind * jobs + head
    order = np.argsort(group * (length.max(initial=0) + 1) + length)
    first = np.searchsorted(group, np.arange(kinds)[:, None] * jobs + np.arange(jobs + 1))
    sequence, size = np.zeros((kinds, jobs), dtype=np.int32), np.zeros(kinds, dtype=np.int64)
    richest, visited = np.zeros(graph.capacity + 1, dtype=np.int64), np.zeros(jobs, dtype=np.bool_)
    job, (room, collected, next_arc) = np.zeros(jobs, dtype=np.int32), np.zeros((3, jobs), dtype=np.int64)
    return Backtracking(
        first, tail[order], length[order], sequence, size, richest, visited, job, room, collected, next_arc
    )


@inner
def find_best_elementary(
    graph: Graph, labels: Labels, search: Backtracking, kind: int, value: Ints, budget: int
) -> tuple[int, int]:
    """Find the most valuable sequence that repeats no job.

    After `find_best_sequences`, whose labels it spoils: the best sequence's value, or `GAVE_UP`; and the work.
    """
    _accumulate(labels, search)
    best, work = 0, len(labels.best)
    for job in search.sequence[kind, : search.size[kind]]:
        best += value[job]
    while work < budget:
        last = int(np.argmax(labels.end_value))
        if labels.end_value[last] <= best:
            return best, work
        labels.end_value[last] = 0
        best, effort = _search_from(graph, labels, search, kind, value, last, best, budget - work)
        work += effort + len(value)
    return GAVE_UP, work


@inlined
def _accumulate(labels: Labels, search: Backtracking) -> None:
    """Turn the best label of each exact length into the best value within that length."""
    richest = search.richest
    richest[:] = 0
    for job in range(len(labels.end_value)):
        row, top = labels.best[job * labels.stride + LANES :], np.iinfo(np.int64).min
        for length in range(len(richest)):
            top = row[length] = max(top, row[length] >> NODE_BITS)
            richest[length] = max(richest[length], top)


@inlined
def _search_from(
    graph: Graph, labels: Labels, search: Backtracking, kind: int, value: Ints, last: int, best: int, budget: int
) -> tuple[int, int]:
    depot, first, depth, work = len(value), search.first[kind], 0, 0
    search.visited[:] = False
    search.job[0], search.room[0] = last, graph.capacity - graph.length[kind, last, depot]
    search.collected[0], search.next_arc[0] = value[last], first[last]
    while depth >= 0 and work < budget:
        job, room, collected = search.job[depth], search.room[depth], search.collected[depth]
        search.visited[job] = True
        if collected > best and graph.allowed[kind, depot, job] and graph.length[kind, depot, job] <= room:
            best, search.size[kind] = collected, depth + 1
            for place in range(depth + 1):
                search.sequence[kind, place] = search.job[place]
        descends = False
        for arc in range(search.next_arc[depth], first[job + 1]):
            tail, left = search.tail[arc], room - search.length[arc]
            work += _WORK_PER_ARC
            if left < 0 or collected + search.richest[left] <= best:
                break
            if not search.visited[tail] and collected + labels.best[tail * labels.stride + LANES + left] > best:
                search.next_arc[depth], depth, descends = arc + 1, depth + 1, True
                search.job[depth], search.room[depth] = tail, left
                search.collected[depth], search.next_arc[depth] = collected + value[tail], first[tail]
                break
        if not descends:
            search.visited[job], depth = False, depth - 1
    return best, work
