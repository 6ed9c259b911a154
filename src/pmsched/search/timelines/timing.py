"""Timing one job after another on a machine, and the energy that this adds: every measure times its price."""

from typing import Any, NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, inlined
from pmsched.kernels.plant import FIRST, Plant, is_change, spell_of


class Prices(NamedTuple):
    """What each measure adds to the energy, which is a sum over the machines."""

    tardiness: float = 0.0
    late_job: float = 0.0
    lateness_ramp: float = 0.0  # a late job costs up to half as much again, at this rate per tick
    setup: float = 0.0
    change: float = 0.0
    forbidden_setup: float = 0.0
    processing: float = 0.0
    overtime: float = 0.0  # per tick that a machine is done after `target`
    target: float = 0.0
    time_in_insertion: float = 0.0  # no part of the energy: see `moves.insertion.cheapest_place`
    usual_delay: float = 1.0  # the delay for which `schedule.least_cost_of_delay` is most accurate


class MachineView(NamedTuple):
    """The part of a `Plant` that one machine sees."""

    jobs: Any
    setup: Floats2
    final_setup: float  # if it runs no job
    spell_end: Floats
    paused: Floats


class Cursor(NamedTuple):
    """A machine after its `last` job, which is `FIRST` at its start. `worked` is its working time, `end` the clock."""

    last: int
    row: int
    worked: float
    end: float
    spell: int
    energy: float


@inlined
def times_of(plant: Plant, machine: int) -> MachineView:
    kind = plant.kinds[plant.kind[machine]]
    jobs = plant.jobs[plant.kind[machine]]
    return MachineView(jobs, plant.setup[kind.matrix], kind.final_setup, plant.spell_end, plant.paused)


@inlined
def cursor_at(state: Any) -> Cursor:
    """The cursor that is stored in a record with its fields."""
    return Cursor(state.last, state.row, state.worked, state.end, state.spell, state.energy)


@inlined
def store_cursor(state: Any, cursor: Cursor) -> None:
    state.last, state.row, state.worked, state.end, state.spell, state.energy = cursor


@inlined
def setup_before(times: MachineView, before: Any, job: Any) -> float:
    """The setup between a cursor, or a record with its fields, and the record of a job. It is infinite if forbidden."""
    if before.last == FIRST:
        return job.initial_setup  # type: ignore[no-any-return]
    return times.setup[np.uint64(before.row), np.uint64(job.row)]  # type: ignore[no-any-return]


@inlined
def setup_after(times: MachineView, last: int) -> float:
    return times.final_setup if last == FIRST else times.jobs[last].final_setup


@inlined
def priced_setup(prices: Prices, setup: float) -> tuple[float, float]:
    """Its time and energy. A forbidden setup takes no time and costs its price, so the search can pass through it."""
    if setup == np.inf:
        return 0.0, prices.forbidden_setup
    return setup, prices.setup * setup


@inlined
def link(times: MachineView, prices: Prices, before: Any, job: Any) -> tuple[float, float]:
    """The setup time and the energy of running a job directly after `before`, whenever that happens."""
    setup, energy = priced_setup(prices, setup_before(times, before, job))
    if prices.change > 0 and is_change(job, before.last):
        energy += prices.change
    return setup, energy


@inlined
def lateness_cost(prices: Prices, job: Any, end: float) -> float:
    lateness = max(end - job.due, 0.0)
    cost = prices.tardiness * lateness
    if prices.late_job > 0 and end > job.late_after:
        cost += prices.late_job * (1 + min(0.5, lateness * prices.lateness_ramp))
    return job.weight * cost  # type: ignore[no-any-return]


@inlined
def after_job(times: MachineView, prices: Prices, cursor: Cursor, number: int) -> Cursor:
    """Run one more job. The machine must be able to."""
    job = times.jobs[number]
    setup, energy = link(times, prices, cursor, job)
    worked, spell = max(cursor.worked + setup, job.release_worked) + job.processing, cursor.spell
    while worked > times.spell_end[np.uint64(spell)]:
        spell += 1
    end = max(worked + times.paused[np.uint64(spell)], max(cursor.end, job.release))
    energy += prices.processing * job.processing + lateness_cost(prices, job, end)
    return Cursor(np.int64(number), job.row, worked, end, spell, cursor.energy + energy)  # type: ignore[arg-type]


@inlined
def after_all(times: MachineView, prices: Prices, cursor: Cursor) -> Cursor:
    """Do the final setup, and pay for the overtime."""
    setup, energy = priced_setup(prices, setup_after(times, cursor.last))
    worked = cursor.worked + setup
    spell = spell_of(times.spell_end, worked, cursor.spell)
    end = max(cursor.end, worked + times.paused[spell])
    energy += prices.overtime * max(0.0, end - prices.target)
    return Cursor(cursor.last, cursor.row, worked, end, spell, cursor.energy + energy)
