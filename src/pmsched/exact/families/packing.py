"""Sharing the jobs out, once each machine has its set of families: a depth-first search with a memory of dead ends."""

from typing import NamedTuple

import numpy as np

from pmsched.exact.families.walks import GIVEN_UP, NO_ROUTE, Trail, find_route
from pmsched.kernels.families import FamilyNetwork
from pmsched.kernels.jit import Ints, Ints2, Ints3, inlined, inner

PACKED, OVERFULL, UNDECIDED = range(3)
_DEAD_ENDS = 1 << 15
_WORK_PER_STEP = 12


class Packing(NamedTuple):
    """The state of the search that shares the jobs out among the machines that have their family.

    Jobs are placed family by family, longest first. Arrays by depth are about the moment before that job is placed.
    Every machine must get a job of each family in its set.
    """

    weight: Ints
    price: Ints  # by job: its least weighted duration
    by_length: Ints  # `members`, with each family's longest job first
    onward: Ints3  # by kind: the table of `tabulate_walks`
    chosen: Ints  # by machine: its set of families,
    walk: Ints  # the least changeover time of that set,
    room: Ints  # and the time that it has left
    hosts: Ints  # by family: the set of machines that have it
    job: Ints  # by depth
    choice: Ints  # the machine that the job is on, or was tried on last
    needy: Ints  # the machines that have no job of its family yet
    reach: Ints2  # by depth and machine: the most time that the remaining jobs can take there
    remaining: Ints  # the least weighted time that they take
    dead_ends: Ints2  # a hash table of whole states, so that a collision proves nothing
    state: Ints
    stamp: Ints  # counts the packings, which spares clearing the table
    spare: Ints
    route: Ints2  # by machine, once packed: its number of visits, then the visits


def new_packing(network: FamilyNetwork, weight: Ints, price: Ints, onward: Ints3, longest_route: int) -> Packing:
    jobs, machines, families = network.num_jobs, network.num_machines, network.num_families

    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, dtype=np.int64)

    return Packing(
        weight=weight,
        price=price,
        by_length=np.lexsort((-price, network.family)),
        onward=onward,
        chosen=zeros(machines),
        walk=zeros(machines),
        room=zeros(machines),
        hosts=zeros(families),
        job=zeros(jobs + 1),
        choice=zeros(jobs + 1),
        needy=zeros(jobs + 1),
        reach=zeros(jobs + 1, machines),
        remaining=zeros(jobs + 1),
        dead_ends=zeros(_DEAD_ENDS, machines + 3),
        state=zeros(machines + 3),
        stamp=zeros(1),
        spare=zeros(families),
        route=zeros(machines, longest_route),
    )


@inner
def pack(network: FamilyNetwork, packing: Packing, trail: Trail, target: int, budget: int) -> tuple[int, int]:
    """Return the verdict for the sets in `chosen` and `hosts`, and the work done."""
    jobs, machines, work = network.num_jobs, network.num_machines, 4 * network.num_jobs * network.num_machines
    job_at, choice, needy, room = packing.job, packing.choice, packing.needy, packing.room
    if not _order_jobs(network, packing, target):
        return OVERFULL, work
    packing.stamp[0] += 1
    # Routes are only checked at the end, on what the states forget. So a state that led there is no dead end.
    depth, unsure_above = 0, 0
    choice[0], needy[0] = -1, packing.hosts[network.family[job_at[0]]]
    while depth >= 0:
        job, machine = job_at[depth], choice[depth]
        family = network.family[job]
        if machine >= 0:
            room[machine] += network.duration[job, machine]
        machine += 1
        while machine < machines and not (
            packing.hosts[family] >> machine & 1 and network.duration[job, machine] <= room[machine]
        ):
            machine += 1
        work += _WORK_PER_STEP + 2 * machines
        if work > budget:
            return UNDECIDED, work
        if machine == machines:
            if depth >= unsure_above:
                _is_dead_end(packing, depth, True)
            unsure_above, depth = min(unsure_above, depth), depth - 1
            continue
        choice[depth] = machine
        room[machine] -= network.duration[job, machine]
        needy[depth + 1] = needy[depth] & ~(1 << machine)
        if depth + 1 == jobs or network.family[job_at[depth + 1]] != family:
            if needy[depth + 1]:
                continue
            if depth + 1 == jobs:
                verdict, effort = _find_routes(network, packing, trail)
                work, unsure_above = work + effort, jobs
                if verdict != OVERFULL:
                    return verdict, work
                continue
            needy[depth + 1] = packing.hosts[network.family[job_at[depth + 1]]]
        if _may_fit(packing, depth + 1) and not _is_dead_end(packing, depth + 1, False):
            depth += 1
            choice[depth] = -1
    return OVERFULL, work


