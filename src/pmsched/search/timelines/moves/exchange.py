"""A block of jobs, or a machine's whole tail, changes places with the best one of another machine.

This is the CROSS exchange of Taillard et al. (1997).
"""

import numpy as np

from pmsched.kernels.jit import Ints, inlined, inner
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below, skewed_below
from pmsched.search.timelines.schedule import (
    WORK_PER_JOB,
    JobList,
    Timelines,
    place_at,
    rise_if_resumed,
    splice,
    visit_at,
)
from pmsched.search.timelines.timing import Prices, after_job, cursor_at, times_of
from pmsched.search.timelines.tuning import LONGEST_EXCHANGED, REACH


@inner
def exchange(
    plant: Plant, lines: Timelines, prices: Prices, scratch: JobList, tail_reach: int, random: Ints, allowed: float
) -> float:
    """Make the best such move if its rise in energy is `allowed`, and return that rise."""
    first = lines.visits[below(random, plant.num_jobs)]
    machine, start = first.machine, first.place
    other = (machine + 1 + below(random, plant.num_machines - 1)) % plant.num_machines
    length, other_length = 1 + skewed_below(random, LONGEST_EXCHANGED), 1 + skewed_below(random, LONGEST_EXCHANGED)
    reach, near = REACH, place_at(lines, other, first.end)
    if below(random, 4) == 0:  # tails, which begin within `tail_reach` places of the same time
        length, other_length, reach = plant.num_jobs, plant.num_jobs, tail_reach
    end, other_end = lines.size[machine] + 1, lines.size[other] + 1
    stop, best_start = min(start + length, end), other_end + 1
    for other_start in range(max(near - reach, 1), min(near + reach, other_end) + 1):
        other_stop = min(other_start + other_length, other_end)
        sides = (machine, start, stop), (other, other_start, other_stop)
        rise = rise_before = 0.0
        for turn in range(4):  # an estimate for each side, then each side exactly
            rise_before = rise
            limit = allowed - rise_before if turn >= 2 else -np.inf
            rise = _rise_of_side(plant, lines, prices, sides[turn & 1], sides[1 - (turn & 1)], limit)
            if rise == np.inf or (turn and rise + rise_before >= allowed):
                break
        else:
            allowed, best_start = rise + rise_before, other_start
    if best_start > other_end:
        return np.inf
    other_stop = min(best_start + other_length, other_end)
    for offset in range(stop - start):
        scratch[offset] = lines.order[machine, start + offset]
    rise = splice(plant, lines, prices, machine, start, stop, lines.order[other, best_start:other_stop])
    return rise + splice(plant, lines, prices, other, best_start, other_stop, scratch[: stop - start])


@inlined
def _rise_of_side(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    ours: tuple[int, int, int],
    theirs: tuple[int, int, int],
    limit: float,
) -> float:
    """By how much our machine's energy rises if it runs their block in the stead of ours."""
    machine, start, stop = ours
    times, cursor = times_of(plant, machine), cursor_at(visit_at(lines, machine, start - 1))
    lines.work[0] += WORK_PER_JOB
    for place in range(theirs[1], theirs[2]):
        job = lines.order[theirs[0], place]
        if times.jobs[job].processing == np.inf:
            return np.inf
        cursor = after_job(times, prices, cursor, job)
        lines.work[0] += WORK_PER_JOB
    return rise_if_resumed(times, lines, prices, machine, cursor, stop, limit)
