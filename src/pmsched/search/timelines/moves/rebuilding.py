"""Ruin and recreate (Schrimpf et al., 2000): take some pieces off, and put each back where it costs least."""

import numpy as np

from pmsched.kernels.jit import Ints, inlined, inner
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below
from pmsched.search.timelines.moves.insertion import Spots, cheapest_place
from pmsched.search.timelines.moves.removal import Removed, choose_pieces
from pmsched.search.timelines.schedule import Timelines, retime, splice, visit_at
from pmsched.search.timelines.timing import Prices
from pmsched.search.timelines.tuning import SPLITTING

_WORK_PER_MOVE = 300


@inner
def rebuild(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    removed: Removed,
    spots: Spots,
    random: Ints,
    allowed: float,
) -> float:
    """Return the rise in energy, or infinity if a piece found no place within what is `allowed`."""
    count = choose_pieces(plant, lines, removed, random)
    rise, refund = _take_off(plant, lines, prices, removed, count)
    time_price = prices.time_in_insertion * below(random, 1024) / 1024
    not_after = removed.pieces[0].after if count == 1 else -1  # a lone piece would mostly go back to its place
    splits_batches = not removed.has_batches or below(random, 100) < SPLITTING
    lines.work[0] += _WORK_PER_MOVE
    for left in range(count, 0, -1):
        next_one = 0
        for other in range(1, left):
            next_one = other if removed.pieces[other].turn < removed.pieces[next_one].turn else next_one
        jobs = removed.jobs[removed.pieces[next_one].start : removed.pieces[next_one].stop]
        removed.pieces[next_one] = removed.pieces[left - 1]
        limit = allowed - rise + refund
        machine, place = cheapest_place(
            plant, lines, prices, jobs, not_after, splits_batches, time_price * (left > 1), limit, spots
        )
        if machine < 0:
            return np.inf
        rise += splice(plant, lines, prices, machine, place, place, jobs)
    return rise


@inlined
def _take_off(plant: Plant, lines: Timelines, prices: Prices, removed: Removed, count: int) -> tuple[float, float]:
    """Take off `count` pieces. Return the rise in energy, and that of the new links, which insertions may get back."""
    rise = refund = 0.0
    for index in range(removed.pieces[count - 1].stop):
        if removed.is_off[removed.jobs[index]]:  # else its machine is done
            machine = lines.visits[removed.jobs[index]].machine
            order, size, first_gap = lines.order[machine], 0, lines.size[machine]
            for place in range(1, lines.size[machine] + 1):
                if removed.is_off[order[place]]:
                    removed.is_off[order[place]], first_gap = False, min(first_gap, place)
                else:
                    order[size + 1], size = order[place], size + 1
            lines.size[machine] = size
            rise += retime(plant, lines, prices, machine, first_gap)
    for index in range(count):
        before = lines.visits[removed.pieces[index].after]
        refund += visit_at(lines, before.machine, min(before.place, lines.size[before.machine]) + 1).link
    return rise, refund
