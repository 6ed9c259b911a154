"""The depth-first tree, which builds one machine's sequence after another, an arc at each level.

Each level takes the assignment's arc. On the way back that arc is barred, and the assignment mended at the cost of
some slack. An arc out of a depot is barred for all depots, so no schedule is met again with its machines renumbered.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmsched.bounds.assignment import Assignment
from pmsched.exact.branch_and_bound.completion import completion_bounds, cost_to_finish
from pmsched.exact.branch_and_bound.memory import Memory, flip, has_failed, new_memory, note_failure
from pmsched.exact.branch_and_bound.mending import (
    TOO_DEAR,
    AffordableArcs,
    Matchings,
    bar,
    bar_and_mend,
    lift_bars,
    new_arcs,
    new_matchings,
)
from pmsched.exact.verdict import Verdict
from pmsched.kernels.jit import Ints, Ints2, inlined, kernel
from pmsched.kernels.network import Network, arc_times

_MOST_NODES = 400
_MOST_FREE_ARCS = 0.4  # of all; with more, the assignment prunes too little
_UNFINISHED, _FOUND, _EXHAUSTED = range(3)
_SLICE = 500_000
_WORK_PER_LEVEL = 40
_RESERVED_SHARES = (1, 3), (0.0, 1.0)  # none of the reserve with one machine to come, and all of it with three


class _Goal(NamedTuple):
    target: int
    time: Ints2  # of the arcs, with one depot
    reduced: Ints2  # at the root
    completion: Ints2
    reserve: Ints  # by machine: the slack that it must leave to those after it


class _Levels(NamedTuple):
    """Level d chooses the arc out of `tail[d]`."""

    tail: Ints
    machine: Ints
    load: Ints
    unspent: Ints  # the root's slack, less the idle times and the root's reduced costs so far
    slack: Ints  # less than that, by what the mended assignment shows that the other arcs must cost
    copy: Ints  # of the matchings; d + 1 once the level has mended it


class BranchAndBound:
    """Decides one target, in as many attempts as it takes. They share the dead ends.

    With a `reserve`, it leaves that much slack to the last machines, which have the fewest jobs to choose from. Such a
    tree finds schedules far sooner, but proves nothing.
    """

    @staticmethod
    def suits(network: Network, assignment: Assignment, target: int) -> bool:
        """Whether the tree can decide this target: on identical machines, with few free arcs and little slack.

        No machine can afford to stay empty, so the tree needs no arcs between depots.
        """
        jobs, machines = network.num_jobs, network.num_machines
        if network.kind.any() or jobs + machines > _MOST_NODES or (assignment.successor[jobs:] >= jobs).any():
            return False
        is_sparse = np.count_nonzero(assignment.reduced + assignment.forcing_costs == 0) < _MOST_FREE_ARCS * jobs**2
        return bool(is_sparse) and machines * target - assignment.total < target

    def __init__(self, network: Network, assignment: Assignment, target: int, reserve: int = 0) -> None:
        jobs, machines, times = network.num_jobs, network.num_machines, arc_times(network, 0)
        self._assignment, self._jobs, self._memory = assignment, jobs, new_memory(jobs)
        self.target, self._slack, self._reserve = target, machines * target - assignment.total, reserve
        self._affordable = assignment.reduced + assignment.forcing_costs <= self._slack
        self._affordable[jobs:, jobs:] = False
        arcs = new_arcs(assignment, self._affordable, times, np.random.default_rng(0))
        machines_after = np.arange(machines)[::-1]
        reserves = np.ceil(reserve * np.interp(machines_after, *_RESERVED_SHARES)).astype(np.int64)
        self._goal = _Goal(target, times, assignment.reduced, completion_bounds(arcs, jobs, target), reserves)

    def attempt(self, rng: np.random.Generator) -> Generator[int, None, Verdict]:
        """Find a schedule with no load above the target, or show that there is none. With a reserve, it may give up."""
        if self._slack < 0:
            return Verdict(impossible=True)
        arcs = new_arcs(self._assignment, self._affordable, self._goal.time, rng)
        matchings = new_matchings(self._assignment)
        _shuffle(arcs, matchings, rng.permutation(len(arcs.taken)))
        levels = _Levels(*np.zeros((len(_Levels._fields), len(arcs.taken)), dtype=np.int64))
        levels.tail[0], levels.unspent[0], levels.slack[0] = self._jobs, self._slack, self._slack
        self._memory.state[:] = 0
        state, level = _UNFINISHED, 0
        while state == _UNFINISHED:
            state, level, work = _explore(arcs, matchings, levels, self._memory, self._goal, level)
            yield work
        if state == _EXHAUSTED:
            return Verdict(impossible=self._reserve == 0)
        machines = range(levels.machine[-1] + 1)
        return Verdict([levels.tail[levels.machine == machine][1:].tolist() for machine in machines])


@kernel
def _shuffle(arcs: AffordableArcs, matchings: Matchings, tails: Ints) -> None:
    """Move at random to another optimal assignment, so that each attempt begins elsewhere."""
    for tail in tails:
        bar_and_mend(arcs, matchings, tail, 0, 0, 0)
        lift_bars(arcs, tail, 0)


@kernel
def _explore(
    arcs: AffordableArcs, matchings: Matchings, levels: _Levels, memory: Memory, goal: _Goal, level: int
) -> tuple[int, int, int]:
    """Go on from `level` for a while; return the state, the level reached and the work done."""
    nodes, depot, work = len(arcs.taken), len(goal.time) - 1, 0
    while work < _SLICE:
        work += _WORK_PER_LEVEL
        tail = levels.tail[level]
        head = matchings.successor[levels.copy[level], tail]
        load, closes = levels.load[level] + goal.time[min(tail, depot), min(head, depot)], head >= depot
        room, reserve = goal.target - load, goal.reserve[levels.machine[level]]
        unspent, idle = levels.unspent[level] - goal.reduced[tail, head], room if closes else 0
        slack, machine = levels.slack[level] - idle, levels.machine[level] + closes
        if slack >= reserve and cost_to_finish(goal.completion, head, room) <= unspent - reserve:
            if level == nodes - 1:
                return _FOUND, level, work
            if depot + machine < nodes:
                below = level + 1
                levels.tail[below], levels.load[below] = (depot + machine, 0) if closes else (head, load)
                levels.machine[below], levels.slack[below], levels.copy[below] = machine, slack, levels.copy[level]
                levels.unspent[below] = unspent - idle
                _toggle(arcs, memory, head)
                if not has_failed(memory, _place(levels, below), levels.load[below]):
                    level = below
                    continue
                _toggle(arcs, memory, head)
        while True:
            tail, spendable = levels.tail[level], levels.slack[level] - goal.reserve[levels.machine[level]]
            if tail < depot:
                work += _bar_dead_ends(arcs, levels, goal, level)
            cost, effort = bar_and_mend(arcs, matchings, tail, levels.copy[level], level + 1, spendable)
            work += _WORK_PER_LEVEL + effort
            if cost != TOO_DEAR:
                levels.copy[level], levels.slack[level] = level + 1, levels.slack[level] - cost
                break
            if level == 0:
                return _EXHAUSTED, level, work
            lift_bars(arcs, tail, level + 1)
            note_failure(memory, _place(levels, level), levels.load[level])
            level -= 1
            _toggle(arcs, memory, matchings.successor[levels.copy[level], levels.tail[level]])
    return _UNFINISHED, level, work


@inlined
def _bar_dead_ends(arcs: AffordableArcs, levels: _Levels, goal: _Goal, level: int) -> int:
    """Bar all of the level's arcs that have no completion, which spares mending each in turn. Return the work done."""
    job, room = levels.tail[level], goal.target - levels.load[level]
    spendable = levels.unspent[level] - goal.reserve[levels.machine[level]]
    for arc in range(arcs.first[job], arcs.first[job + 1]):
        if arcs.reduced[arc] + cost_to_finish(goal.completion, arcs.head[arc], room - arcs.time[arc]) > spendable:
            bar(arcs, job, arcs.head[arc], level + 1)
    return 2 * (arcs.first[job + 1] - arcs.first[job])  # type: ignore[no-any-return]


@inlined
def _toggle(arcs: AffordableArcs, memory: Memory, head: int) -> None:
    """Take an arc's head, or give it back."""
    arcs.taken[head] = not arcs.taken[head]
    if head < len(arcs.barred_by) - 1:
        flip(memory, head)


@inlined
def _place(levels: _Levels, level: int) -> int:
    """Number a level's machine and last job.

    With the jobs taken and the load, this is all that the rest of a schedule depends on.
    """
    return 1 + levels.machine[level] * _MOST_NODES + levels.tail[level]  # type: ignore[no-any-return]
