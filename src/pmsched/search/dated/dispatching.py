"""First schedules by a dispatching rule: apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Ints, kernel
from pmsched.kernels.plant import Plant
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.timelines import AT_START, Timelines, sequences_of, setup_before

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


def dispatched(plant: Plant, lines: Timelines, scales: Scales) -> Iterator[list[list[int]]]:
    """Yield a schedule for each setting of the rule. It may hold forbidden setups. `lines` is overwritten."""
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
        yield sequences_of(lines.order, lines.size)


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
        row = plant.jobs[kind, lines.order[machine, size]].row if size else AT_START
        before, before_best, highest, best_end, seen = head, -1, -np.inf, 0.0, 0
        while following[before] != head and seen < _WINDOW:
            number = following[before]
            job = plant.jobs[kind, number]
            if job.processing < np.inf:
                setup = setup_before(plant, plant.kinds[kind].matrix, row, job)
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
