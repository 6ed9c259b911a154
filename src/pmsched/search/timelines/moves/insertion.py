"""Finding the cheapest place for a piece: all places get an estimate in constant time, and the best few are timed."""

from typing import Annotated, Any

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import inlined
from pmsched.kernels.plant import Plant, is_change
from pmsched.search.timelines.schedule import (
    WORK_PER_JOB,
    JobList,
    Timelines,
    after_jobs,
    least_cost_of_delay,
    rise_if_resumed,
    visit_at,
)
from pmsched.search.timelines.timing import Cursor, MachineView, Prices, cursor_at, link, priced_setup, times_of

# A place for a piece, just before the visit that is now there. The `surcharge` is part of the `estimate`.
SPOT = np.dtype([("machine", "i8"), ("place", "i8"), ("estimate", "f8"), ("surcharge", "f8")])
Spots = Annotated[NDArray[Any], numba.from_dtype(SPOT)[::1]]
_WORK_PER_PLACE = 7


@inlined
def cheapest_place(
    plant: Plant,
    lines: Timelines,
    prices: Prices,
    jobs: JobList,
    not_after: int,
    splits_batches: bool,
    time_price: float,
    limit: float,
    spots: Spots,
) -> tuple[int, int]:
    """The machine and place where `jobs` raise the energy least, or the machine -1 if that is by more than `limit`.

    In the choice, the machine time that they take costs `time_price` a tick, which leaves room for the next pieces.
    They do not go after the visit `not_after`, nor into a batch of another family unless the search `splits_batches`.
    """
    for index in range(len(spots)):
        spots[index].estimate = np.inf
    for machine in range(plant.num_machines):
        _list_spots(
            times_of(plant, machine), lines, prices, machine, jobs, not_after, splits_batches, time_price, limit, spots
        )
    least, best_machine, best_place = np.inf, -1, 0
    for index in range(len(spots)):
        spot = spots[index]
        if not spot.estimate < least:
            break
        times, allowed = times_of(plant, spot.machine), min(limit, least - spot.surcharge)
        cursor = after_jobs(times, prices, cursor_at(visit_at(lines, spot.machine, spot.place - 1)), jobs)
        rise = rise_if_resumed(times, lines, prices, spot.machine, cursor, spot.place, allowed)
        lines.work[0] += WORK_PER_JOB * (len(jobs) + 4)
        if rise < allowed:
            least, best_machine, best_place = rise + spot.surcharge, spot.machine, spot.place
    return best_machine, best_place


@inlined
def _list_spots(
    times: MachineView,
    lines: Timelines,
    prices: Prices,
    machine: int,
    jobs: JobList,
    not_after: int,
    splits_batches: bool,
    time_price: float,
    limit: float,
    spots: Spots,
) -> None:
    """Add this machine's places to `spots`, which holds those with the lowest estimates, in order."""
    length, piece = _as_one_job(times, prices, jobs)
    lines.work[0] += WORK_PER_JOB * (len(jobs) + 2)
    if length == np.inf:
        return
    order, size, first = lines.order[machine], np.uint64(lines.size[machine]), times.jobs[jobs[0]]
    rate, offset, valid_until, worst = 0.0, 0.0, -np.inf, spots[-1].estimate
    place, work, one, out_of_piece = np.uint64(1), 0, np.uint64(1), times.setup[piece.row]
    while place <= size + one:
        before, visit = lines.visits[order[place - one]], lines.visits[order[place]]
        if before.end > valid_until:
            rate, offset, valid_until = _own_lateness(times, prices, jobs, before.end)
            work += len(jobs) + 2 * WORK_PER_JOB
        lateness = rate * before.end + offset
        if lateness > limit:
            break
        into, into_energy = link(times, prices, before, first)
        if place <= size:
            out, out_energy = priced_setup(prices, out_of_piece[np.uint64(visit.row)])
            if prices.change > 0 and is_change(visit, piece.last):
                out_energy += prices.change
        else:
            out, out_energy = priced_setup(prices, times.jobs[piece.last].final_setup)
        delay = max(0.0, max(before.worked + into + length, piece.worked) + out - visit.start)
        rise = lateness + rate * into + least_cost_of_delay(visit, delay)
        rise += piece.energy + into_energy + out_energy - visit.link
        surcharge = time_price * (into + length + out - visit.setup)
        if rise + surcharge < worst and rise <= limit and order[place - one] != not_after:
            worst = _add_spot(spots, machine, place, rise + surcharge, surcharge)  # type: ignore[arg-type]
            work += 3 * _WORK_PER_PLACE
        stays = splits_batches or place > size or visit.row == first.row
        place, work = place + one if stays else visit.next_batch, work + _WORK_PER_PLACE
    lines.work[0] += work


@inlined
def _as_one_job(times: MachineView, prices: Prices, jobs: JobList) -> tuple[float, Cursor]:
    """The piece's length, and a cursor with its earliest end by its releases and its energy apart from lateness."""
    length, piece = 0.0, Cursor(0, 0, 0.0, 0.0, 0, 0.0)
    for index in range(len(jobs)):
        job = times.jobs[jobs[index]]
        setup, energy = link(times, prices, piece, job) if index else (0.0, 0.0)
        length, worked = length + setup + job.processing, max(piece.worked + setup, job.release_worked) + job.processing
        energy += piece.energy + prices.processing * job.processing
        piece = Cursor(np.int64(jobs[index]), job.row, worked, 0.0, 0, energy)  # type: ignore[arg-type]
    return length, piece


@inlined
def _own_lateness(times: MachineView, prices: Prices, jobs: JobList, start: float) -> tuple[float, float, float]:
    """The least cost of the piece's own lateness, as a line over its start: rate, offset, and where it bends."""
    rate, offset, valid_until, length = 0.0, 0.0, np.inf, 0.0
    for number in jobs:
        job = times.jobs[number]
        length += job.processing
        latest_start = job.late_after - length
        if start > latest_start:
            rate += job.weight * prices.tardiness
            offset += job.weight * (prices.late_job - prices.tardiness * latest_start)
        else:
            valid_until = min(valid_until, latest_start)
    return rate, offset, valid_until


@inlined
def _add_spot(spots: Spots, machine: int, place: int, estimate: float, surcharge: float) -> float:
    """Sort a spot in, in the stead of the worst, and return the estimate of the one that is now worst."""
    index = len(spots) - 1
    while index > 0 and spots[index - 1].estimate > estimate:
        spots[index], index = spots[index - 1], index - 1
    spot = spots[index]
    spot.machine, spot.place, spot.estimate, spot.surcharge = machine, place, estimate, surcharge
    return spots[-1].estimate  # type: ignore[no-any-return]
