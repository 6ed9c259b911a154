"""The best way to share two like machines' jobs between them, in a given order, where there are no setups.

It is a dynamic programme over (jobs placed, lead of the fuller machine), after Rothkopf (1966). So it finds the
combinations that end just on their due dates, which lie many swaps apart.
"""

from typing import Any, NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats2, Indices2, Ints, inlined, inner
from pmsched.kernels.random_numbers import below
from pmsched.search.dated.descent.queues import Queues, Times, retime

_MOST_BUCKETS = 256  # of leads; each keeps its best state
_LONGEST_LEAD = 2.0  # in longest jobs
_WORK_PER_STATE = 5


class States(NamedTuple):
    """By jobs placed and bucket. There are no buckets where the programme does not apply."""

    buckets_per_tick: float
    tardiness: Floats2
    lead: Floats2
    origin: Indices2  # twice the earlier bucket, plus 1 if the job went to the fuller machine


def new_states(times: Times) -> States:
    longest_lead = _LONGEST_LEAD * times.processing.max(where=np.isfinite(times.processing), initial=1.0)
    # After the same jobs, leads in whole ticks differ by an even number.
    buckets = 0 if times.setup.any() else int(min(longest_lead / 2 + 1, _MOST_BUCKETS))
    shape = len(times.due) + 1, buckets
    return States(buckets / longest_lead, np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=np.int32))


@inner
def resplit(
    times: Times, queues: Queues, states: States, machine: int, other: int, least_gain: float, random: Ints
) -> int:
    """Make the best split if it gains, and return the work done."""
    ours, theirs = queues.places[machine], queues.places[other]
    size, other_size = queues.size[machine], queues.size[other]
    _merge(ours, size, theirs, other_size, below(random, 5) / 4, queues.scratch)
    jobs, to_beat = (
        queues.scratch[: size + other_size],
        ours[size].tardiness + theirs[other_size].tardiness - least_gain,
    )
    bucket = _fill(times, times.kind[machine], states, jobs, ours[0].end)
    if states.tardiness[len(jobs), bucket] < to_beat:
        _follow(times, queues, states, jobs, bucket, machine, other)
    return _WORK_PER_STATE * len(jobs) * len(states.lead[0])


@inlined
def _merge(ours: Any, size: int, theirs: Any, other_size: int, share: float, jobs: Any) -> None:
    """By the time at which this share of a job is done."""
    place, other_place = 1, 1
    for count in range(size + other_size):
        time = share * ours[place].end + (1 - share) * ours[place - 1].end
        other_time = share * theirs[other_place].end + (1 - share) * theirs[other_place - 1].end
        if other_place > other_size or (place <= size and time <= other_time):
            jobs[count], place = ours[place].job, place + 1
        else:
            jobs[count], other_place = theirs[other_place].job, other_place + 1


@inlined
def _fill(times: Times, kind: int, states: States, jobs: Any, free: float) -> int:
    """Return the bucket of the best last state."""
    buckets, mean_end = states.lead.shape[1], free
    states.tardiness[: len(jobs) + 1] = np.inf
    states.tardiness[0, 0], states.lead[0, 0] = 0.0, 0.0
    for count in range(len(jobs)):
        duration, due, weight = times.processing[kind, jobs[count]], times.due[jobs[count]], times.weight[jobs[count]]
        for bucket in range(buckets):
            before, lead = states.tardiness[count, bucket], states.lead[count, bucket]
            if before == np.inf:
                continue
            for on_fuller in range(2):
                ahead = lead if on_fuller else -lead
                tardiness = before + weight * max(mean_end + ahead / 2 + duration - due, 0.0)
                new_lead = abs(ahead + duration)
                new = int(new_lead * states.buckets_per_tick)
                if new < buckets and tardiness < states.tardiness[count + 1, new]:
                    states.tardiness[count + 1, new], states.lead[count + 1, new] = tardiness, new_lead
                    states.origin[count + 1, new] = 2 * bucket + on_fuller
        mean_end += duration / 2
    return int(np.argmin(states.tardiness[len(jobs)]))


@inlined
def _follow(times: Times, queues: Queues, states: States, jobs: Any, bucket: int, fuller: int, emptier: int) -> None:
    choices = states.origin[:, 0]  # each row is read before its first cell is overwritten
    for count in range(len(jobs), 0, -1):
        bucket, choices[count] = divmod(states.origin[count, bucket], 2)
    queues.size[fuller], queues.size[emptier], lead = 0, 0, 0.0
    for count in range(len(jobs)):
        machine = fuller if choices[count + 1] else emptier
        queues.size[machine] += 1
        queues.places[machine, queues.size[machine]].job = jobs[count]
        duration = times.processing[times.kind[machine], jobs[count]]
        lead += duration if machine == fuller else -duration
        if lead < 0:
            fuller, emptier, lead = emptier, fuller, -lead
    retime(times, queues, fuller, np.int64(1))  # type: ignore[arg-type]
    retime(times, queues, emptier, np.int64(1))  # type: ignore[arg-type]
