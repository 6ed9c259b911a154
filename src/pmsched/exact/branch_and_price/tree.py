"""The depth-first tree over column generation."""

from collections.abc import Generator
from itertools import pairwise

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.exact.branch_and_price.branching import exclude_path, split_fractional
from pmsched.exact.branch_and_price.column_generation import (
    COVERED,
    IMPOSSIBLE,
    UNFINISHED,
    enter,
    generate_columns,
    measure_flow,
)
from pmsched.exact.branch_and_price.graph import LARGEST_CAPACITY, Graph, build_graph, promising_arcs
from pmsched.exact.branch_and_price.master import new_master
from pmsched.exact.branch_and_price.pricing import Labels, new_labels
from pmsched.exact.verdict import Verdict
from pmsched.kernels.network import Network, arc_times, one_of_each_kind

_SPARSER = 3  # heuristic pricing is tried first if it has so many times fewer arcs
_SLICE = 1_000_000
_WORK_PER_NODE = 100_000
_SLICES_PER_NODE = 5_000


class BranchAndPrice:
    """Decides one target after another, and keeps its pool of sequences between them."""

    def __init__(self, network: Network, assignment: Assignment) -> None:
        self._network, self._assignment, self._jobs = network, assignment, network.num_jobs
        jobs = self._jobs
        self._times = np.stack([arc_times(network, machine) for machine in one_of_each_kind(network)])
        # Leaving a job uncovered costs about its price in the assignment, which keeps the duals in proportion.
        worth = (assignment.row_price[:jobs] + assignment.column_price[:jobs]).astype(np.float64)
        worth = np.maximum(worth / max(1.0, np.abs(worth).mean()), 1.0)
        self._master = new_master(worth, np.bincount(network.kind).astype(np.float64), LARGEST_CAPACITY + jobs + 1)
        self._centre, self._value = worth.copy(), np.zeros(jobs, dtype=np.int64)
        self._flow = np.zeros(self._times.shape)
        self._promising = promising_arcs(network, assignment, self._times)

    def decide(self, target: int, nodes: int, *, proves: bool = True) -> Generator[int, None, Verdict]:
        """Look for a schedule with no load above `target`, in a tree of at most so many nodes.

        Unless it `proves`, only the promising arcs are used, which is much faster.
        """
        root = build_graph(self._network, self._assignment, self._times, target)
        labels = new_labels(root)
        yield 10 * self._times.size
        stack = [np.packbits(root.allowed)]
        while stack and nodes > 0:
            nodes -= 1
            allowed = np.unpackbits(stack.pop(), count=root.allowed.size).view(np.bool_).reshape(root.allowed.shape)
            if (yield from self._solve(root._replace(allowed=allowed), labels, proves)) == IMPOSSIBLE:
                continue
            measure_flow(self._master, self._flow)
            children = split_fractional(allowed, self._flow)
            if children is None:
                paths = self._whole_paths()
                if paths is None:  # the simplex has failed
                    return Verdict()
                late = [(kind, path) for kind, path in paths if self._time(kind, path) > target]
                if not late:
                    return Verdict(self._to_sequences(paths))
                children = exclude_path(allowed, *late[0])
            stack += [np.packbits(child) for child in children]
        return Verdict(impossible=proves and not stack)

    def _solve(self, graph: Graph, labels: Labels, proves: bool) -> Generator[int, None, int]:
        """Generate columns at one node, and return its state.

        Heuristic pricing first: a cover on the promising arcs is one on all, but only all can show there is none.
        """
        sparse = graph._replace(allowed=graph.allowed & self._promising)
        if not proves or _SPARSER * np.count_nonzero(sparse.allowed) < np.count_nonzero(graph.allowed):
            state = yield from self._generate(sparse, labels)
            if state == COVERED or not proves:
                return state
        state = yield from self._generate(graph, labels)
        measure_flow(self._master, self._flow)
        self._promising |= self._flow > 0
        return state

    def _generate(self, graph: Graph, labels: Labels) -> Generator[int, None, int]:
        enter(self._master, graph, labels)
        yield _WORK_PER_NODE + 8 * self._times.size
        for _ in range(_SLICES_PER_NODE):
            state, work = generate_columns(self._master, graph, labels, self._centre, self._value, _SLICE)
            yield work
            if state != UNFINISHED:
                break
        return state

    def _whole_paths(self) -> list[tuple[int, list[int]]] | None:
        """The cover's sequences with their kinds, if they are a schedule."""
        master, jobs = self._master, self._jobs
        chosen = master.basis[(master.level > 0.5) & (master.basis >= len(master.basis))]
        columns = [master.rows[column, : master.size[column]].tolist() for column in chosen if not master.cost[column]]
        paths = [(rows[-1] - jobs, rows[-2::-1]) for rows in columns]
        covered = sorted(job for _, path in paths for job in path)
        kinds = [kind for kind, _ in paths]
        enough = all(kinds.count(kind) <= np.count_nonzero(self._network.kind == kind) for kind in kinds)
        return paths if enough and covered == list(range(jobs)) else None

    def _time(self, kind: int, path: list[int]) -> int:
        return sum(int(self._times[kind, tail, head]) for tail, head in pairwise([self._jobs, *path, self._jobs]))

    def _to_sequences(self, paths: list[tuple[int, list[int]]]) -> list[list[int]]:
        sequences: list[list[int]] = [[] for _ in range(self._network.num_machines)]
        for kind, path in paths:
            sequences[next(k for k in np.flatnonzero(self._network.kind == kind) if not sequences[k])] = path
        return sequences
