"""Ruin and recreate by lots: take a few out, and put each family back whole or split, where that costs least.

A family is like a customer of a routing problem with split deliveries, as in Christiaens and Vanden Berghe (2020).
"""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.families import FamilyNetwork
from pmsched.kernels.jit import Floats, Floats2, Ints, Ints2, inlined, kernel
from pmsched.kernels.random_numbers import acceptance_threshold, below
from pmsched.search.criterion import Criterion, beats, cost_of_change
from pmsched.search.families.routes import Routes, cheapest_visit, put_in, take_out

_MOST_LOTS = 7
# Pricing a lot takes its jobs times the machines, so it is cut to so many jobs plus so many mean sequences.
_LARGEST_LOT, _FULLEST_MACHINE = 64, 4
_UNTOUCHED = -1
_WORK_PER_JOB, _WORK_PER_MACHINE = 20, 25


class Workbench(NamedTuple):
    """The jobs that are out, and all that is needed to put things back as they were."""

    regret: Floats2  # by job and machine: its weighted duration less its least; infinite where it cannot run
    removed: Ints
    old_machine: Ints  # by job; `_UNTOUCHED` unless it was taken out
    old_size: Ints  # by machine; `_UNTOUCHED` unless it has changed
    old_load: Ints
    old_stop: Ints2
    lot_time: Ints  # by machine: what the lot in hand takes there,
    lot_regret: Floats  # and its regret


def new_workbench(network: FamilyNetwork, routes: Routes, weight: Floats) -> Workbench:
    weighted = np.where(network.duration < network.forbidden, network.duration * weight, np.inf)
    cheapest = weighted.min(axis=1, keepdims=True)
    removed, old_machine = np.full((2, network.num_jobs), _UNTOUCHED, dtype=np.int64)
    old_size, old_load, lot_time = np.full((3, network.num_machines), _UNTOUCHED, dtype=np.int64)
    regret = weighted - np.where(cheapest < np.inf, cheapest, 0)
    old_stop, lot_regret = np.empty_like(routes.stop), np.zeros(network.num_machines)
    return Workbench(regret, removed, old_machine, old_size, old_load, old_stop, lot_time, lot_regret)