@inlined
def _order_jobs(network: FamilyNetwork, packing: Packing, target: int) -> bool:
    """Choose the order in which the jobs are placed.

    Families on few machines go first, since they leave few choices. Return whether the jobs may fit at all.
    """
    machines, depth = network.num_machines, 0
    for count in range(1, machines + 1):
        for family in range(network.num_families):
            hosts, others = 0, packing.hosts[family]
            while others:
                hosts, others = hosts + 1, others & (others - 1)
            if hosts == count:
                for index in range(network.first_member[family], network.first_member[family + 1]):
                    packing.job[depth], depth = packing.by_length[index], depth + 1
    for machine in range(machines):
        packing.room[machine] = target - packing.walk[machine]
    for depth in range(network.num_jobs - 1, -1, -1):
        job, least = packing.job[depth], -1
        for machine in range(machines):
            duration = network.duration[job, machine]
            fits = packing.hosts[network.family[job]] >> machine & 1 and duration <= packing.room[machine]
            packing.reach[depth, machine] = packing.reach[depth + 1, machine] + (duration if fits else 0)
            if fits and (least < 0 or duration * packing.weight[machine] < least):
                least = duration * packing.weight[machine]
        if least < 0:
            return False
        packing.remaining[depth] = packing.remaining[depth + 1] + least
    return _may_fit(packing, 0)


@inlined
def _may_fit(packing: Packing, depth: int) -> bool:
    usable = 0
    for machine in range(len(packing.room)):
        usable += packing.weight[machine] * min(packing.room[machine], packing.reach[depth, machine])
    return bool(usable >= packing.remaining[depth])


@inlined
def _is_dead_end(packing: Packing, depth: int, record: bool) -> bool:
    """Look the present state up, or `record` it. Room that the remaining jobs cannot use is no part of it."""
    state, machines, digest = packing.state, len(packing.room), 0
    for machine in range(machines):
        state[machine] = min(packing.room[machine], packing.reach[depth, machine])
    state[machines], state[machines + 1], state[machines + 2] = depth, packing.needy[depth], packing.stamp[0]
    for part in state:
        digest = (digest + part) * 0x5851F42D4C957F2D
    stored, same = packing.dead_ends[digest >> 40 & (_DEAD_ENDS - 1)], True
    for index in range(len(state)):
        if record:
            stored[index] = state[index]
        same &= stored[index] == state[index]
    return same


@inlined
def _find_routes(network: FamilyNetwork, packing: Packing, trail: Trail) -> tuple[int, int]:
    """Find each machine a route that fits its jobs.

    A cheapest walk may visit a family more often than the machine has jobs of it, so look for true routes.
    """
    work = 0
    for machine in range(network.num_machines):
        length = 0
        if packing.chosen[machine]:
            packing.spare[:] = 0
            for depth in range(network.num_jobs):
                packing.spare[network.family[packing.job[depth]]] += packing.choice[depth] == machine
            onward, limit = packing.onward[network.kind[machine]], packing.room[machine] + packing.walk[machine]
            changeover = network.changeover[machine]
            length, steps = find_route(changeover, onward, packing.chosen[machine], packing.spare, limit, trail)
            work += network.num_jobs + 4 * steps
            if length in (NO_ROUTE, GIVEN_UP):
                return (OVERFULL if length == NO_ROUTE else UNDECIDED), work
        packing.route[machine, 0] = length
        for place in range(1, length + 1):
            packing.route[machine, place] = trail.family[place]
    return PACKED, work
