"""Putting orders into a plan one at a time, each at its best place by the ranking."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, Ints, compile_kernels, inlined, inner, kernel
from pmsched.kernels.plant import (
    CHANGES,
    FIRST,
    LATE_JOBS,
    MAKESPAN,
    NUM_MEASURES,
    SETUP,
    TARDINESS,
    Plant,
    Reduction,
    is_change,
    spell_of,
)
from pmsched.problem import MEASURES, Instance, Objective, Sequences

_MOST_STEPS = 200_000_000  # a second or two; after them, an order is only tried near each line's end
_LAST_PLACES = 16
_WORKED, _END, _TARDINESS, _LATE_JOBS = range(4)  # a line's state after so many jobs


def with_jobs_put_in(
    instance: Instance, objective: Objective, sequences: Sequences, leave_out: Iterable[int] = ()
) -> list[list[int]] | None:
    """The `sequences` with all jobs but those to `leave_out`, or None if one fits nowhere.

    The frozen jobs come first. A job that may not run where the sequences have it is taken out, and goes in again
    with the missing ones: the earliest due first.
    """
    reduction = Reduction(instance)
    if reduction.infeasibility is not None:
        return None
    free = reduction.free.tolist()
    number = {job: at for at, job in enumerate(free)}
    lines = [
        _allowed(reduction.plant, machine, [number[job] for job in sequence if job in number])
        for machine, sequence in enumerate(sequences)
    ]
    placed = {*(job for line in lines for job in line), *(number[job] for job in leave_out if job in number)}
    missing = sorted(set(number.values()) - placed, key=lambda job: (instance.due[free[job]], job))
    if missing:
        ranks = np.array([MEASURES.index(measure) for measure in objective.compared_on(instance)])
        inserter = _Inserter(reduction.plant, ranks, lines)
        # A job that fits nowhere may yet follow one that goes in after it.
        while len(left := [job for job in missing if not inserter.put_in(job)]) < len(missing):
            missing = left
        if missing:
            return None
        lines = [line.tolist() for line in inserter.lines]
    may_not_end = np.isinf(reduction.plant.kinds["final_setup"][reduction.plant.kind])  # with its last frozen job
    return None if any(may_not_end & [not line for line in lines]) else reduction.restored(lines)


def _allowed(plant: Plant, machine: int, sequence: Sequence[int]) -> list[int]:
    kind = plant.kind[machine]
    jobs, matrix = plant.jobs[kind], plant.setup[plant.kinds[kind]["matrix"]]
    processing, initial, rows = (jobs[field] for field in ("processing", "initial_setup", "row"))
    kept: list[int] = []
    for job in sequence:
        if processing[job] + (matrix[rows[kept[-1]], rows[job]] if kept else initial[job]) < math.inf:
            kept.append(job)
    while kept and jobs["final_setup"][kept[-1]] == math.inf:
        kept.pop()
    return kept


class _Inserter:
    def __init__(self, plant: Plant, ranks: Ints, lines: list[list[int]]) -> None:
        compile_kernels(__name__)
        self.lines = [np.array(line, dtype=np.int64) for line in lines]
        self._plant, self._ranks, self._steps = plant, ranks, 0
        self._states, self._cost = np.zeros((plant.num_jobs + 1, 4)), np.zeros(NUM_MEASURES)
        self._done = np.array([time_line(plant, at, line, self._states) for at, line in enumerate(self.lines)])

    def put_in(self, job: int) -> bool:
        plant, best, found = self._plant, np.full(NUM_MEASURES, np.inf), None
        makespan = np.sort(np.append(self._done, 0.0))[-2:]
        for machine in np.flatnonzero(plant.jobs["processing"][plant.kind, job] < np.inf).tolist():
            line, others = self.lines[machine], makespan[int(self._done[machine] < makespan[1])]
            first = 0 if self._steps < _MOST_STEPS else max(0, len(line) - _LAST_PLACES)
            time_line(plant, machine, line, self._states)
            place, steps = better_place(
                plant, machine, line, job, first, others, self._ranks, self._states, self._cost, best
            )
            self._steps += steps
            if place >= 0:
                found = machine, place
        if found is not None:
            machine, place = found
            self.lines[machine] = np.insert(self.lines[machine], place, job)
            self._done[machine] = time_line(plant, machine, self.lines[machine], self._states)
        return found is not None


@inlined
def _setup(plant: Plant, kind: int, before: int, job: int) -> float:
    jobs = plant.jobs[kind]
    if before == FIRST:
        return jobs[job].initial_setup  # type: ignore[no-any-return]
    return plant.setup[plant.kinds[kind].matrix, jobs[before].row, jobs[job].row]  # type: ignore[no-any-return]


@inlined
def _final_setup(plant: Plant, kind: int, last: int) -> float:
    return plant.kinds[kind].final_setup if last == FIRST else plant.jobs[kind, last].final_setup  # type: ignore[no-any-return]


@inner
def _after(
    plant: Plant, kind: int, before: int, number: int, worked: float, end: float, spell: int
) -> tuple[float, float, int]:
    """The working time, the clock and the spell at the end of a job."""
    job = plant.jobs[kind, number]
    worked = max(worked + _setup(plant, kind, before, number), job.release_worked) + job.processing
    spell = spell_of(plant.spell_end, worked, spell)
    return worked, max(worked + plant.paused[spell], job.release, end), spell


@inner
def _done_at(plant: Plant, kind: int, last: int, worked: float, end: float, spell: int) -> float:
    setup = _final_setup(plant, kind, last)
    if setup == 0 or setup == np.inf:
        return end
    return max(worked + setup + plant.paused[spell_of(plant.spell_end, worked + setup, spell)], end)


@inner
def _is_better(cost: Floats, best: Floats, ranks: Ints) -> bool:
    for measure in ranks:
        if cost[measure] != best[measure]:
            return cost[measure] < best[measure]  # type: ignore[no-any-return]
    return False


@kernel
def time_line(plant: Plant, machine: int, line: Ints, states: Floats2) -> float:
    """Fill in the line's `states`, and return when it is done."""
    kind = plant.kind[machine]
    worked, end, spell = plant.kinds[kind].worked, plant.kinds[kind].free, plant.kinds[kind].first_spell
    tardiness, late_jobs, before = 0.0, 0.0, np.int64(FIRST)
    for place in range(len(line) + 1):
        states[place, _WORKED], states[place, _END] = worked, end
        states[place, _TARDINESS], states[place, _LATE_JOBS] = tardiness, late_jobs
        if place < len(line):
            worked, end, spell = _after(plant, kind, before, line[place], worked, end, spell)  # type: ignore[arg-type]
            before, job = line[place], plant.jobs[kind, line[place]]
            if end > job.late_after:
                tardiness, late_jobs = tardiness + job.weight * (end - job.due), late_jobs + job.weight
    return _done_at(plant, kind, before, worked, end, spell)  # type: ignore[arg-type]


