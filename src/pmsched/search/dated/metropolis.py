"""The inner loop: moves at one temperature, and a copy of the best schedule that they pass through."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.comparison import compare
from pmsched.kernels.jit import Flags, Floats, Indices, Indices2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import MAKESPAN, NUM_MEASURES, Plant
from pmsched.kernels.random_numbers import acceptance_threshold, below
from pmsched.search.dated.evaluation import (
    NUM_PIECES,
    PIECE,
    SIDE,
    Pieces,
    Sides,
    added_setup,
    cut_into_pieces,
    energy_after,
    rearrange,
)
from pmsched.search.dated.moves import draw_move
from pmsched.search.dated.styles import Styles
from pmsched.search.dated.timelines import Orders, Prices, Timelines, closing, cursor_at, final_setup, retime

# Work is counted in the scheduler's units of a nanosecond or two.
_WORK_PER_DRAW, _WORK_PER_FILTER, _WORK_PER_PRICING, _WORK_PER_JOB_PRICED, _WORK_PER_JOB_RETIMED = 45, 45, 45, 18, 24
_UNFILTERED_ONE_IN = 24


class Record(NamedTuple):
    """The best schedule so far by `ranks`, as in `Timelines`. Only the machines that are `stale` differ from it."""

    order: Orders
    size: Ints
    values: Floats
    stale: Flags
    ranks: Ints
    rounding: Floats


class Workspace(NamedTuple):
    candidates: Indices2
    styles: Styles
    setup_allowance: float  # on average
    random: Ints
    energy: Floats  # by machine
    pieces: Pieces
    sides: Sides
    scratch: Indices


def new_record(lines: Timelines, ranks: Ints, rounding: Floats) -> Record:
    order, stale = np.zeros(lines.order.shape, dtype=np.uint32), np.ones(len(lines.size), dtype=bool)
    return Record(order, lines.size.copy(), np.full(NUM_MEASURES, np.inf), stale, ranks, rounding)


def new_workspace(plant: Plant, candidates: Indices2, styles: Styles, setup_allowance: float, seed: int) -> Workspace:
    pieces, sides, scratch = np.zeros(NUM_PIECES, PIECE), np.zeros(2, SIDE), np.zeros(plant.num_jobs, dtype=np.int32)
    return Workspace(
        candidates, styles, setup_allowance, np.array([seed]), np.zeros(plant.num_machines), pieces, sides, scratch
    )


@kernel
def anneal(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    space: Workspace,
    record: Record,
    temperature: float,
    most_work: int,
) -> tuple[int, int, float]:
    """Return the work done, the moves tried, and the energy that the uphill moves have added, in temperatures."""
    pieces, sides, work, moves, climb = space.pieces, space.sides, 0, 0, 0.0
    for machine in range(plant.num_machines):
        space.energy[machine] = _energy(plant, lines, prices, machine)
    _keep_if_best(lines, record)
    for number in range(len(space.styles)):
        style, began = space.styles[number], work
        while work < began + style.share * most_work:
            move = draw_move(plant, lines, space.candidates, style, space.random)
            work += _WORK_PER_DRAW
            if move.start == move.stop:
                continue
            moves, work = moves + 1, work + _WORK_PER_FILTER
            num_sides = cut_into_pieces(lines, move, pieces, sides)
            if space.setup_allowance > 0 and added_setup(plant, lines, pieces, move) > _setup_allowance(space):
                continue
            before = space.energy[move.machine] + (space.energy[move.other_machine] if num_sides == 2 else 0.0)
            limit = before + acceptance_threshold(space.random, temperature)
            for turn in range(2 * num_sides):  # each side's estimate, then each side exactly
                index = turn & (num_sides - 1)
                left = limit - (sides[1 - index].energy if turn else 0.0)
                energy, timed = energy_after(plant, lines, prices, pieces, sides[index], turn >= num_sides, left)
                sides[index].energy, work = energy, work + _WORK_PER_PRICING + _WORK_PER_JOB_PRICED * timed
                if energy > left:
                    break
            else:
                climb += max(0.0, sides[0].energy + sides[1].energy - before) / temperature
                rearrange(lines, pieces, sides, num_sides, space.scratch)
                for index in range(num_sides):
                    machine = sides[index].machine
                    space.energy[machine] = retime(plant, lines, prices, machine, sides[index].start)
                    record.stale[machine], work = True, work + _WORK_PER_JOB_RETIMED * lines.size[machine]
                _keep_if_best(lines, record)
                work += 2 * plant.num_machines
    return work, moves, climb


@inlined
def _setup_allowance(space: Workspace) -> float:
    """Moves that add much setup are rarely taken, so most are not even priced (Subramanian and Farias, 2017)."""
    if below(space.random, _UNFILTERED_ONE_IN) == 0:
        return np.inf
    return acceptance_threshold(space.random, space.setup_allowance)


@inlined
def _energy(plant: Plant, lines: Timelines, prices: Prices, machine: int) -> float:
    last = lines.order[machine, lines.size[machine]]
    return closing(plant, prices, cursor_at(lines.visits[last]), final_setup(plant, plant.kind[machine], last))[1]


@inlined
def _total(lines: Timelines, measure: int) -> float:
    total = 0.0
    for machine in range(len(lines.size)):
        value = lines.measures[machine, measure]
        total = max(total, value) if measure == MAKESPAN else total + value
    return total


@inner
def _keep_if_best(lines: Timelines, record: Record) -> None:
    verdict = 0
    for rank in range(len(record.ranks)):
        if verdict == 0:
            measure = record.ranks[rank]
            verdict = compare(_total(lines, measure), record.values[measure], record.rounding[measure])
    if verdict < 0:
        for measure in range(NUM_MEASURES):
            record.values[measure] = _total(lines, measure)
        for machine in range(len(lines.size)):
            if record.stale[machine]:
                record.size[machine], record.stale[machine] = lines.size[machine], False
                for place in range(1, lines.size[machine] + 1):
                    record.order[machine, place] = lines.order[machine, place]
