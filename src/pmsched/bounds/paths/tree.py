"""The depth-first tree over column generation."""

from collections.abc import Generator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.bounds.jit import Flags3, Floats2
from pmsched.bounds.network import Network, arc_times, one_of_each_kind
from pmsched.bounds.paths.graph import Graph, build_graph
from pmsched.bounds.paths.master import new_master
from pmsched.bounds.paths.node import IMPOSSIBLE, UNFINISHED, enter, generate_columns, measure_flow
from pmsched.bounds.paths.pricing import Table, new_table

Q = dict(smooth=0.7, aim=0.6, size=0.0, floor=0.1)
STATS = dict(nodes=0,pr=0)
_MAX_JOBS = 300
_MAX_ARCS = 2_500_000
_SLICE = 1_000_000
_WORK_PER_NODE = 100_000
_SLICES_PER_NODE = 5_000
_WHOLE = 1e-4


class Outcome(NamedTuple):
    """A schedule within the target, a proof that there is none, or neither."""

    sequences: list[list[int]] | None = None
    impossible: bool = False


class PathCover:
    """Decides one target after another, and keeps its pool of sequences between them."""

    @staticmethod
    def suits(network: Network) -> bool:
        return network.num_jobs <= _MAX_JOBS and (network.kind.max() + 1) * network.num_jobs**2 <= _MAX_ARCS

    def __init__(self, network: Network, assignment: Assignment) -> None:
        self._network, self._assignment, self._jobs = network, assignment, network.num_jobs
        jobs = self._jobs
        self._times = np.stack([arc_times(network, machine) for machine in one_of_each_kind(network)])
        # The assignment's prices are close to the best job values, and as costs they hold the duals near them.
        worth = (assignment.row_price[:jobs] + assignment.column_price[:jobs]).astype(np.float64)
        self._worth = np.maximum(worth / max(1.0, np.abs(worth).mean()), Q["floor"])
        self._master = new_master(self._worth, np.bincount(network.kind).astype(np.float64), 2 * jobs)
        self._centre, self._value = self._worth.copy(), np.zeros(jobs, dtype=np.int64)
        self._flow = np.zeros(self._times.shape)

    def decide(self, target: int, *, branch: bool) -> Generator[int, None, Outcome]:
        """Look for a schedule with no load above `target`; without `branch`, at the root alone."""
        root = build_graph(self._network, self._assignment, self._times, target)
        table = new_table(root)
        yield 10 * self._times.size
        stack = [np.packbits(root.allowed)]
        while stack:
            allowed = np.unpackbits(stack.pop(), count=root.allowed.size).view(np.bool_).reshape(root.allowed.shape)
            state = yield from self._solve(root._replace(allowed=allowed), table)
            STATS["nodes"] += 1
            if state == IMPOSSIBLE:
                continue
            if not branch:
                return Outcome()
            measure_flow(self._master, self._flow)
            children = self._split_fractional(allowed)
            if children is None:
                paths = self._whole_paths()
                if paths is None:
                    return Outcome()
                late = [(kind, path) for kind, path in paths if self._time(kind, path) > target]
                if not late:
                    return Outcome(self._to_sequences(paths))
                children = _exclude_path(allowed, *late[0])
            stack += [np.packbits(child) for child in children]
        return Outcome(impossible=True)

    def _solve(self, graph: Graph, table: Table) -> Generator[int, None, int]:
        enter(self._master, graph, table)
        yield _WORK_PER_NODE + 8 * self._times.size
        for _ in range(_SLICES_PER_NODE):
            state, work = generate_columns(self._master, graph, table, self._centre, self._value, Q["smooth"], _SLICE)
            yield work
            if state != UNFINISHED:
                break
        return state

    def _split_fractional(self, allowed: Flags3) -> list[Flags3] | None:
        """Two children that share out the node's schedules, the more promising one last."""
        placement = self._flow[:, : self._jobs].sum(axis=2)
        if (choice := _most_telling(placement, self._worth)) is not None:
            return _split_on_kind(allowed, *choice)
        worth = np.append(self._worth, self._worth.max())
        if (choice := _most_telling(self._flow.sum(axis=0), worth[:, None] + worth)) is not None:
            return _split_on_arc(allowed, *choice)
        return None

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


def _most_telling(share: Floats2, worth: np.ndarray) -> tuple[int, int] | None:
    score = np.minimum(share / Q["aim"], (1 - share) / (1 - Q["aim"]))
    if score.max() < _WHOLE:
        return None
    row, column = np.unravel_index((np.where(score < _WHOLE, 0, score) * worth ** Q["size"]).argmax(), share.shape)
    return int(row), int(column)


def _split_on_kind(allowed: Flags3, kind: int, job: int) -> list[Flags3]:
    """The job runs on another kind of machine, or on this one."""
    elsewhere, here = allowed.copy(), allowed.copy()
    others = np.arange(len(allowed)) != kind
    elsewhere[kind, job, :] = elsewhere[kind, :, job] = here[others, job, :] = here[others, :, job] = False
    return [elsewhere, here]


def _split_on_arc(allowed: Flags3, tail: int, head: int) -> list[Flags3]:
    """The arc is not used, or it is."""
    depot = allowed.shape[1] - 1
    without, forced = allowed.copy(), allowed.copy()
    without[:, tail, head] = False
    if tail != depot:
        forced[:, tail, :] = False
    if head != depot:
        forced[:, :, head] = False
    forced[:, tail, head] = allowed[:, tail, head]
    return [without, forced]


def _exclude_path(allowed: Flags3, kind: int, path: list[int]) -> list[Flags3]:
    """Children with all the node's schedules but those that hold a path which only coarse lengths let pass."""
    depot = allowed.shape[1] - 1
    children = []
    for tail, head in pairwise([depot, *path, depot]):
        without, forced = _split_on_arc(allowed, tail, head)
        if not np.array_equal(forced, allowed):
            children.append(without)
        allowed = forced
    elsewhere, here = _split_on_kind(allowed, kind, path[0])
    return children if np.array_equal(here, allowed) else [elsewhere, *children]
