"""Annealing by ruin and recreate: take out a few related strings of jobs, and put each job back where it costs least.

After Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing problems" (2020).
"""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Indices, Ints, inlined, inner, kernel
from pmsched.kernels.network import Network
from pmsched.kernels.random_numbers import acceptance_threshold, below, draw
from pmsched.search.candidates import Candidates
from pmsched.search.criterion import Criterion, beats, cost_of_change
from pmsched.search.tours import NOWHERE, Tours, machine_of, place_of, retime

_LONGEST_STRING = 10
_MOST_REMOVED = 14
_BLINK_ODDS = 50  # one place in so many is overlooked
_UNTOUCHED = -1
_WORK_PER_PLACE = 2
_WORK_PER_JOB = 40


class Undo(NamedTuple):
    """The jobs that are out, and the machines as they were; their nodes are in the tours' spare rows."""

    removed: Indices
    size: Ints  # `_UNTOUCHED` for a machine that has not changed
    load: Ints


def new_undo(network: Network) -> Undo:
    untouched = np.full(network.num_machines, _UNTOUCHED, dtype=np.int64)
    return Undo(np.zeros(network.num_jobs, dtype=np.int32), untouched, untouched.copy())


@kernel
def insert_all(network: Network, tours: Tours, criterion: Criterion, undo: Undo, jobs: Indices) -> None:
    """Put jobs that are in no tour each where it costs least."""
    for job in jobs:
        _insert(network, tours, criterion, undo, job)
    _settle(network, tours, undo, True)


