"""Each machine's jobs in order, with the running totals that price the shift of a block."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Flags, Floats, Floats2, Floats3, Indices, Ints, inlined, inner
from pmsched.kernels.plant import Plant
from pmsched.search.dated.moves import Move

PLACE = np.dtype(
    [
        ("job", "u8"),
        ("setup", "f8"),
        ("end", "f8"),
        ("lateness", "f8"),
        ("weight", "f8"),
        ("tardiness", "f8"),  # this and the next are totals from the machine's start
        ("late_weight", "f8"),
    ]
)
Places = Annotated[NDArray[Any], numba.from_dtype(PLACE)[:, ::1]]


class Times(NamedTuple):
    """By kind of machine and job. One more job stands for the machine's start and end; no setup leads into it."""

    kind: Ints
    setup: Floats3
    processing: Floats2
    due: Floats
    weight: Floats


class Queues(NamedTuple):
    """``places[machine]`` has the machine's start, then `size` jobs, then its end."""

    places: Places
    size: Ints
    unscanned: Flags  # the machines that have changed since their moves were last scanned
    scratch: Indices


def times_of(plant: Plant) -> Times:
    jobs, rows = plant.jobs, plant.jobs[0]["row"]
    setup = np.zeros((len(jobs), plant.num_jobs + 1, plant.num_jobs + 1))
    setup[:, :-1, :-1] = plant.setup[np.ix_(plant.kinds["matrix"], rows, rows)]
    setup[:, -1, :-1] = jobs["initial_setup"]
    return Times(plant.kind, setup, jobs["processing"].copy(), jobs[0]["due"].copy(), jobs[0]["weight"].copy())


def new_queues(plant: Plant) -> Queues:
    jobs, machines = plant.num_jobs, plant.num_machines
    places = np.zeros((machines, jobs + 2), PLACE)
    places["job"], places["end"][:, 0] = jobs, plant.kinds["free"][plant.kind]
    return Queues(places, np.zeros(machines, dtype=np.int64), np.ones(machines, dtype=bool), np.zeros(jobs, np.int32))


@inner
def retime(times: Times, queues: Queues, machine: int, start: int) -> None:
    """Bring a machine up to date from the place `start`."""
    line, kind, size = queues.places[machine], times.kind[machine], queues.size[machine]
    before = line[start - 1]
    for place in range(start, size + 1):
        here = line[place]
        here.setup = times.setup[kind, before.job, here.job]
        here.end = before.end + here.setup + times.processing[kind, here.job]
        here.lateness, here.weight = here.end - times.due[here.job], times.weight[here.job]
        here.tardiness = before.tardiness + here.weight * max(here.lateness, 0.0)
        here.late_weight = before.late_weight + here.weight * (here.lateness > 0)
        before = here
    line[size + 1].job, line[size + 1].setup = len(times.due), 0.0
    queues.unscanned[machine] = True


@inlined
def total_tardiness(queues: Queues) -> float:
    total = 0.0
    for machine in range(len(queues.size)):
        total += queues.places[machine, queues.size[machine]].tardiness
    return total


@inlined
def least_change(before: Any, last: Any, shift: float) -> float:
    """For a shift of the jobs after `before`, up to `last`. Tardiness is convex in it, so the tangent is a bound."""
    return max(shift * (last.late_weight - before.late_weight), before.tardiness - last.tardiness)  # type: ignore[no-any-return]


@inlined
def exact_change(line: Any, start: int, stop: int, shift: float) -> float:
    change = line[start - 1].tardiness - line[stop - 1].tardiness
    for place in range(np.uint64(start), np.uint64(stop)):
        change += line[place].weight * max(line[place].lateness + shift, 0.0)
    return change  # type: ignore[no-any-return]


@inner
def make(times: Times, queues: Queues, move: Move) -> int:
    """Return the number of jobs that were retimed."""
    ours, theirs = queues.places[move.machine], queues.places[move.other_machine]
    alone, end, other_end = (
        move.machine == move.other_machine,
        queues.size[move.machine] + 1,
        queues.size[move.other_machine] + 1,
    )
    count = _collect(theirs, move.other_start, move.other_stop, queues.scratch, np.int64(0))  # type: ignore[arg-type]
    split = _collect(ours, move.stop, move.other_start if alone else end, queues.scratch, count)
    count = _collect(ours, move.start, move.stop, queues.scratch, split)
    count = _collect(theirs, move.other_stop, other_end, queues.scratch, count)
    _refill(times, queues, move.machine, move.start, queues.scratch[: count if alone else split])
    if not alone:
        _refill(times, queues, move.other_machine, move.other_start, queues.scratch[split:count])
    return count


@inlined
def _collect(line: Any, start: int, stop: int, jobs: Indices, count: int) -> int:
    for place in range(start, stop):
        jobs[count + place - start] = line[place].job
    return count + stop - start


@inlined
def _refill(times: Times, queues: Queues, machine: int, start: int, jobs: Indices) -> None:
    for offset in range(len(jobs)):
        queues.places[machine, start + offset].job = jobs[offset]
    queues.size[machine] = start - 1 + len(jobs)
    retime(times, queues, machine, start)
