"""A sequence for each machine, which may share jobs and leave some out, and the prices that drive them apart."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Indices2, Ints, inlined, kernel
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import below
from pmsched.search.criterion import beats
from pmsched.search.lagrangian.arcs import FORWARDS, BeamArcs
from pmsched.search.lagrangian.beam import NO_LABEL, Beam, Terms, search, trace

_LEAST_GAIN = 1e-9  # in penalties; less is rounding


class Cover(NamedTuple):
    sequence: Indices2
    size: Ints
    load: Ints
    rate: Floats  # by machine: the value per time of its sequence
    takers: Ints  # by job: how many machines have it,
    price: Floats  # its multiplier,
    value: Floats  # and what it is worth to the machine whose turn it is
    turns: Ints  # the machines, in the order of this sweep
    random: Ints


class Pressure(NamedTuple):
    """How hard a sweep drives the machines apart.

    A job is worth half a `penalty` more than its price if no other machine has it, and else as much less.
    """

    target: int
    penalty: float
    step: float  # how far a price moves in a sweep, in penalties
    lag: float  # of the beam, in penalties


def new_cover(network: Network, weight: Floats, price: Floats, random: Ints) -> Cover:
    jobs, machines = network.num_jobs, network.num_machines
    size, load = np.zeros((2, machines), dtype=np.int64)
    sequence, takers = np.zeros((machines, jobs), dtype=np.int32), np.zeros(jobs, dtype=np.int64)
    return Cover(sequence, size, load, weight.copy(), takers, price.copy(), np.zeros(jobs), np.arange(machines), random)


@kernel
def sweep(
    network: Network, weight: Floats, arcs: BeamArcs, beam: Beam, cover: Cover, pressure: Pressure, budget: int
) -> tuple[bool, int]:
    """Give the machines turns until `budget` is spent; return whether they reached a schedule first, and the work."""
    work, machines = 0, network.num_machines
    step = pressure.step * pressure.penalty / machines
    while work < budget:
        for turn in range(machines):
            other = turn + below(cover.random, machines - turn)
            cover.turns[turn], cover.turns[other] = cover.turns[other], cover.turns[turn]
            work += _choose_again(network, weight, arcs, beam, cover, pressure, cover.turns[turn])
            conflicts = 0
            for job in range(network.num_jobs):
                conflicts += cover.takers[job] != 1
                cover.price[job] += step * (1 - cover.takers[job])
            if conflicts == 0 and beats(cover.load, pressure.target + 1):
                return True, work
    return False, work


@inlined
def _choose_again(
    network: Network, weight: Floats, arcs: BeamArcs, beam: Beam, cover: Cover, pressure: Pressure, machine: int
) -> int:
    """Let one machine choose its sequence anew, and return the work done.

    The machine keeps its sequence if that fits and the beam finds none better.
    """
    sequence, held = cover.sequence[machine], 0.0
    for job in sequence[: cover.size[machine]]:
        cover.takers[job] -= 1
    for job in range(network.num_jobs):
        cover.value[job] = cover.price[job] + pressure.penalty * (-0.5 if cover.takers[job] else 0.5)
    for job in sequence[: cover.size[machine]]:
        held += cover.value[job]
    if held > 0:
        cover.rate[machine] = held / pressure.target
    worth = held - weight[machine] * cover.load[machine] + _LEAST_GAIN * pressure.penalty
    if worth < 0 or cover.load[machine] > pressure.target:
        worth, cover.size[machine] = 0.0, 0
    direction = below(cover.random, 2)
    graph, lag = 2 * network.kind[machine] + direction, pressure.lag * pressure.penalty
    terms = Terms(graph, float(pressure.target), weight[machine], cover.rate[machine], lag, worth)
    last, work = search(beam, arcs, terms, cover.value)
    if last != NO_LABEL:
        size = cover.size[machine] = trace(beam, last, sequence)
        for place in range(size // 2 if direction == FORWARDS else 0):
            sequence[place], sequence[size - 1 - place] = sequence[size - 1 - place], sequence[place]
    setup, before, load = network.setup[network.matrix[machine]], network.depot[machine], 0
    for job in sequence[: cover.size[machine]]:
        cover.takers[job] += 1
        load += setup[before, job] + network.processing[machine, job]
        before = job
    cover.load[machine] = load + setup[before, network.depot[machine]]
    return work
