"""The schedule that a search changes: each machine's jobs in order, with the running totals that price a move."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Floats2, Ints, inlined, inner, kernel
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
    spell_of,
)
from pmsched.problem import Sequences

AT_START = -1  # the setup row of a machine that has run no job

VISIT = np.dtype(
    [
        ("machine", "u4"),
        ("place", "u4"),
        ("spell", "u4"),
        ("row", "i4"),
        ("setup_before", "f8"),
        ("worked", "f8"),  # when the job ends, in working time and on the clock
        ("end", "f8"),
        ("energy", "f8"),  # this and the next are totals from the machine's start
        ("idle", "f8"),
        ("delay_slope", "f8"),  # the least energy that a tick's delay adds, and the most that a tick's gain saves,
        ("gain_slope", "f8"),  # in the jobs after this one, up to the first that waits for its release
        ("tardiness", "f8"),  # totals again
        ("late_jobs", "f8"),
        ("setup", "f8"),
        ("changes", "f8"),
        ("forbidden_setups", "f8"),
    ]
)
# Indices are unsigned where they can be, which spares Numba the test for a negative one.
Orders = Annotated[NDArray[np.uint32], numba.uint32[:, ::1]]
Visits = Annotated[NDArray[Any], numba.from_dtype(VISIT)[::1]]


class Timelines(NamedTuple):
    """``order[machine]`` has the machine's start at place 0, then `size` jobs. `visits` is by job, then by start."""

    order: Orders
    size: Ints
    visits: Visits
    measures: Floats2  # by machine


class Prices(NamedTuple):
    """What each measure adds to the energy, which is a sum over the machines."""

    tardiness: float
    late_job: float
    lateness_ramp: float  # a late job costs `late_job` x weight, and up to half as much again at this rate per tick
    setup: float
    forbidden_setup: float
    busy: float  # per tick until a machine is done
    overtime: float  # per tick that it is done after `target`
    target: float


class Cursor(NamedTuple):
    """A machine after some jobs, the last of which has this setup `row`."""

    worked: float
    end: float
    spell: int
    row: int
    energy: float


def new_timelines(plant: Plant) -> Timelines:
    jobs, machines = plant.num_jobs, plant.num_machines
    order, visits = np.zeros((machines, jobs + 1), dtype=np.uint32), np.zeros(jobs + machines, VISIT)
    order[:, 0] = jobs + np.arange(machines)
    starts, kinds = visits[jobs:], plant.kinds[plant.kind]
    starts["machine"], starts["row"], starts["spell"] = np.arange(machines), AT_START, kinds["first_spell"]
    starts["worked"], starts["end"] = kinds["worked"], kinds["free"]
    return Timelines(order, np.zeros(machines, dtype=np.int64), visits, np.zeros((machines, NUM_MEASURES)))


def load(plant: Plant, lines: Timelines, prices: Prices, sequences: Sequences) -> None:
    for machine, jobs in enumerate(sequences):
        lines.order[machine, 1 : len(jobs) + 1], lines.size[machine] = jobs, len(jobs)
    retime_all(plant, lines, prices)


def measures_of(plant: Plant, lines: Timelines, sequences: Sequences) -> Floats:
    """It leaves the schedule loaded."""
    load(plant, lines, Prices(*[0.0] * len(Prices._fields)), sequences)
    values: Floats = lines.measures.sum(axis=0)
    values[MAKESPAN] = lines.measures[:, MAKESPAN].max()
    return values


def sequences_of(order: Orders, size: Ints) -> list[list[int]]:
    return [jobs[1 : count + 1].tolist() for jobs, count in zip(order, size, strict=True)]


@inlined
def cursor_at(visit: Any) -> Cursor:
    return Cursor(visit.worked, visit.end, np.int64(visit.spell), np.int64(visit.row), visit.energy)  # type: ignore[arg-type]


@inlined
def setup_before(plant: Plant, matrix: int, row: int, job: Any) -> float:
    return job.initial_setup if row == AT_START else plant.setup[matrix, row, job.row]  # type: ignore[no-any-return]


@inlined
def after_job(plant: Plant, prices: Prices, cursor: Cursor, job: Any, setup: float) -> Cursor:
    """A forbidden setup takes no time and costs its price, so that the search can pass through it."""
    energy = cursor.energy
    if setup == np.inf:
        energy, setup = energy + prices.forbidden_setup, 0.0
    worked = max(cursor.worked + setup, job.release_worked) + job.processing
    spell = cursor.spell
    while worked > plant.spell_end[spell]:
        spell += 1
    end = max(worked + plant.paused[spell], max(cursor.end, job.release))
    lateness = max(end - job.due, 0.0)
    penalty = prices.tardiness * lateness
    if prices.late_job > 0 and end > job.late_after:
        penalty += prices.late_job * (1 + min(0.5, lateness * prices.lateness_ramp))
    return Cursor(worked, end, spell, job.row, energy + (prices.setup * setup + job.weight * penalty))


