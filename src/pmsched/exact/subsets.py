"""An exact answer for few jobs: dynamic programming over subsets (Held and Karp, 1962), for times of any size."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from pmsched.kernels.incumbent import MakespanView
from pmsched.kernels.jit import Flags, Ints, Ints2, inner, kernel
from pmsched.kernels.network import Network, arc_times

_NONE = 2**62
_SLICE = 4_000_000


class _Stage(NamedTuple):
    """One machine's turn. All arrays but `times` are by set of jobs placed."""

    times: Ints2
    target: int
    room: int  # on this machine and the later ones
    within: int  # only the subsets of this set are visited
    work_outside: Ints  # the least time that the other jobs take
    before: Flags  # whether the earlier machines can run the set
    after: Flags  # whether they and this one can
    is_open: Flags  # whether the set's row of `load` is in use
    load: Ints2  # by last job too: the least load of this machine


class SubsetProgramme:
    """Fills the machines one by one. A state is the set of jobs placed so far and the last of them.

    Of two ways to a state, the one that leaves the current machine less loaded is never worse.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._jobs = jobs = network.num_jobs
        # A schedule never needs more machines of one kind than there are jobs.
        kinds = network.kind
        self._machines = [k for kind in np.unique(kinds) for k in np.flatnonzero(kinds == kind)[:jobs].tolist()]
        least = np.min([arc_times(network, machine).min(axis=0)[:jobs] for machine in self._machines], axis=0)
        self._work_outside = np.zeros(1, dtype=np.int64)
        for time in least:
            self._work_outside = np.concatenate([self._work_outside + time, self._work_outside])
        self._load = np.empty((1 << jobs, jobs), dtype=np.int64)
        self._open = np.zeros(1 << jobs, dtype=np.bool_)

    def decide(self, target: int) -> Generator[int, None, list[list[int]] | None]:
        """Return a schedule whose makespan is at most `target`, or None if there is none."""
        everything = (1 << self._jobs) - 1
        done = np.zeros(everything + 1, dtype=np.bool_)
        done[0] = True
        history = []
        for stage in range(len(self._machines)):
            history.append(np.packbits(done))
            done = yield from self._fill(stage, target, done, everything)
            if done[everything]:
                return (yield from self._trace_back(target, history))
        return None

    def _fill(self, stage: int, target: int, before: Flags, within: int) -> Generator[int, None, Flags]:
        """Which sets the machines up to this one can run, given those that the earlier ones can."""
        times = arc_times(self._network, self._machines[stage])
        room = min(_NONE, (len(self._machines) - stage) * target)
        after, placed = before.copy(), 0
        self._open[:] = False
        turn = _Stage(times, target, room, within, self._work_outside, before, after, self._open, self._load)
        while placed <= within:
            placed, work = _extend(turn, placed)
            yield work
        return after

    def _trace_back(self, target: int, history: list[np.ndarray]) -> Generator[int, None, list[list[int]]]:
        sequences: list[list[int]] = [[] for _ in range(self._network.num_machines)]
        placed = (1 << self._jobs) - 1
        for stage in reversed(range(len(history))):
            before = np.unpackbits(history[stage]).astype(np.bool_)
            if before[placed]:
                continue
            yield from self._fill(stage, target, before, placed)
            times, sequence = arc_times(self._network, self._machines[stage]), sequences[self._machines[stage]]
            job, allowed = self._jobs, target
            while not (sequence and before[placed] and times[self._jobs, job] <= allowed):
                previous = int((self._load[placed] + times[: self._jobs, job]).argmin())
                allowed -= int(times[previous, job])
                sequence.insert(0, job := previous)
                placed ^= 1 << job
        return sequences


def bisect_with_subsets(network: Network, incumbent: MakespanView) -> Iterator[int]:
    """Decide one target after another, until the best schedule is proved optimal.

    Close the incumbent. Every other target is just below the best makespan, which is often the optimum.
    """
    programme, halving = SubsetProgramme(network), False
    while not incumbent.closed:
        halving &= incumbent.best is not None
        target = (incumbent.lower + incumbent.upper - 1) // 2 if halving else incumbent.upper - 1
        sequences = yield from programme.decide(target)
        if sequences is None:
            incumbent.raise_bound(target + 1)
        else:
            incumbent.offer(sequences)
        halving = not halving


@kernel
def _extend(stage: _Stage, placed: int) -> tuple[int, int]:
    """Go on from the set `placed` for a while, adding one job at a time; return the next set and the work done.

    A state is dropped when the jobs left cannot fit into the room that is left.
    """
    times, target, room, within, work_outside, before, after, is_open, load = stage
    jobs, work = len(times) - 1, 0
    next_load = load[0]  # the empty set has no last job, so its row is free
    while placed <= within and work < _SLICE:
        work += 1
        if (before[placed] or is_open[placed]) and placed & ~within == 0:
            work += 12 * jobs
            for job in range(jobs):
                next_load[job] = times[jobs, job] if before[placed] else _NONE
            for last in range(jobs if is_open[placed] else 0):
                so_far = load[placed, last]
                if so_far <= target:
                    after[placed] |= so_far + times[last, jobs] <= target
                    for job in range(jobs):
                        next_load[job] = min(next_load[job], so_far + times[last, job])
            for job in range(jobs):
                larger = placed | 1 << job
                if larger != placed and next_load[job] <= min(target, room - work_outside[larger]):
                    _record(is_open, load, larger, job, next_load[job])
        placed += 1
    return placed, work


@inner
def _record(is_open: Flags, load: Ints2, placed: int, last: int, value: int) -> None:
    if not is_open[placed]:
        is_open[placed] = True
        load[placed, :] = _NONE
    load[placed, last] = value
