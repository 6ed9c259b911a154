"""Recombining two schedules: one keeps its order, and takes a stretch of time from the other.

It is the order crossover of Davis (1985), cut by the clock so that it fits parallel machines.
"""

import random
from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Ints
from pmsched.problem import Sequences
from pmsched.search.timelines.schedule import Timelines

_LEAST_SHARE, _MOST_SHARE = 0.15, 0.6  # of the jobs, taken from the other


class Parent(NamedTuple):
    """A schedule with its measures in order of rank, and by job its machine, place and end."""

    values: tuple[float, ...]
    sequences: Sequences
    machine: Ints
    place: Ints
    end: Floats


def as_parent(lines: Timelines, sequences: Sequences, values: Floats) -> Parent:
    visits = lines.visits[: -2 * len(lines.size)]
    return Parent(tuple(values.tolist()), sequences, *(visits[name].copy() for name in ("machine", "place", "end")))


def crossed(first: Parent, second: Parent, machines: int, chance: random.Random) -> list[list[int]]:
    jobs = len(first.end)
    count = max(1, int(jobs * chance.uniform(_LEAST_SHARE, _MOST_SHARE)))
    begin = min(max(chance.randint(-count // 2, jobs - count // 2), 0), jobs - count)
    taken = np.argsort(second.end, kind="stable")[begin : begin + count]
    machine, place, time = first.machine.copy(), first.place.copy(), first.end.copy()
    machine[taken], place[taken], time[taken] = second.machine[taken], second.place[taken], second.end[taken].mean()
    order = np.lexsort((place, time, machine))
    return [part.tolist() for part in np.split(order, np.cumsum(np.bincount(machine, minlength=machines))[:-1])]