@kernel
def ruin_and_recreate(
    network: FamilyNetwork, routes: Routes, criterion: Criterion, bench: Workbench, split_cost: float, budget: int
) -> int:
    """Ruin and recreate until the record is beaten or `budget` is spent, and return the work done.

    `split_cost` is about what one more lot costs. Empty routes are filled with all the jobs.
    """
    work = 0
    while work < budget:
        filling = not routes.size.any()
        if filling:
            count = network.num_jobs
            for job in range(count):
                bench.removed[job] = job
        else:
            count = _ruin(network, routes, bench)
        placed = 0
        while placed < count:
            lot = bench.removed[placed : placed + _pick_lot(network, routes, bench.removed[placed:count])]
            lot = lot[: _LARGEST_LOT + _FULLEST_MACHINE * network.num_jobs // network.num_machines]
            work += _WORK_PER_JOB * len(lot) + (_WORK_PER_MACHINE + len(lot)) * network.num_machines
            noisy_cost = split_cost * below(routes.random, 256) / 128
            machine, room = _choose_machine(network, routes, criterion, bench, lot, noisy_cost)
            _remember(routes, bench, machine)
            for job in lot[: _fill(network, routes, lot, machine, room)]:
                put_in(network, routes, job, machine)
                placed += 1
        cost = 0.0
        for machine in range(network.num_machines):
            if bench.old_size[machine] != _UNTOUCHED:
                cost += cost_of_change(criterion, machine, bench.old_load[machine], routes.load[machine])
        keep = filling or cost <= acceptance_threshold(routes.random, criterion.temperature)
        _settle(network, routes, bench, count, keep)
        if keep and beats(routes.load, criterion.record):
            break
    return work


@inlined
def _ruin(network: FamilyNetwork, routes: Routes, bench: Workbench) -> int:
    """Take out lots that each share a machine or a family with the one before, or neither; return how many jobs."""
    job, count = below(routes.random, network.num_jobs), 0
    machine, family = routes.machine[job], network.family[job]
    for _ in range(2 + below(routes.random, _MOST_LOTS - 1)):
        _remember(routes, bench, machine)
        members = network.members[network.first_member[family] : network.first_member[family + 1]]
        odds = 1 if below(routes.random, 4) else max(2, routes.lot_size[machine, family] // 2)  # all, or a few jobs
        for job in members:
            waiting = routes.machine[job] == machine and bench.old_machine[job] == _UNTOUCHED
            if waiting and (odds == 1 or below(routes.random, odds) == 0):
                bench.removed[count], bench.old_machine[job], count = job, machine, count + 1
                take_out(network, routes, job)
        other = routes.machine[members[below(routes.random, len(members))]]
        if other != machine and routes.lot_size[other, family] > 0 and below(routes.random, 4):
            machine = other
        elif routes.size[machine] > 0 and below(routes.random, 2):
            family = routes.stop[machine, 1 + below(routes.random, routes.size[machine])]
        else:
            job = below(routes.random, network.num_jobs)
            machine, family = routes.machine[job], network.family[job]
    return count


@inlined
def _pick_lot(network: FamilyNetwork, routes: Routes, waiting: Ints) -> int:
    """Bring one family's jobs to the front, and return how many. Large families are likely to go first."""
    family, count = network.family[waiting[below(routes.random, len(waiting))]], 0
    for index in range(len(waiting)):
        if network.family[waiting[index]] == family:
            waiting[count], waiting[index] = waiting[index], waiting[count]
            count += 1
    return count


@inlined
def _choose_machine(
    network: FamilyNetwork, routes: Routes, criterion: Criterion, bench: Workbench, lot: Ints, split_cost: float
) -> tuple[int, int]:
    """The machine for the lot or a part of it, and how much time to fill there."""
    machines, family = network.num_machines, network.family[lot[0]]
    for machine in range(machines):
        bench.lot_time[machine], bench.lot_regret[machine] = 0, 0.0
    # Splitting costs a second lot, which leaves out the jobs that this machine cannot run.
    for job in lot:
        for machine in range(machines):
            allowed = network.duration[job, machine] < network.forbidden
            bench.lot_time[machine] += network.duration[job, machine] if allowed else 0
            bench.lot_regret[machine] += bench.regret[job, machine] if allowed else split_cost
    best_cost, best_machine, best_room = np.inf, 0, network.forbidden
    machine = below(routes.random, machines)
    for _ in range(machines):
        machine = machine + 1 if machine + 1 < machines else 0
        if network.duration[lot[0], machine] >= network.forbidden:
            continue
        load, time, weight = routes.load[machine], bench.lot_time[machine], criterion.weight[machine]
        added = 0 if routes.lot_size[machine, family] else cheapest_visit(network, routes, machine, family)[0]
        cost = cost_of_change(criterion, machine, load, load + added + time) - weight * time + bench.lot_regret[machine]
        if cost < best_cost:
            best_cost, best_machine, best_room = cost, machine, network.forbidden
        room = criterion.target - load - added
        if len(lot) > 1 and time < 4 * room * len(lot) and room < time:
            cost = weight * added + bench.lot_regret[machine] + split_cost * (2 - room / time)
            if cost < best_cost:
                best_cost, best_machine, best_room = cost, machine, room
    return best_machine, best_room


@inlined
def _fill(network: FamilyNetwork, routes: Routes, lot: Ints, machine: int, room: int) -> int:
    """Bring jobs to the front that fill the room about as well as can be; return how many, which is at least one."""
    count, duration = 0, network.duration[:, machine]
    split = room < network.forbidden
    for index in range(len(lot)):
        if split:
            other = index + below(routes.random, len(lot) - index)
            lot[index], lot[other] = lot[other], lot[index]
        if duration[lot[index]] < network.forbidden and duration[lot[index]] <= room:
            room -= duration[lot[index]]
            lot[count], lot[index] = lot[index], lot[count]
            count += 1
    if count == 0:
        for index in range(len(lot)):
            if duration[lot[index]] < duration[lot[0]]:
                lot[0], lot[index] = lot[index], lot[0]
        return 1
    for _ in range(min(count * (len(lot) - count), 16) if split else 0):
        inside, outside = below(routes.random, count), count + below(routes.random, len(lot) - count)
        if 0 < duration[lot[outside]] - duration[lot[inside]] <= room:
            room -= duration[lot[outside]] - duration[lot[inside]]
            lot[inside], lot[outside] = lot[outside], lot[inside]
    return count


@inlined
def _remember(routes: Routes, bench: Workbench, machine: int) -> None:
    if bench.old_size[machine] == _UNTOUCHED:
        bench.old_size[machine], bench.old_load[machine] = routes.size[machine], routes.load[machine]
        for place in range(routes.size[machine] + 2):
            bench.old_stop[machine, place] = routes.stop[machine, place]


@inlined
def _settle(network: FamilyNetwork, routes: Routes, bench: Workbench, count: int, keep: bool) -> None:
    """Keep or undo the changes."""
    for job in bench.removed[:count]:
        if not keep:
            routes.lot_size[routes.machine[job], network.family[job]] -= 1
            routes.machine[job] = bench.old_machine[job]
            routes.lot_size[routes.machine[job], network.family[job]] += 1
        bench.old_machine[job] = _UNTOUCHED
    for machine in range(network.num_machines):
        if bench.old_size[machine] != _UNTOUCHED and not keep:
            for place in range(1, routes.size[machine] + 1):
                routes.visits[machine, routes.stop[machine, place]] = 0
            size = routes.size[machine] = bench.old_size[machine]
            routes.load[machine], routes.stop[machine, size + 1] = bench.old_load[machine], network.num_families
            for place in range(1, size + 1):
                family = routes.stop[machine, place] = bench.old_stop[machine, place]
                routes.visits[machine, family] += 1
        bench.old_size[machine] = _UNTOUCHED
