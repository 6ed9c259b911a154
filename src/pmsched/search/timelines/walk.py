"""The inner loop: moves at one temperature, and a copy of the best schedule that they pass through."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Flags, Floats, Floats2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import MAKESPAN, NUM_MEASURES, Plant
from pmsched.kernels.random_numbers import acceptance_threshold
from pmsched.search.timelines.moves.exchange import exchange
from pmsched.search.timelines.moves.insertion import SPOT, Spots
from pmsched.search.timelines.moves.rebuilding import rebuild
from pmsched.search.timelines.moves.removal import Removed, new_removed
from pmsched.search.timelines.moves.rotation import rotate
from pmsched.search.timelines.scales import Scales
from pmsched.search.timelines.schedule import JobList, JobLists, Timelines, measure, new_timelines, retime
from pmsched.search.timelines.timing import Prices
from pmsched.search.timelines.tuning import REACH, TIMED_PLACES, TUNING

_REBUILD, _ROTATE, _EXCHANGE = range(3)


class BestSeen(NamedTuple):
    """The best schedule so far by `ranks`, as in `Timelines`. Only the machines that are `stale` differ from it."""

    order: JobLists
    size: Ints
    values: Floats
    stale: Flags
    ranks: Ints
    rounding: Floats
    by_machine: Floats2  # the measures of the walk's present schedule


class Toolkit(NamedTuple):
    """What the moves need. Each gets work in proportion to its share, and `served` is its work over its share."""

    shares: Floats
    served: Floats
    random: Ints
    kept: Timelines  # as they were before the move
    removed: Removed
    spots: Spots
    scratch: JobList
    usual_setup: float
    tail_reach: int


def new_best_seen(plant: Plant, ranks: Ints, rounding: Floats) -> BestSeen:
    lines, values = new_timelines(plant), np.full(NUM_MEASURES, np.inf)
    by_machine = np.zeros((plant.num_machines, NUM_MEASURES))
    return BestSeen(lines.order, lines.size, values, ~lines.changed, ranks, rounding, by_machine)


def new_toolkit(plant: Plant, scales: Scales, seed: int) -> Toolkit:
    style = scales.style
    shares = np.array(style.shares) * [1, 1, plant.num_machines > 1]
    if scales.has_batches:  # along long lines, the moves of a fixed reach seldom see beyond a batch or two
        shares[1:] *= min(1.0, REACH * plant.num_machines / plant.num_jobs) ** 2
    return Toolkit(
        shares=shares,
        served=np.where(shares > 0, 0.0, np.inf),
        random=np.array([seed]),
        kept=new_timelines(plant),
        removed=new_removed(plant, scales.has_batches),
        spots=np.zeros(TIMED_PLACES, SPOT),
        scratch=np.zeros(plant.num_jobs, np.uint32),
        tail_reach=REACH if style is TUNING.sparse else 1,
        usual_setup=TUNING.added_setup * scales.setup,
    )


@kernel
def walk(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    kit: Toolkit,
    best: BestSeen,
    temperature: float,
    most_work: int,
) -> int:
    """Try moves by the rule of Metropolis, from the schedule on the timelines. Return the work done."""
    lines.work[0] = 0
    for machine in range(plant.num_machines):
        retime(plant, lines, prices, machine, np.int64(1))  # type: ignore[arg-type]
    _settle(plant, lines, kit.kept, best, np.bool_(True))  # type: ignore[arg-type]
    most_work += lines.work[0]
    while lines.work[0] < most_work:
        move, began, allowed = 0, lines.work[0], acceptance_threshold(kit.random, temperature)
        for other in range(1, len(kit.served)):
            move = other if kit.served[other] < kit.served[move] else move
        if move == _REBUILD:
            rise = rebuild(plant, lines, prices, kit.removed, kit.spots, kit.random, allowed)
        elif move == _ROTATE:
            rise = rotate(plant, lines, prices, kit.scratch, kit.usual_setup, kit.random, allowed)
        else:
            rise = exchange(plant, lines, prices, kit.scratch, kit.tail_reach, kit.random, allowed)
        if rise < np.inf or move == _REBUILD:
            _settle(plant, lines, kit.kept, best, rise <= allowed)
        lines.work[0] += 40 + 2 * plant.num_machines
        kit.served[move] += (lines.work[0] - began) / kit.shares[move]
    return lines.work[0]  # type: ignore[no-any-return]


@inner
def _settle(plant: Plant, lines: Timelines, kept: Timelines, best: BestSeen, is_accepted: bool) -> None:
    """Keep the changed machines, or put them back as they were."""
    source, target = (lines, kept) if is_accepted else (kept, lines)
    for machine in range(plant.num_machines):
        if lines.changed[machine]:
            lines.changed[machine], target.size[machine] = False, source.size[machine]
            for place in range(np.uint64(1), np.uint64(source.size[machine] + 2)):
                number = target.order[machine, place] = source.order[machine, place]
                target.visits[number] = source.visits[number]
            lines.work[0] += (2 + 2 * is_accepted) * source.size[machine]
            if is_accepted:
                measure(plant, lines, machine, best.by_machine[machine])
                best.stale[machine] = True
    if is_accepted and _is_new_best(best):
        for number in range(NUM_MEASURES):
            best.values[number] = _total(best, number)
        for machine in range(plant.num_machines):
            if best.stale[machine]:
                best.size[machine], best.stale[machine] = lines.size[machine], False
                for place in range(1, lines.size[machine] + 1):
                    best.order[machine, place] = lines.order[machine, place]


@inlined
def _is_new_best(best: BestSeen) -> bool:
    for number in best.ranks:
        total, least = _total(best, number), best.values[number]
        if abs(total - least) > best.rounding[number]:
            return bool(total < least)
    return False


@inlined
def _total(best: BestSeen, number: int) -> float:
    total = 0.0
    for machine in range(len(best.size)):
        value = best.by_machine[machine, number]
        total = max(total, value) if number == MAKESPAN else total + value
    return total
