"""Pricing a move: first an optimistic estimate in constant time, and only if that passes, job by job.

After a move, a machine keeps its first jobs and then runs a few pieces of the old timelines. A piece that stays on
its kind of machine only shifts in time. Tardiness is convex in that shift, so its tangent is a lower bound.
"""

from typing import Annotated, Any

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Indices, inlined
from pmsched.kernels.plant import Plant, spell_of
from pmsched.search.dated.moves import Move
from pmsched.search.dated.timelines import (
    Cursor,
    Prices,
    Timelines,
    after_job,
    closing,
    cursor_at,
    final_setup,
    setup_before,
)

NUM_PIECES = 4
PIECE = np.dtype(
    [("machine", "u4"), ("start", "u4"), ("stop", "u4"), ("estimate", "f8")], align=True
)  # the energy up to its end
Pieces = Annotated[NDArray[Any], numba.from_dtype(PIECE)[::1]]
# What a move does to one machine: from the place `start`, it runs the pieces from `first` up to `stop`.
SIDE = np.dtype([("machine", "i8"), ("start", "i8"), ("first", "i8"), ("stop", "i8"), ("energy", "f8")])
Sides = Annotated[NDArray[Any], numba.from_dtype(SIDE)[::1]]


@inlined
def cut_into_pieces(lines: Timelines, move: Move, pieces: Pieces, sides: Sides) -> int:
    """Describe the move in `pieces` and `sides`, and return the number of machines that it changes."""
    machine, other = move.machine, move.other_machine
    alone = machine == other
    _set_piece(pieces[0], other, move.other_start, move.other_stop)
    _set_piece(pieces[1], machine, move.stop, move.other_start if alone else lines.size[machine] + 1)
    _set_piece(pieces[2], machine, move.start, move.stop)
    _set_piece(pieces[3], other, move.other_stop, lines.size[other] + 1)
    sides[0].machine, sides[0].start, sides[0].first, sides[0].stop = machine, move.start, 0, NUM_PIECES if alone else 2
    sides[1].machine, sides[1].start, sides[1].first, sides[1].stop = other, move.other_start, 2, NUM_PIECES
    sides[1].energy = 0.0
    return 1 if alone else 2


@inlined
def _set_piece(piece: Any, machine: int, start: int, stop: int) -> None:
    piece.machine, piece.start, piece.stop = machine, start, stop


@inlined
def added_setup(plant: Plant, lines: Timelines, pieces: Pieces, move: Move) -> float:
    """By how much the setups before the pieces grow."""
    machine, added = move.machine, 0.0
    last = lines.order[machine, move.start - 1]
    for number in range(NUM_PIECES):
        if number == 2 and move.other_machine != machine:
            machine, last = move.other_machine, lines.order[move.other_machine, move.other_start - 1]
        piece, kind = pieces[number], plant.kind[machine]
        if piece.start < piece.stop:
            first, row = lines.order[piece.machine, piece.start], np.int64(lines.visits[last].row)
            added += setup_before(plant, plant.kinds[kind].matrix, row, plant.jobs[kind, first])  # type: ignore[arg-type]
            added, last = added - lines.visits[first].setup_before, lines.order[piece.machine, piece.stop - 1]
    return added


@inlined
def energy_after(
    plant: Plant, lines: Timelines, prices: Prices, pieces: Pieces, side: Any, exact: bool, limit: float
) -> tuple[float, int]:
    """A side's energy, or infinity as soon as it is seen to pass `limit`; and the number of jobs that were timed.

    The exact pass leans on the estimates that the other pass has left in `pieces` and `side`.
    """
    kind, last = plant.kind[side.machine], lines.order[side.machine, side.start - 1]
    matrix, cursor, timed = plant.kinds[kind].matrix, cursor_at(lines.visits[last]), 0
    for number in range(side.first, side.stop):
        piece = pieces[number]
        if piece.start < piece.stop:
            order, shifts = lines.order[piece.machine], plant.kind[piece.machine] == kind
            last = order[piece.stop - 1]
            old_end = lines.visits[last]
            allowed = limit - (side.energy - piece.estimate) if exact else limit
            for place in range(piece.start, piece.stop):
                job, old = plant.jobs[kind, order[place]], lines.visits[order[place]]
                timed += 1
                if job.processing == np.inf:
                    return np.inf, timed
                cursor = after_job(plant, prices, cursor, job, setup_before(plant, matrix, cursor.row, job))
                if shifts and (not exact or (cursor.worked == old.worked and cursor.end == old.end)):
                    cursor = _shifted(plant, cursor, old, old_end)
                    break
                still_to_come = old_end.energy - old.energy if shifts and cursor.worked >= old.worked else 0.0
                if cursor.energy + still_to_come > allowed:
                    return np.inf, timed
        piece.estimate = cursor.energy
    return closing(plant, prices, cursor, final_setup(plant, kind, last))[1], timed


@inlined
def _shifted(plant: Plant, cursor: Cursor, old: Any, old_end: Any) -> Cursor:
    """Skip from the job `old`, now at `cursor`, to the end of its piece. Without a shift, the result is exact."""
    shift, idle = cursor.worked - old.worked, old_end.idle - old.idle
    delay_slope, gain_slope = old.delay_slope, old.gain_slope
    if idle == 0:
        delay_slope, gain_slope = delay_slope - old_end.delay_slope, gain_slope - old_end.gain_slope
    energy = max(0.0, old_end.energy - old.energy + delay_slope * max(shift, 0.0) + gain_slope * min(shift, 0.0))
    worked = old_end.worked + (shift if idle == 0 else max(0.0, shift - idle))
    spell = spell_of(plant.spell_end, worked, np.int64(old_end.spell))  # type: ignore[arg-type]
    end = old_end.end if shift == 0 else worked + plant.paused[spell]
    return Cursor(worked, end, spell, np.int64(old_end.row), cursor.energy + energy)  # type: ignore[arg-type]


@inlined
def rearrange(lines: Timelines, pieces: Pieces, sides: Sides, num_sides: int, scratch: Indices) -> None:
    """Put the jobs in their new order. The machines must then be retimed."""
    count = 0
    for number in range(NUM_PIECES):
        for place in range(pieces[number].start, pieces[number].stop):
            scratch[count] = lines.order[pieces[number].machine, place]
            count += 1
    count = 0
    for index in range(num_sides):
        side, length = sides[index], 0
        for number in range(side.first, side.stop):
            length += np.int64(pieces[number].stop) - pieces[number].start
        for offset in range(length):
            lines.order[side.machine, side.start + offset] = scratch[count + offset]
        lines.size[side.machine], count = side.start - 1 + length, count + length