@inlined
def final_setup(plant: Plant, kind: int, last: int) -> float:
    return plant.jobs[kind, last].final_setup if last < plant.num_jobs else plant.kinds[kind].final_setup  # type: ignore[no-any-return]


@inlined
def closing(plant: Plant, prices: Prices, cursor: Cursor, setup: float) -> tuple[float, float]:
    """When the machine is done with this final setup, and its whole energy."""
    energy = cursor.energy
    if setup == np.inf:
        energy, setup = energy + prices.forbidden_setup, 0.0
    worked = cursor.worked + setup
    done = max(cursor.end, worked + plant.paused[spell_of(plant.spell_end, worked, cursor.spell)])
    return done, energy + prices.setup * setup + prices.busy * done + prices.overtime * max(0.0, done - prices.target)


@inner
def retime(plant: Plant, lines: Timelines, prices: Prices, machine: int, start: int) -> float:
    """Bring a machine up to date from the place `start`, and return its energy."""
    kind, order, size = plant.kind[machine], lines.order[machine], lines.size[machine]
    matrix, before = plant.kinds[kind].matrix, lines.visits[order[start - 1]]
    cursor = cursor_at(before)
    for place in range(start, size + 1):
        job, visit = plant.jobs[kind, order[place]], lines.visits[order[place]]
        setup = setup_before(plant, matrix, cursor.row, job)
        paid = setup if setup < np.inf else 0.0
        visit.idle = before.idle + max(0.0, job.release_worked - (cursor.worked + paid))
        cursor = after_job(plant, prices, cursor, job, setup)
        visit.machine, visit.place, visit.spell, visit.row = machine, place, cursor.spell, cursor.row
        visit.worked, visit.end, visit.energy, visit.setup_before = cursor.worked, cursor.end, cursor.energy, setup
        late = cursor.end > job.late_after
        visit.tardiness = before.tardiness + (job.weight * (cursor.end - job.due) if late else 0.0)
        visit.late_jobs = before.late_jobs + (job.weight if late else 0.0)
        visit.setup, visit.forbidden_setups = before.setup + paid, before.forbidden_setups + (setup == np.inf)
        visit.changes = before.changes + is_change(job, np.int64(order[place - 1]) if place > 1 else FIRST)  # type: ignore[arg-type]
        before = visit

    setup, measures = final_setup(plant, kind, order[size]), lines.measures[machine]
    measures[MAKESPAN], energy = closing(plant, prices, cursor, setup)
    measures[TARDINESS], measures[LATE_JOBS] = before.tardiness, before.late_jobs
    measures[CHANGES] = before.changes
    measures[SETUP] = before.setup + (setup if setup < np.inf else 0.0)
    measures[FORBIDDEN_SETUPS] = before.forbidden_setups + (setup == np.inf)
    _update_slopes(plant, lines, prices, machine)
    return energy


@inlined
def _update_slopes(plant: Plant, lines: Timelines, prices: Prices, machine: int) -> None:
    order, delay_slope, gain_slope = lines.order[machine], 0.0, 0.0
    for place in range(lines.size[machine], 0, -1):
        job, visit = plant.jobs[plant.kind[machine], order[place]], lines.visits[order[place]]
        visit.delay_slope, visit.gain_slope = delay_slope, gain_slope
        if visit.idle > lines.visits[order[place - 1]].idle:
            delay_slope, gain_slope = 0.0, 0.0
        elif visit.end > job.late_after:
            # A job that moves back over a pause gains the pause as well, and one that gets on time its whole price.
            lateness, pause = visit.end - job.due, plant.paused[visit.spell] - plant.paused[visit.spell - 1]
            into_spell = visit.worked - plant.spell_end[visit.spell - 1] if pause > 0 else np.inf
            steepest = prices.tardiness * (1 + min(pause, lateness) / into_spell)
            if prices.late_job > 0:
                steepest += prices.late_job * (prices.lateness_ramp + 1 / min(lateness, into_spell))
            delay_slope, gain_slope = delay_slope + prices.tardiness * job.weight, gain_slope + steepest * job.weight


@kernel
def retime_all(plant: Plant, lines: Timelines, prices: Prices) -> None:
    for machine in range(plant.num_machines):
        retime(plant, lines, prices, machine, np.int64(1))  # type: ignore[arg-type]
