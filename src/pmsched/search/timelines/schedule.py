"""The schedule that the search changes: each machine's jobs in order, with the running totals that price a move."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Flags, Floats, Floats2, Ints, inlined, inner, kernel
from pmsched.kernels.plant import (
    CHANGES,
    FIRST,
    FORBIDDEN_SETUPS,
    LATE_JOBS,
    MAKESPAN,
    NUM_MEASURES,
    SETUP,
    TARDINESS,
    Plant,
    is_change,
)
from pmsched.problem import Sequences
from pmsched.search.timelines.timing import (
    Cursor,
    MachineView,
    Prices,
    after_all,
    after_job,
    cursor_at,
    lateness_cost,
    link,
    priced_setup,
    setup_after,
    setup_before,
    store_cursor,
    times_of,
)

VISIT = np.dtype(
    [
        ("machine", "i8"),
        ("place", "i8"),
        ("last", "i8"),  # from here to `energy`, the fields of a `Cursor`: the machine after this job
        ("row", "i8"),
        ("worked", "f8"),
        ("end", "f8"),
        ("spell", "i8"),
        ("energy", "f8"),
        ("follows", "i8"),  # as in the job's record
        ("next_batch", "u8"),  # the next place with another family
        ("setup", "f8"),  # the time and the energy of the link to the job before
        ("link", "f8"),
        ("start", "f8"),  # in working time
        ("lateness", "f8"),  # totals from the machine's start: the energy of being late, and its rate per tick
        ("rate", "f8"),
        ("slope", "f8"),  # this and the rest serve `least_cost_of_delay`
        ("far_slope", "f8"),
        ("far_offset", "f8"),
    ]
)
# Job numbers are unsigned, which spares Numba the test for a negative index.
JobList = Annotated[NDArray[np.uint32], numba.uint32[::1]]
JobLists = Annotated[NDArray[np.uint32], numba.uint32[:, ::1]]
Visits = Annotated[NDArray[Any], numba.from_dtype(VISIT)[::1]]

WORK_PER_JOB = 4  # for timing it once, in the scheduler's units of about 1.5 ns


class Timelines(NamedTuple):
    """``order[machine]`` has the machine's start at place 0, then `size` jobs, then its end.

    `visits` is by job, then by start, then by end. So a machine's whole energy is in the visit of its end.
    """

    order: JobLists
    size: Ints
    visits: Visits
    changed: Flags  # by machine, whether it was retimed since the walk last looked
    work: Ints  # one counter, to which every move adds


def new_timelines(plant: Plant) -> Timelines:
    jobs, machines = plant.num_jobs, plant.num_machines
    order, visits = np.zeros((machines, jobs + 2), dtype=np.uint32), np.zeros(jobs + 2 * machines, VISIT)
    order[:, 0] = jobs + np.arange(machines)
    starts, kinds = visits[jobs:-machines], plant.kinds[plant.kind]
    starts["last"], starts["spell"] = FIRST, kinds["first_spell"]
    starts["worked"], starts["end"] = kinds["worked"], kinds["free"]
    return Timelines(order, np.zeros(machines, np.int64), visits, np.zeros(machines, bool), np.zeros(1, np.int64))


def load(lines: Timelines, sequences: Sequences) -> None:
    """Put a schedule on the timelines. They must then be retimed."""
    for machine, jobs in enumerate(sequences):
        lines.order[machine, 1 : len(jobs) + 1], lines.size[machine] = jobs, len(jobs)


def sequences_of(order: JobLists, size: Ints) -> list[list[int]]:
    return [jobs[1 : count + 1].tolist() for jobs, count in zip(order, size, strict=True)]


def measures_of(plant: Plant, lines: Timelines, sequences: Sequences) -> Floats:
    """The measures of a schedule, which is left on the timelines with its times."""
    load(lines, sequences)
    by_machine = np.zeros((plant.num_machines, NUM_MEASURES))
    _measure_all(plant, lines, Prices(), by_machine)
    values: Floats = by_machine.sum(axis=0)
    values[MAKESPAN] = by_machine[:, MAKESPAN].max()
    return values


@kernel
def _measure_all(plant: Plant, lines: Timelines, prices: Prices, by_machine: Floats2) -> None:
    for machine in range(plant.num_machines):
        retime(plant, lines, prices, machine, np.int64(1))  # type: ignore[arg-type]
        measure(plant, lines, machine, by_machine[machine])


@inner
def measure(plant: Plant, lines: Timelines, machine: int, values: Floats) -> None:
    """Write one machine's part of every measure into `values`."""
    times, before = times_of(plant, machine), visit_at(lines, machine, 0)
    tardiness = late_jobs = setup = 0.0
    changes = forbidden = 0
    for place in range(1, lines.size[machine] + 1):
        visit, job = visit_at(lines, machine, place), times.jobs[lines.order[machine, place]]
        if visit.end > job.late_after:
            tardiness, late_jobs = tardiness + job.weight * (visit.end - job.due), late_jobs + job.weight
        setup, changes = setup + visit.setup, changes + is_change(job, before.last)
        forbidden, before = forbidden + (setup_before(times, before, job) == np.inf), visit
    end = end_of(lines, machine)
    values[MAKESPAN], values[TARDINESS], values[LATE_JOBS] = end.end, tardiness, late_jobs
    values[SETUP], values[CHANGES] = setup + end.setup, changes
    values[FORBIDDEN_SETUPS] = forbidden + (setup_after(times, before.last) == np.inf)