@kernel
def ruin_and_recreate(
    network: Network, candidates: Candidates, tours: Tours, criterion: Criterion, undo: Undo, budget: int
) -> int:
    """Ruin and recreate until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        count = _ruin(network, candidates, tours, criterion, undo)
        _order(network, tours, undo.removed[:count])
        for job in undo.removed[:count]:
            work += _WORK_PER_JOB + _WORK_PER_PLACE * _insert(network, tours, criterion, undo, job)
        cost = 0.0
        for machine in range(network.num_machines):
            if undo.size[machine] != _UNTOUCHED:
                cost += cost_of_change(criterion, machine, undo.load[machine], tours.load[machine])
                work += _WORK_PER_JOB + _WORK_PER_PLACE * tours.size[machine]
        keep = cost <= acceptance_threshold(tours.random, criterion.temperature)
        _settle(network, tours, undo, keep)
        if keep and beats(tours.load, criterion.record):
            break
    return work


@inlined
def _ruin(network: Network, candidates: Candidates, tours: Tours, criterion: Criterion, undo: Undo) -> int:
    """Remove a string from each of a few machines that hold related jobs; return how many jobs are out."""
    job = seed = below(tours.random, network.num_jobs)
    for _ in range(2):  # lean towards machines above the target
        if tours.load[tours.machine[job]] <= criterion.target:
            job = seed = below(tours.random, network.num_jobs)
    wanted, count = 2 + below(tours.random, _MOST_REMOVED - 1), 0
    for _ in range(2 * _MOST_REMOVED):
        machine = machine_of(tours, job)
        if machine != NOWHERE:
            size, place = tours.size[machine], place_of(tours, job)
            while place > size or tours.node[machine, place] != job:  # an earlier string moved it forward
                place -= 1
            length = 1 + below(tours.random, min(size, _LONGEST_STRING, wanted - count))
            first = max(1, min(place - below(tours.random, length), size + 1 - length))
            _remove(network, tours, undo, machine, first, length, count)
            count += length
            if count >= wanted:
                break
        near = undo.removed[below(tours.random, count)] if draw(tours.random) & 1 else seed
        lists = (
            candidates.lists[below(tours.random, network.num_machines)]
            if machine == NOWHERE
            else candidates.lists[machine]
        )
        job = candidates.successors[lists, near, below(tours.random, candidates.successors.shape[2])]
        if job >= network.num_jobs:
            job = below(tours.random, network.num_jobs)
    return count


@inlined
def _remove(network: Network, tours: Tours, undo: Undo, machine: int, first: int, length: int, count: int) -> None:
    _remember(tours, undo, machine)
    nodes, setup = tours.node[machine], network.setup[network.matrix[machine]]
    stop = first + length
    saved = setup[nodes[stop - 1], nodes[stop]] - setup[nodes[first - 1], nodes[stop]]
    for place in range(first, stop):
        job = undo.removed[count + place - first] = nodes[place]
        saved += setup[nodes[place - 1], job] + network.processing[machine, job]
        tours.machine[job] = NOWHERE
    for place in range(stop, tours.size[machine] + 2):
        nodes[place - length] = nodes[place]
    tours.size[machine] -= length
    tours.load[machine] -= saved


@inlined
def _order(network: Network, tours: Tours, jobs: Indices) -> None:
    """Shuffle; half of the time, then put the jobs first that would load a machine most."""
    for index in range(1, len(jobs)):
        other = below(tours.random, index + 1)
        jobs[index], jobs[other] = jobs[other], jobs[index]
    if draw(tours.random) & 1:
        machine = below(tours.random, network.num_machines)
        from_depot, processing = (
            network.setup[network.matrix[machine], network.depot[machine]],
            network.processing[machine],
        )
        for index in range(1, len(jobs)):
            job, place = jobs[index], index
            alone = from_depot[job] + processing[job]
            while place > 0 and from_depot[jobs[place - 1]] + processing[jobs[place - 1]] < alone:
                jobs[place] = jobs[place - 1]
                place -= 1
            jobs[place] = job


@inlined
def _insert(network: Network, tours: Tours, criterion: Criterion, undo: Undo, job: int) -> int:
    """Insert at the cheapest place, overlooking a few at random; return how many places were looked at."""
    best_cost, best_machine, best_place, best_load, looked = np.inf, 0, 1, 0, 0
    machine = below(tours.random, network.num_machines)
    for _ in range(network.num_machines):
        machine = machine + 1 if machine + 1 < network.num_machines else 0
        load, duration = tours.load[machine], network.processing[machine, job]
        looked += 2
        if cost_of_change(criterion, machine, load, load + duration) > best_cost:
            continue  # a detour that saves time is too rare to look for
        nodes, setup, places = tours.node[machine], network.setup[network.matrix[machine]], tours.size[machine] + 1
        overlooked = 1 + below(tours.random, max(_BLINK_ODDS, places)) if places > 1 else 0
        least, least_place, before = np.iinfo(np.int64).max, 1, np.uint32(nodes[0])
        for place in range(1, places + 1):
            after = np.uint32(nodes[np.uint32(place)])
            detour = setup[before, np.uint32(job)] + setup[np.uint32(job), after] - setup[before, after]
            if detour < least and place != overlooked:
                least, least_place = detour, place
            before = after
        looked += places + 4
        cost = cost_of_change(criterion, machine, load, load + duration + least)
        if cost < best_cost:
            best_cost, best_machine, best_place, best_load = cost, machine, least_place, load + duration + least
    _remember(tours, undo, best_machine)
    nodes = tours.node[best_machine]
    for place in range(tours.size[best_machine] + 1, best_place - 1, -1):
        nodes[place + 1] = nodes[place]
    nodes[best_place] = job
    tours.size[best_machine] += 1
    tours.load[best_machine] = best_load
    return looked


@inlined
def _remember(tours: Tours, undo: Undo, machine: int) -> None:
    if undo.size[machine] == _UNTOUCHED:
        undo.size[machine], undo.load[machine] = tours.size[machine], tours.load[machine]
        for place in range(tours.size[machine] + 2):
            tours.spare[machine, place] = tours.node[machine, place]


@inner
def _settle(network: Network, tours: Tours, undo: Undo, keep: bool) -> None:
    """Keep or undo the changes. Times and places were left as they were, so undoing needs no retiming."""
    for machine in range(network.num_machines):
        if undo.size[machine] == _UNTOUCHED:
            continue
        if keep:
            retime(network, tours, machine, 1)
        else:
            size = tours.size[machine] = undo.size[machine]
            tours.load[machine] = undo.load[machine]
            for place in range(1, size + 1):
                job = tours.node[machine, place] = tours.spare[machine, place]
                tours.machine[job] = machine
            tours.node[machine, size + 1] = network.depot[machine]
        undo.size[machine] = _UNTOUCHED
