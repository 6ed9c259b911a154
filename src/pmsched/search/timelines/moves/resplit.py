"""Sharing out the jobs of two machines anew, in their order of time, by dynamic programming (after Rothkopf, 1966).

A state is the two machines after some jobs. Of those in which one machine has about the same lead over the other,
the cheapest is kept. So it finds the combinations that end just on their due dates, which lie many swaps apart.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Floats2, Indices2, Ints, inlined, inner
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below
from pmsched.search.timelines.schedule import (
    CURSOR,
    WORK_PER_JOB,
    JobList,
    Timelines,
    end_of,
    place_at,
    rise_if_resumed,
    splice,
    visit_at,
)
from pmsched.search.timelines.timing import Prices, after_job, cursor_at, store_cursor, times_of
from pmsched.search.timelines.tuning import REACH

Cursors = Annotated[NDArray[Any], numba.from_dtype(np.dtype(CURSOR))[:, :, ::1]]


class SplitTable(NamedTuple):
    """`jobs` are those to share out. The states are by the number of jobs placed, or its parity, and by lead."""

    jobs: JobList
    rates: Floats  # by job, what a tick of either machine's time is worth after it
    cursors: Cursors  # and by side
    score: Floats2
    origin: Indices2  # twice the state before, plus the side that took the job
    leads_per_tick: float
    margin: float  # a state that scores so much above the best is dropped


def new_split_table(leads: int, longest_lead: float, margin: float) -> SplitTable:
    jobs, cursors = np.zeros(2 * REACH, np.uint32), np.zeros((2, leads, 2), CURSOR)
    score, origin = np.zeros((2, leads)), np.zeros((len(jobs), leads), np.int32)
    return SplitTable(jobs, np.zeros(len(jobs)), cursors, score, origin, leads / (2 * longest_lead), margin)


@inner
def resplit(
    plant: Plant, lines: Timelines, prices: Prices, table: SplitTable, scratch: JobList, random: Ints, allowed: float
) -> float:
    """Make the best split that is found if its rise in energy is `allowed`, and return that rise."""
    centre = lines.visits[below(random, plant.num_jobs)]
    machine = centre.machine
    machines = machine, (machine + 1 + below(random, plant.num_machines - 1)) % plant.num_machines
    start = max(1, centre.place - REACH)
    starts = start, place_at(lines, machines[1], visit_at(lines, machine, start - 1).end) if start > 1 else 1
    count, stops = _merge(lines, table, machines, starts, below(random, 5) / 4)
    _fill(plant, lines, prices, table, machines, starts, count)

    best = -1
    for state in range(table.score.shape[1]):
        rise = 0.0 if table.score[count & 1, state] < np.inf else np.inf
        for side in range(2 if rise == 0 else 0):
            cursor, times = cursor_at(table.cursors[count & 1, state, side]), times_of(plant, machines[side])
            rise += rise_if_resumed(times, lines, prices, machines[side], cursor, stops[side], np.inf)
        if rise < allowed:
            allowed, best = rise, state
    if best < 0:
        return np.inf
    rise = 0.0
    for side in range(2):
        state, first = best, count
        for index in range(count - 1, -1, -1):
            if table.origin[index, state] & 1 == side:
                scratch[first - 1], first = table.jobs[index], first - 1
            state = table.origin[index, state] >> 1
        rise += splice(plant, lines, prices, machines[side], starts[side], stops[side], scratch[first:count])
    return rise


@inlined
def _merge(
    lines: Timelines, table: SplitTable, machines: tuple[int, int], starts: tuple[int, int], share: float
) -> tuple[int, tuple[int, int]]:
    """List the jobs by the time at which this `share` of each is done. Return their number, and where they stop."""
    (one, other), (place, other_place), count = machines, starts, 0
    while count < len(table.jobs) and (place <= lines.size[one] or other_place <= lines.size[other]):
        if _time_of(lines, one, place, share) <= _time_of(lines, other, other_place, share):
            table.jobs[count], place = lines.order[one, place], place + 1
        else:
            table.jobs[count], other_place = lines.order[other, other_place], other_place + 1
        done = visit_at(lines, one, place - 1).rate + visit_at(lines, other, other_place - 1).rate
        table.rates[count] = (end_of(lines, one).rate + end_of(lines, other).rate - done) / 2
        count += 1
    return count, (place, other_place)


@inlined
def _time_of(lines: Timelines, machine: int, place: int, share: float) -> float:
    if place > lines.size[machine]:
        return np.inf
    return share * visit_at(lines, machine, place).end + (1 - share) * visit_at(lines, machine, place - 1).end  # type: ignore[no-any-return]


@inlined
def _fill(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    table: SplitTable,
    machines: tuple[int, int],
    starts: tuple[int, int],
    count: int,
) -> None:
    leads, lowest = table.score.shape[1], 0.0
    for state in range(leads):
        table.score[0, state] = np.inf if state else 0.0
    for side in range(2):
        store_cursor(table.cursors[0, 0, side], cursor_at(visit_at(lines, machines[side], starts[side] - 1)))
    for index in range(count):
        now, then, job = index & 1, 1 - (index & 1), table.jobs[index]
        highest, lowest, work = lowest + table.margin, np.inf, 2 * leads
        for state in range(leads):
            table.score[then, state] = np.inf
        for side in range(2):
            times = times_of(plant, machines[side])
            for state in range(leads if times.jobs[job].processing < np.inf else 0):
                if table.score[now, state] > highest:
                    continue
                ours = after_job(times, prices, cursor_at(table.cursors[now, state, side]), job)
                theirs, work = cursor_at(table.cursors[now, state, 1 - side]), work + 2 * WORK_PER_JOB
                score = ours.energy + theirs.energy + table.rates[index] * (ours.worked + theirs.worked)
                lead = (ours.end - theirs.end) * (1 - 2 * side) * table.leads_per_tick
                new = np.uint64(min(max(lead + leads / 2, 0.0), leads - 1.0))
                if score < table.score[then, new]:
                    table.score[then, new], table.origin[index, new], lowest = (
                        score,
                        2 * state + side,
                        min(lowest, score),
                    )
                    store_cursor(table.cursors[then, new, side], ours)
                    store_cursor(table.cursors[then, new, 1 - side], theirs)
        lines.work[0] += work
