"""Beam search for a valuable sequence that fits in the target and repeats no job.

The target is cut into buckets of time, which are extended in order. Each keeps its few best labels, one per last job.
Labels of different times are compared by their *score*: their value, less their time at the machine's usual rate of
value per time, plus a part of what their best next arc would add.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Indices, Ints, inlined
from pmsched.search.lagrangian.arcs import BeamArcs

NO_LABEL = -1
_LABEL = np.dtype([("score", "f8"), ("time", "f8"), ("seen", "u8"), ("job", "u4"), ("parent", "i4")])
_SEEN_BITS = 63  # `seen` has a bit for each job's number modulo 64, which spares most walks along the parents
_ARCS_AHEAD, _SHARE_AHEAD = 4, 0.7
_WORK_PER_JOB, _WORK_PER_ARC = 14, 10


class Beam(NamedTuple):
    width: int
    labels: Annotated[NDArray[Any], numba.from_dtype(_LABEL)[::1]]  # `width` for each bucket, best first
    filled: Ints  # by bucket: its labels,
    floor: Floats  # and the score that a new one must beat
    ahead: Floats  # by job: what its scores hold for the next arc,
    richest: Floats  # and the greatest value with which it has been extended


class Terms(NamedTuple):
    """What one search is about."""

    graph: int
    target: float
    time_cost: float  # a sequence is worth its jobs' values, less its load at this cost
    rate: float
    lag: float  # a label is dropped if an earlier one has so much more value
    to_beat: float


def new_beam(jobs: int, buckets: int, width: int) -> Beam:
    labels, filled = np.zeros(buckets * width, dtype=_LABEL), np.zeros(buckets, dtype=np.int64)
    return Beam(width, labels, filled, np.zeros(buckets), np.zeros(jobs), np.zeros(jobs))


@inlined
def search(beam: Beam, arcs: BeamArcs, terms: Terms, value: Floats) -> tuple[int, int]:
    """The last label of the best sequence found, or `NO_LABEL` if none is worth more than `to_beat`; and the work."""
    buckets, out_of, closing = len(beam.filled), arcs.out_of[terms.graph], arcs.closing[terms.graph]
    per_time, work = (buckets - 1) / terms.target, _WORK_PER_JOB * len(value)
    _open(beam, arcs, terms, value)
    best, best_worth, lead = NO_LABEL, terms.to_beat, -np.inf
    for bucket in range(buckets):
        for at in range(bucket * beam.width, bucket * beam.width + beam.filled[bucket]):
            label = beam.labels[np.uint64(at)]
            job, time, score = label["job"], label["time"], label["score"] - beam.ahead[label["job"]]
            collected = score + terms.rate * time
            if collected <= beam.richest[job] or collected < lead - terms.lag:
                continue
            beam.richest[job], lead, load = collected, max(lead, collected), time + closing[job]
            if load <= terms.target and collected - terms.time_cost * load > best_worth:
                best, best_worth = at, collected - terms.time_cost * load
            work += _WORK_PER_ARC * out_of.shape[1]
            for rank in range(out_of.shape[1] if bucket + 1 < buckets else 0):
                arc = out_of[job, rank]
                head, end = arc["head"], time + arc["time"]
                if end <= terms.target:
                    later = max(bucket + 1, int(end * per_time))
                    new_score = score + value[head] - terms.rate * arc["time"] + beam.ahead[head]
                    if new_score > beam.floor[np.uint64(later)] and not _has_visited(beam, at, head):
                        _keep(beam, later, new_score, end, head, at)
    return best, work


@inlined
def trace(beam: Beam, last: int, sequence: Indices) -> int:
    """Write a label's jobs, from the last to the first, and return how many they are."""
    size = 0
    while last != NO_LABEL:
        sequence[size], last = beam.labels[last]["job"], beam.labels[last]["parent"]
        size += 1
    return size


@inlined
def _open(beam: Beam, arcs: BeamArcs, terms: Terms, value: Floats) -> None:
    """Empty the buckets, and offer them every job as a first one."""
    beam.filled[:] = 0
    beam.floor[:] = -np.inf
    beam.richest[:] = -np.inf
    out_of, per_time = arcs.out_of[terms.graph], (len(beam.filled) - 1) / terms.target
    for job in range(len(value)):
        gain = -terms.lag  # a dead end may still end a sequence
        for rank in range(min(_ARCS_AHEAD, out_of.shape[1])):
            gain = max(gain, value[out_of[job, rank]["head"]] - terms.rate * out_of[job, rank]["time"])
        beam.ahead[job], time = _SHARE_AHEAD * gain, arcs.opening[terms.graph, job]
        if time <= terms.target:
            bucket, score = int(time * per_time), value[job] - terms.rate * time + beam.ahead[job]
            if score > beam.floor[bucket]:
                _keep(beam, bucket, score, time, np.uint64(job), NO_LABEL)


@inlined
def _has_visited(beam: Beam, at: int, job: np.uint64) -> bool:
    if not beam.labels[np.uint64(at)]["seen"] & _bit(job):
        return False
    while at != NO_LABEL and beam.labels[np.uint64(at)]["job"] != job:
        at = beam.labels[np.uint64(at)]["parent"]
    return at != NO_LABEL


@inlined
def _bit(job: np.uint64) -> np.uint64:
    return np.uint64(1) << (job & np.uint64(_SEEN_BITS))


@inlined
def _keep(beam: Beam, bucket: int, score: float, time: float, job: np.uint64, parent: int) -> None:
    """Sort a label into its bucket, in place of the same job's, or else of the worst if there is no room."""
    labels, count = beam.labels[bucket * beam.width :], beam.filled[bucket]
    at = 0
    while at < count and labels[at]["job"] != job:
        at += 1
    if at < count and labels[at]["score"] >= score:
        return
    at = min(at, beam.width - 1)
    beam.filled[bucket] = max(count, at + 1)
    while at > 0 and labels[at - 1]["score"] < score:
        labels[at] = labels[at - 1]
        at -= 1
    label = labels[at]
    label["score"], label["time"], label["job"], label["parent"] = score, time, job, parent
    label["seen"] = _bit(job) if parent == NO_LABEL else _bit(job) | beam.labels[parent]["seen"]
    if beam.filled[bucket] == beam.width:
        beam.floor[bucket] = labels[beam.width - 1]["score"]
