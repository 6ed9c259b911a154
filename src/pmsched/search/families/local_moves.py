"""Small moves: a job to another machine, two jobs swapped, a route reordered, a second visit added or dropped."""

from pmsched.kernels.families import FamilyNetwork
from pmsched.kernels.jit import inlined, inner, kernel
from pmsched.kernels.random_numbers import acceptance_threshold, below
from pmsched.search.criterion import Criterion, beats, cost_of_change
from pmsched.search.families.routes import (
    Routes,
    add_visit,
    cheapest_visit,
    dearest_visit,
    detour,
    drop_visit,
    put_in,
    take_out,
)

# Of `_KINDS` draws, those below each of these make that move; the rest try a second visit.
_SWAP_IN_FAMILY, _SWAP_ANY, _MOVE_IN_FAMILY, _MOVE_ANYWHERE, _REORDER, _KINDS = 6, 8, 11, 12, 15, 16
_WORK_PER_TRY = 16


@kernel
def move_locally(network: FamilyNetwork, routes: Routes, criterion: Criterion, budget: int) -> int:
    """Make moves until the record is beaten or `budget` is spent, and return the work done."""
    work = 0
    while work < budget:
        work += _WORK_PER_TRY
        kind, job = below(routes.random, _KINDS), below(routes.random, network.num_jobs)
        machine, family = routes.machine[job], network.family[job]
        if kind >= _MOVE_ANYWHERE:
            moved = _reroute(network, routes, criterion, machine, kind < _REORDER)
        else:
            first = network.first_member[family]
            other_job = network.members[first + below(routes.random, network.first_member[family + 1] - first)]
            if _SWAP_IN_FAMILY <= kind < _SWAP_ANY:
                other_job = below(routes.random, network.num_jobs)
            other = routes.machine[other_job] if kind < _MOVE_IN_FAMILY else below(routes.random, network.num_machines)
            if other == machine:
                continue
            if kind < _SWAP_ANY:
                moved = _swap_jobs(network, routes, criterion, job, other_job)
            else:
                moved = _move_job(network, routes, criterion, job, other)
        if moved and routes.load[machine] < criterion.record and beats(routes.load, criterion.record):
            break
    return work


@inlined
def _swap_jobs(network: FamilyNetwork, routes: Routes, criterion: Criterion, job: int, other_job: int) -> bool:
    """Try to swap two jobs between their machines, where both routes stay as they are."""
    machine, other = routes.machine[job], routes.machine[other_job]
    family, other_family, lot_size = network.family[job], network.family[other_job], routes.lot_size
    if family != other_family and not (
        lot_size[other, family] > 0
        and lot_size[machine, other_family] > 0
        and lot_size[machine, family] > routes.visits[machine, family]
        and lot_size[other, other_family] > routes.visits[other, other_family]
    ):
        return False
    load = routes.load[machine] + network.duration[other_job, machine] - network.duration[job, machine]
    other_load = routes.load[other] + network.duration[job, other] - network.duration[other_job, other]
    cost = cost_of_change(criterion, machine, routes.load[machine], load)
    cost += cost_of_change(criterion, other, routes.load[other], other_load)
    if cost > acceptance_threshold(routes.random, criterion.temperature):
        return False
    routes.load[machine], routes.load[other] = load, other_load
    routes.machine[job], routes.machine[other_job] = other, machine
    lot_size[machine, family] -= 1
    lot_size[other, family] += 1
    lot_size[other, other_family] -= 1
    lot_size[machine, other_family] += 1
    return True


@inlined
def _move_job(network: FamilyNetwork, routes: Routes, criterion: Criterion, job: int, other: int) -> bool:
    machine, family = routes.machine[job], network.family[job]
    load = routes.load[machine] - network.duration[job, machine]
    other_load = routes.load[other] + network.duration[job, other]
    if routes.lot_size[machine, family] == routes.visits[machine, family]:
        load -= dearest_visit(network, routes, machine, family)[0]
    if routes.lot_size[other, family] == 0:
        other_load += cheapest_visit(network, routes, other, family)[0]
    cost = cost_of_change(criterion, machine, routes.load[machine], load)
    cost += cost_of_change(criterion, other, routes.load[other], other_load)
    if cost > acceptance_threshold(routes.random, criterion.temperature):
        return False
    take_out(network, routes, job)
    put_in(network, routes, job, other)
    return True


@inlined
def _reroute(network: FamilyNetwork, routes: Routes, criterion: Criterion, machine: int, reorder: bool) -> bool:
    size, stop, load = routes.size[machine], routes.stop[machine], routes.load[machine]
    if size < 2:
        return False
    first, threshold = 1 + below(routes.random, size), acceptance_threshold(routes.random, criterion.temperature)
    if reorder:  # two adjacent segments trade places (Or, 1976)
        if first == size:
            return False
        middle = first + 1 + below(routes.random, size - first)
        end, time, added = middle + 1 + below(routes.random, size + 1 - middle), network.changeover[machine], 0
        for cut, head in ((first, middle), (middle, end), (end, first)):
            added += time[stop[cut - 1], stop[head]] - time[stop[cut - 1], stop[cut]]
        if cost_of_change(criterion, machine, load, load + added) > threshold:
            return False
        for low, high in ((first, middle), (middle, end), (first, end)):
            _reverse(routes, machine, low, high)
        routes.load[machine] += added
        return True
    family = stop[first]
    if routes.visits[machine, family] > 1:
        saved = detour(network, machine, stop[first - 1], family, stop[first + 1])
        if cost_of_change(criterion, machine, load, load - saved) <= threshold:
            drop_visit(network, routes, machine, first)
            return True
    # Where setups break the triangle inequality, a job of this family can be a short cut between two others.
    if routes.lot_size[machine, family] > routes.visits[machine, family]:
        added, place = cheapest_visit(network, routes, machine, family)
        if added < 0:
            add_visit(network, routes, machine, family, place)
            return True
    return False


@inner
def _reverse(routes: Routes, machine: int, first: int, end: int) -> None:
    stop = routes.stop[machine]
    for step in range((end - first) // 2):
        stop[first + step], stop[end - 1 - step] = stop[end - 1 - step], stop[first + step]
