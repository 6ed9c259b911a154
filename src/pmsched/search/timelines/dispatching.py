"""First schedules by a dispatching rule: apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Floats, Ints, kernel
from pmsched.kernels.plant import Plant
from pmsched.problem import Sequences
from pmsched.search.timelines.scales import Scales
from pmsched.search.timelines.schedule import Timelines, measures_of, new_timelines, sequences_of

_WINDOW = 400  # waiting jobs that a machine chooses from, the most urgent first
_LOOK_AHEAD = ((3.0, 0.3), (30.0, 0.1), (10.0, 0.03))  # the rule's two parameters, in typical durations and setups


class _Rule(NamedTuple):
    """A job's priority is the logarithm of the published index, less a term for running on a slow machine."""

    urgency: Floats  # the logarithm of weight over duration
    wanted: Floats
    fastest: Floats
    per_slack: float
    per_setup: float
    per_slowness: float


def dispatch(incumbent: Incumbent, start: Sequences | None = None) -> Iterator[int]:
    """Offer the `start`, a schedule for each setting of the rule, and the previous plan. Yield the work done.

    All but the start may hold forbidden setups.
    """
    plant = incumbent.reduction.plant
    lines, scales = new_timelines(plant), Scales(plant, incumbent.ranks)
    if start is not None:
        incumbent.offer(start, measures_of(plant, lines, start))
        incumbent.take_as_proved(len(incumbent.run.proved_ranks))
    weights = np.maximum(plant.jobs[0]["weight"], 1e-3 * scales.weight)
    urgency = np.log(weights / (scales.fastest + 0.1 * scales.duration)) * scales.has_dates
    by_date, starts = np.argsort(scales.wanted, kind="stable"), plant.kinds[plant.kind]
    for slack, setup in _LOOK_AHEAD:
        per_setup = 1 / (setup * (scales.setup or scales.duration))
        per_slack = scales.has_dates / (slack * scales.duration)
        rule = _Rule(urgency, scales.wanted, scales.fastest, per_slack, per_setup, 1 / scales.duration)
        following = np.full(plant.num_jobs + 1, plant.num_jobs)
        following[np.roll(by_date, 1)], following[by_date[-1]], following[-1] = by_date, plant.num_jobs, by_date[0]
        lines.size[:] = 0
        _dispatch(
            plant, lines, rule, following, starts["worked"].copy(), starts["free"].copy(), starts["first_spell"].copy()
        )
        sequences = sequences_of(lines.order, lines.size)
        incumbent.offer(sequences, measures_of(plant, lines, sequences))
        yield 4 * plant.num_jobs * (min(_WINDOW, plant.num_jobs) + plant.num_machines)
    if incumbent.reduction.instance.previous is not None:
        incumbent.offer(mended := previous_plan(incumbent), measures_of(plant, lines, mended))


def previous_plan(incumbent: Incumbent) -> Sequences:
    """The previous plan's jobs as they were. Those that are new or may not stay come last on their present machine."""
    reduction, previous = incumbent.reduction, incumbent.reduction.instance.previous
    number = {job: index for index, job in enumerate(reduction.free.tolist())}
    may_run = np.isfinite(reduction.plant.jobs["processing"])
    staying = [
        [number[job] for job in jobs if job in number and may_run[kind, number[job]]]
        for kind, jobs in zip(reduction.plant.kind, previous.sequences if previous else [], strict=True)
    ]
    placed = {job for jobs in staying for job in jobs}
    pairs = zip(staying, incumbent.best or [], strict=True)
    return [jobs + [job for job in others if job not in placed] for jobs, others in pairs]


@kernel
def _dispatch(
    plant: Plant, lines: Timelines, rule: _Rule, following: Ints, worked: Floats, free: Floats, spell: Ints
) -> None:
    """The machine that is free first takes its most urgent job. `following` links the waiting jobs in a ring."""
    head = plant.num_jobs
    while following[head] != head:
        machine = 0
        for other in range(plant.num_machines):
            machine = other if free[other] < free[machine] else machine
        kind, size = plant.kind[machine], lines.size[machine]
        setups = plant.setup[plant.kinds[kind].matrix, plant.jobs[kind, lines.order[machine, size]].row if size else 0]
        before, before_best, highest, best_end, seen = head, -1, -np.inf, 0.0, 0
        while following[before] != head and seen < _WINDOW:
            number = following[before]
            job = plant.jobs[kind, number]
            if job.processing < np.inf:
                setup = setups[job.row] if size else job.initial_setup
                start = max(worked[machine] + (setup if setup < np.inf else 0.0), job.release_worked)
                priority = rule.urgency[number] - rule.per_setup * (max(start - worked[machine], setup))
                priority -= rule.per_slack * max(0.0, rule.wanted[number] - job.processing - free[machine])
                priority -= rule.per_slowness * (job.processing - rule.fastest[number])
                if before_best < 0 or priority > highest:
                    before_best, highest, best_end = before, priority, start + job.processing
                seen += 1
            before = number
        if before_best < 0:
            free[machine] = np.inf  # it can run none of the jobs that are left
            continue
        chosen = following[before_best]
        following[before_best] = following[chosen]
        lines.order[machine, size + 1], lines.size[machine], worked[machine] = chosen, size + 1, best_end
        while best_end >= plant.spell_end[spell[machine]]:
            spell[machine] += 1
        free[machine] = best_end + plant.paused[spell[machine]]
