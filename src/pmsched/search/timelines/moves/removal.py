"""Taking a few related strings of jobs off the timelines (Christiaens and Vanden Berghe, 2020)."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Flags, Ints, inlined
from pmsched.kernels.plant import Plant
from pmsched.kernels.random_numbers import below
from pmsched.search.timelines.schedule import JobList, Timelines, place_at, visit_at
from pmsched.search.timelines.tuning import LONGEST_BATCH, LONGEST_STRING, MOST_STRINGS, WHOLE, WIDENED

# Jobs that go back together: `jobs[start:stop]`, which stood after the visit `after`. The lowest `turn` goes first.
PIECE = np.dtype([("start", "i8"), ("stop", "i8"), ("after", "i8"), ("turn", "f8")])
Pieces = Annotated[NDArray[Any], numba.from_dtype(PIECE)[::1]]
_SAME_TIME, _SAME_FAMILY, _ANYWHERE = range(3)
_BY_DUE_DATE, _BY_WEIGHT, _BY_LENGTH, _BY_CHANCE = range(4)


class Removed(NamedTuple):
    """The jobs that are off the timelines. `kin` lists all jobs by family, and by job where its family is in that."""

    jobs: JobList
    pieces: Pieces
    is_off: Flags
    has_batches: bool
    kin: Ints
    kin_start: Ints
    kin_count: Ints


def new_removed(plant: Plant, has_batches: bool) -> Removed:
    rows, room = plant.jobs[0]["row"], MOST_STRINGS * (LONGEST_BATCH + 1)
    kin, counts = np.argsort(rows, kind="stable"), np.bincount(rows)
    jobs, pieces, is_off = np.zeros(room, np.uint32), np.zeros(room, PIECE), np.zeros(plant.num_jobs, bool)
    return Removed(jobs, pieces, is_off, has_batches, kin, (np.cumsum(counts) - counts)[rows], counts[rows])


@inlined
def choose_pieces(plant: Plant, lines: Timelines, removed: Removed, random: Ints) -> int:
    """Mark strings of jobs as off, cut them into pieces in the order of their return, and count the pieces."""
    first, relation, ordering = below(random, plant.num_jobs), below(random, 5) // 2, below(random, 4)
    num_jobs = num_pieces = 0
    for string in range(1 + below(random, MOST_STRINGS)):
        centre = _related_job(lines, removed, first, relation, random) if string else first
        if removed.is_off[centre]:
            continue
        machine = lines.visits[centre].machine
        start, stop = _string_around(lines, removed, machine, lines.visits[centre].place, random)
        stays_whole = stop - start > 2 * LONGEST_STRING or below(random, 100) < WHOLE
        for place in range(start, stop):
            before, visit = visit_at(lines, machine, place - 1), visit_at(lines, machine, place)
            if place == start or not stays_whole or (removed.has_batches and visit.row != before.row):
                piece, num_pieces = removed.pieces[num_pieces], num_pieces + 1
                piece.start, piece.after = num_jobs, lines.order[machine, place - 1]
                piece.turn = _turn(plant.jobs[plant.kind[machine], visit.last], ordering, random)
            removed.jobs[num_jobs], removed.is_off[visit.last], num_jobs = visit.last, True, num_jobs + 1
            removed.pieces[num_pieces - 1].stop = num_jobs
    return num_pieces


@inlined
def _related_job(lines: Timelines, removed: Removed, first: int, relation: int, random: Ints) -> int:
    """A job that runs at about the time of the `first`, or a near one of its family, or any."""
    time = lines.visits[first].end
    if relation == _SAME_TIME:
        machine = below(random, len(lines.size))
        reach = 1 + LONGEST_STRING * (machine == lines.visits[first].machine)
        place = place_at(lines, machine, time) + below(random, 2 * reach + 1) - reach
        job = visit_at(lines, machine, min(max(place, 1), lines.size[machine])).last
        return max(job, 0)  # the machine may have none
    if relation == _ANYWHERE or not removed.has_batches:
        return below(random, len(removed.is_off))
    nearest, least = first, np.inf
    for _ in range(4):
        job = removed.kin[removed.kin_start[first] + below(random, removed.kin_count[first])]
        if job != first and abs(lines.visits[job].end - time) < least:
            nearest, least = job, abs(lines.visits[job].end - time)
    return nearest


@inlined
def _string_around(lines: Timelines, removed: Removed, machine: int, place: int, random: Ints) -> tuple[int, int]:
    """The places of a string of random length. Most ends are widened to those of their batches."""
    start, stop, length = place, place + 1, 1 + below(random, LONGEST_STRING)
    ahead = below(random, length)
    for way, steps in (-1, ahead), (1, length - 1 - ahead):
        end, widens = place, removed.has_batches and below(random, 100) < WIDENED
        for step in range(LONGEST_BATCH // 2):
            visit, beyond = visit_at(lines, machine, end), visit_at(lines, machine, end + way)
            is_wanted = step < steps or (widens and beyond.row == visit.row)
            if not (is_wanted and 1 <= end + way <= lines.size[machine]) or removed.is_off[beyond.last]:
                break
            end += way
        start, stop = min(start, end), max(stop, end + 1)
    return start, stop


@inlined
def _turn(job: Any, ordering: int, random: Ints) -> float:
    chance = below(random, 1024) / 1024
    if ordering == _BY_DUE_DATE:
        return min(job.due, 1e300) + chance
    if ordering == _BY_WEIGHT:
        return -job.weight * (4 + chance)  # type: ignore[no-any-return]
    return -job.processing if ordering == _BY_LENGTH else chance
