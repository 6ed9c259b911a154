"""Two neighbouring blocks of one machine change places (Or-opt). From a random job on, all pairs of blocks are tried.

A pair is dropped if it adds much setup (Subramanian and Farias, 2017), then if the tangents of the tardiness show
that it cannot pass. Only the rest are timed job by job.
"""

from typing import Any

import numpy as np

from pmsched.kernels.jit import Ints, inlined, inner
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import acceptance_threshold, below
from pmsched.search.timelines.schedule import (
    WORK_PER_JOB,
    JobList,
    Timelines,
    after_jobs,
    end_of,
    rise_if_resumed,
    splice,
    visit_at,
)
from pmsched.search.timelines.timing import Prices, cursor_at, setup_after, setup_before, times_of
from pmsched.search.timelines.tuning import LONGEST_BLOCK, REACH


@inner
def rotate(
    plant: Plant, lines: Timelines, prices: Prices, scratch: JobList, usual_setup: float, random: Ints, allowed: float
) -> float:
    """Make the best such move if its rise in energy is `allowed`, and return that rise."""
    first = lines.visits[below(random, plant.num_jobs)]
    machine, start = first.machine, first.place
    times, order, size = times_of(plant, machine), lines.order[machine], lines.size[machine]
    before, end = visit_at(lines, machine, start - 1), end_of(lines, machine)
    # While forbidden setups are all that counts, a move may trade one for another, and time tells nothing.
    most_setup = acceptance_threshold(random, usual_setup) if prices.setup > 0 else np.inf
    farthest = min(size + 1, start + REACH)
    best_middle = best_stop = start
    work = 10 * WORK_PER_JOB + 2 * (farthest - start)
    for middle in range(start + 1, farthest):  # the first block ends before `middle`, and the second before `stop`
        last, other_first = visit_at(lines, machine, middle - 1), visit_at(lines, machine, middle)
        into_other = setup_before(times, before, times.jobs[order[middle]]) - other_first.setup
        if into_other - first.setup > most_setup:
            continue
        last_stop = farthest if middle - start <= LONGEST_BLOCK else min(farthest, middle + LONGEST_BLOCK)
        out_of_last, work = times.setup[last.row], work + 2 * (last_stop - middle)
        after = other_first
        for stop in range(middle + 1, last_stop + 1):
            other_last, after = after, visit_at(lines, machine, stop)
            into_both = into_other + times.setup[np.uint64(other_last.row), np.uint64(first.row)] - first.setup
            into_after = out_of_last[np.uint64(after.row)] if stop <= size else setup_after(times, last.last)
            added = into_both + into_after - after.setup
            if added > most_setup:
                continue
            if most_setup < np.inf:
                delay, gain = other_last.worked - last.worked + into_both, last.worked - before.worked - into_other
                rise = _least_rise_of_links(prices, added, first, other_first, after)
                rise += added * (end.rate - other_last.rate)
                rise -= min(gain * (other_last.rate - last.rate), other_last.lateness - last.lateness)
                work += 2 * WORK_PER_JOB
                if rise + delay * (last.rate - before.rate) >= allowed:
                    continue
                rise -= last.lateness - before.lateness
                for place in range(start, middle):
                    visit, job = visit_at(lines, machine, place), times.jobs[order[np.uint64(place)]]
                    rise, work = rise + prices.tardiness * job.weight * max(0.0, visit.end + delay - job.due), work + 2
                    if rise >= allowed:
                        break
                if rise >= allowed:
                    continue
            _copy_rotated(order, start, middle, stop, scratch)
            cursor = after_jobs(times, prices, cursor_at(before), scratch[: stop - start])
            rise = rise_if_resumed(times, lines, prices, machine, cursor, stop, allowed)
            work += WORK_PER_JOB * (stop - start + 4)
            if rise < allowed:
                allowed, best_middle, best_stop = rise, middle, stop
    lines.work[0] += work
    if best_stop == start:
        return np.inf
    _copy_rotated(order, start, best_middle, best_stop, scratch)
    return splice(plant, lines, prices, machine, start, best_stop, scratch[: best_stop - start])


@inlined
def _least_rise_of_links(prices: Prices, added_setup: float, first: Any, second: Any, third: Any) -> float:
    """The links into these three jobs are replaced. At best, the new ones cost their setup time and no more."""
    old_time = first.setup + second.setup + third.setup
    return prices.setup * (old_time + added_setup) - (first.link + second.link + third.link)  # type: ignore[no-any-return]


@inlined
def _copy_rotated(order: JobList, start: int, middle: int, stop: int, scratch: JobList) -> None:
    for offset in range(stop - start):
        place = middle + offset
        scratch[offset] = order[place if place < stop else place - (stop - start)]
