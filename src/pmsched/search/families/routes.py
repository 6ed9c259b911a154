"""The schedule that a search by families is working on. A *lot* is the jobs of one family on one machine."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from pmsched.kernels.families import FamilyNetwork, sequence_along
from pmsched.kernels.jit import Ints, Ints2, inlined
from pmsched.problem import Sequences

NO_DETOUR = 2**62


class Routes(NamedTuple):
    """A schedule by family, as the search changes it.

    Machine k visits ``stop[k, 0 : size[k] + 2]``: its depot, its families, and its depot again. A lot has at least one
    visit, and at most as many as it has jobs.
    """

    stop: Ints2
    size: Ints
    load: Ints
    lot_size: Ints2  # by machine and family
    visits: Ints2
    machine: Ints  # by job
    random: Ints


def new_routes(network: FamilyNetwork, seed: int) -> Routes:
    """Routes with no job in them yet."""
    machines, families = network.num_machines, network.num_families
    size, load = np.zeros((2, machines), dtype=np.int64)
    lot_size, visits = np.zeros((2, machines, families), dtype=np.int64)
    stop = np.full((machines, network.num_jobs + 2), families, dtype=np.int64)
    return Routes(stop, size, load, lot_size, visits, np.zeros(network.num_jobs, np.int64), np.array([seed], np.int64))


def set_routes(network: FamilyNetwork, routes: Routes, sequences: Sequences) -> None:
    depot = network.num_families
    for machine, jobs in enumerate(map(list, sequences)):
        families = network.family[jobs]
        stops = np.array([depot, *(family for family, _ in groupby(families.tolist())), depot])
        routes.stop[machine, : len(stops)], routes.size[machine] = stops, len(stops) - 2
        changeovers = network.changeover[machine, stops[:-1], stops[1:]]
        routes.load[machine] = network.duration[jobs, machine].sum() + changeovers.sum()
        routes.lot_size[machine] = np.bincount(families, minlength=depot)
        routes.visits[machine] = np.bincount(stops[1:-1], minlength=depot)
        routes.machine[jobs] = machine


def get_sequences(network: FamilyNetwork, routes: Routes) -> list[list[int]]:
    return [
        sequence_along(network, routes.stop[machine, 1 : size + 1].tolist(), np.flatnonzero(routes.machine == machine))
        for machine, size in enumerate(routes.size.tolist())
    ]


@inlined
def detour(network: FamilyNetwork, machine: int, before: int, family: int, after: int) -> int:
    time = network.changeover
    return time[machine, before, family] + time[machine, family, after] - time[machine, before, after]  # type: ignore[no-any-return]


@inlined
def cheapest_visit(network: FamilyNetwork, routes: Routes, machine: int, family: int) -> tuple[int, int]:
    """The least that one more visit adds to the route, and its place."""
    least, best_place = NO_DETOUR, 1
    for place in range(1, routes.size[machine] + 2):
        added = detour(network, machine, routes.stop[machine, place - 1], family, routes.stop[machine, place])
        if added < least:
            least, best_place = added, place
    return least, best_place


@inlined
def dearest_visit(network: FamilyNetwork, routes: Routes, machine: int, family: int) -> tuple[int, int]:
    """The most that leaving out one of the family's visits saves, and its place."""
    most, best_place = -NO_DETOUR, 1
    for place in range(1, routes.size[machine] + 1):
        if routes.stop[machine, place] == family:
            saved = detour(network, machine, routes.stop[machine, place - 1], family, routes.stop[machine, place + 1])
            if saved > most:
                most, best_place = saved, place
    return most, best_place


@inlined
def add_visit(network: FamilyNetwork, routes: Routes, machine: int, family: int, place: int) -> None:
    stop = routes.stop[machine]
    routes.load[machine] += detour(network, machine, stop[place - 1], family, stop[place])
    for later in range(routes.size[machine] + 1, place - 1, -1):
        stop[later + 1] = stop[later]
    stop[place] = family
    routes.size[machine] += 1
    routes.visits[machine, family] += 1


@inlined
def drop_visit(network: FamilyNetwork, routes: Routes, machine: int, place: int) -> None:
    stop = routes.stop[machine]
    routes.load[machine] -= detour(network, machine, stop[place - 1], stop[place], stop[place + 1])
    routes.visits[machine, stop[place]] -= 1
    for later in range(place, routes.size[machine] + 1):
        stop[later] = stop[later + 1]
    routes.size[machine] -= 1


@inlined
def take_out(network: FamilyNetwork, routes: Routes, job: int) -> None:
    """Take a job off its machine's load and route. Its `machine` is left as it was."""
    machine, family = routes.machine[job], network.family[job]
    routes.load[machine] -= network.duration[job, machine]
    routes.lot_size[machine, family] -= 1
    if routes.lot_size[machine, family] < routes.visits[machine, family]:
        drop_visit(network, routes, machine, dearest_visit(network, routes, machine, family)[1])


@inlined
def put_in(network: FamilyNetwork, routes: Routes, job: int, machine: int) -> None:
    family = network.family[job]
    if routes.lot_size[machine, family] == 0:
        add_visit(network, routes, machine, family, cheapest_visit(network, routes, machine, family)[1])
    routes.load[machine] += network.duration[job, machine]
    routes.lot_size[machine, family] += 1
    routes.machine[job] = machine