@inlined
def visit_at(lines: Timelines, machine: int, place: int) -> Any:
    return lines.visits[lines.order[np.uint64(machine), np.uint64(place)]]


@inlined
def end_of(lines: Timelines, machine: int) -> Any:
    return lines.visits[len(lines.visits) - len(lines.size) + machine]


@inlined
def place_at(lines: Timelines, machine: int, time: float) -> int:
    """The place of the machine's first job that ends at this time or later, or else that of its end."""
    low, high = 1, lines.size[machine] + 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if visit_at(lines, machine, middle).end < time else (low, middle)
    return low


@inner
def retime(plant: Plant, lines: Timelines, prices: Prices, machine: int, start: int) -> float:
    """Bring a machine's visits up to date from the place `start`, and return by how much its energy has risen."""
    times, order, size = times_of(plant, machine), lines.order[machine], lines.size[machine]
    before = visit_at(lines, machine, start - 1)
    cursor, lateness, rate = cursor_at(before), before.lateness, before.rate
    for place in range(np.uint64(start), np.uint64(size + 1)):
        job, visit = times.jobs[order[place]], lines.visits[order[place]]
        setup, energy = link(times, prices, cursor, job)
        begin, cursor = max(cursor.worked + setup, job.release_worked), after_job(times, prices, cursor, order[place])
        lateness += lateness_cost(prices, job, cursor.end)
        rate += prices.tardiness * job.weight * (cursor.end > job.due)
        store_cursor(visit, cursor)
        visit.machine, visit.place, visit.setup, visit.link, visit.start = machine, place, setup, energy, begin
        visit.lateness, visit.rate, visit.follows = lateness, rate, job.follows

    order[size + 1], end = len(lines.visits) - len(lines.size) + machine, end_of(lines, machine)
    old_energy = end.energy
    end.setup, end.link = priced_setup(prices, setup_after(times, cursor.last))
    store_cursor(end, after_all(times, prices, cursor))
    end.row, end.start, end.rate = -1, end.worked, rate + prices.overtime * (end.end > prices.target)
    _update_slopes(times, lines, prices, machine)
    lines.changed[machine] = True
    lines.work[0] += WORK_PER_JOB * (2 * size - start + 8)
    return end.energy - old_energy  # type: ignore[no-any-return]