@kernel
def better_place(
    plant: Plant,
    machine: int,
    line: Ints,
    new: int,
    first_place: int,
    others_done: float,
    ranks: Ints,
    states: Floats2,
    cost: Floats,
    best: Floats,
) -> tuple[int, int]:
    """The line's best place for the job `new` if it beats `best`, which is then lowered, or else -1; and the steps.

    A cost is the plan's makespan with the job, and what the job adds to each other measure.
    """
    kind, size, found, steps = plant.kind[machine], len(line), -1, 0
    jobs, spell = plant.jobs[kind], plant.kinds[kind].first_spell
    last = line[size - 1] if size else FIRST
    done = _done_at(plant, kind, last, states[size, _WORKED], states[size, _END], spell)
    for place in range(size, first_place - 1, -1):
        before = line[place - 1] if place else FIRST
        cost[SETUP], cost[CHANGES] = _setup(plant, kind, before, new), is_change(jobs[new], before)
        if place == size:
            cost[SETUP] += _final_setup(plant, kind, new)
            saved = _final_setup(plant, kind, before)
        else:
            following = line[place]
            cost[SETUP] += _setup(plant, kind, new, following)
            cost[CHANGES] += 1.0 * is_change(jobs[following], new) - is_change(jobs[following], before)
            saved = _setup(plant, kind, before, following)
        if cost[SETUP] == np.inf:
            continue
        cost[SETUP] -= saved  # minus infinity, if the job must come between a frozen one and the line's end
        cost[TARDINESS], cost[LATE_JOBS], cost[MAKESPAN] = 0.0, 0.0, max(others_done, done)
        worked, end, number, at = states[place, _WORKED], states[place, _END], new, place
        while True:  # through the new job, and those after it that it shifts
            steps += 1
            worked, end, spell = _after(plant, kind, before, number, worked, end, spell)
            if end > jobs[number].late_after:
                cost[TARDINESS] += jobs[number].weight * (end - jobs[number].due)
                cost[LATE_JOBS] += jobs[number].weight
            if at > place:
                cost[TARDINESS] -= states[at, _TARDINESS] - states[at - 1, _TARDINESS]
                cost[LATE_JOBS] -= states[at, _LATE_JOBS] - states[at - 1, _LATE_JOBS]
                delay = worked - states[at, _WORKED]
                # Once a job is delayed, those after it can only add to the cost.
                if end == states[at, _END] if delay == 0 else delay > 0 and not _is_better(cost, best, ranks):
                    break
            if at == size:
                cost[MAKESPAN] = max(others_done, _done_at(plant, kind, number, worked, end, spell))
                break
            before, number, at = number, line[at], at + 1
        if _is_better(cost, best, ranks):
            found = place
            for measure in ranks:
                best[measure] = cost[measure]
    return found, steps