@inlined
def least_cost_of_delay(visit: Any, delay: float) -> float:
    """About the least energy that it adds to start this job later, and so the jobs behind it.

    That energy is nearly convex in the delay. These are its tangents at no delay and at the usual one.
    """
    return max(visit.slope * delay, visit.far_slope * delay - visit.far_offset)  # type: ignore[no-any-return]


@inlined
def _update_slopes(times: MachineView, lines: Timelines, prices: Prices, machine: int) -> None:
    visit = end_of(lines, machine)
    slack = max(0.0, prices.target - visit.end)
    slope, far_slope = prices.overtime * (slack == 0), prices.overtime * (slack < prices.usual_delay)
    far_offset, per_late_job = far_slope * slack, prices.late_job / prices.usual_delay
    visit.slope, visit.far_slope, visit.far_offset = slope, far_slope, far_offset
    for place in range(lines.size[machine], 0, -1):
        following, visit = visit, visit_at(lines, machine, place)
        visit.next_batch = following.next_batch if following.row == visit.row else np.uint64(place + 1)
        idle = following.start - (visit.worked + following.setup)
        if idle > 0:  # the wait for a release takes up the first part of a delay
            slope, far_slope = 0.0, far_slope * (idle < prices.usual_delay)
            far_offset = far_offset * (idle < prices.usual_delay) + far_slope * idle
        job = times.jobs[np.uint64(visit.last)]
        slack = min(max(0.0, job.due - visit.end), prices.usual_delay)
        rate = job.weight * (prices.tardiness + per_late_job * (job.due >= visit.end)) * (slack < prices.usual_delay)
        slope += job.weight * prices.tardiness * (slack == 0)
        far_slope, far_offset = far_slope + rate, far_offset + rate * slack
        visit.slope, visit.far_slope, visit.far_offset = slope, far_slope, far_offset


@inlined
def rise_if_resumed(
    times: MachineView, lines: Timelines, prices: Prices, machine: int, cursor: Cursor, place: int, limit: float
) -> float:
    """By how much a machine's energy rises if it goes on from `cursor` with its jobs from `place`.

    As soon as an estimate of the rest puts the rise above `limit`, that estimate is returned.
    """
    end, order = end_of(lines, machine), lines.order[machine]
    for later in range(np.uint64(place), np.uint64(lines.size[machine] + 1)):
        cursor, old = after_job(times, prices, cursor, order[later]), lines.visits[order[later]]
        lines.work[0] += 2 * WORK_PER_JOB
        shift, rise = cursor.worked - old.worked, cursor.energy - old.energy
        if shift > 0:
            following = lines.visits[order[later + np.uint64(1)]]
            shift = max(0.0, cursor.worked + following.setup - following.start)
            rise += least_cost_of_delay(following, shift)
        else:
            rise += shift * (end.rate - old.rate)
        if shift == 0 or rise > limit:
            return rise  # type: ignore[no-any-return]
    return after_all(times, prices, cursor).energy - end.energy  # type: ignore[no-any-return]


@inlined
def after_jobs(times: MachineView, prices: Prices, cursor: Cursor, jobs: JobList) -> Cursor:
    for job in jobs:
        cursor = after_job(times, prices, cursor, job)
    return cursor


@inner
def splice(plant: Plant, lines: Timelines, prices: Prices, machine: int, start: int, stop: int, jobs: JobList) -> float:
    """Put `jobs` in the stead of a machine's places from `start` up to `stop`, and return the rise in energy."""
    order, size, growth = lines.order[machine], lines.size[machine], len(jobs) - (stop - start)
    for step in range(size + 1 - stop if growth else 0):
        place = size - step if growth > 0 else stop + step
        order[np.uint64(place + growth)] = order[np.uint64(place)]
    for offset in range(len(jobs)):
        order[start + offset] = jobs[offset]
    lines.size[machine] += growth
    return retime(plant, lines, prices, machine, start)
