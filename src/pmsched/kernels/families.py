"""An instance in families as the kernels see it, in memory that grows with the jobs plus the families squared.

A machine's *route* is the families that it visits, from its depot and back. It runs one job or more at each visit,
and may come back to a family.
"""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Ints, Ints2, Ints3
from pmsched.kernels.network import number_keys
from pmsched.problem import FORBIDDEN, Instance, IntegerInstance
from pmsched.problem.arguments import stored_rows

_MOST_CHANGEOVERS = 20_000_000


class FamilyNetwork(NamedTuple):
    """An instance by family, as arrays for the kernels.

    A machine's load is the `duration` of its jobs plus the `changeover` along its route. A job's duration includes the
    setup inside its family, and changeovers into the family are less by as much. Node `num_families` is the depot.
    Whatever is forbidden costs `forbidden` or more.
    """

    num_jobs: int
    num_machines: int
    num_families: int
    forbidden: int
    family: Ints
    members: Ints  # the jobs by family, from `first_member[f]` up to `first_member[f + 1]`
    first_member: Ints
    duration: Ints2  # by job and machine
    changeover: Ints3  # by machine, from and to; zero from a node to itself
    kind: Ints  # equal for machines that are interchangeable


def most_families(instance: Instance) -> int:
    """The most families for which an instance is solved by family.

    With more, thinking in families gains nothing, or their changeovers take too much memory.
    """
    return min(instance.num_jobs // 2, int((_MOST_CHANGEOVERS / instance.num_machines) ** 0.5))


def in_families(instance: Instance, family: Ints) -> Instance:
    """The same times, with the setups by `family`, whose jobs every setup must treat alike."""
    first = np.unique(family, return_index=True)[1]
    last = len(family) - 1 - np.unique(family[::-1], return_index=True)[1]
    setup = instance.compact_setup[:, instance.setup_row[first, None], instance.setup_row[last]]
    times = stored_rows(instance.processing), setup, *map(stored_rows, (instance.initial_setup, instance.final_setup))
    return Instance(
        instance.num_machines, *times, setup_index=instance.setup_index, family=family, job_names=instance.job_names
    )


def build_family_network(steps: IntegerInstance, *, relaxed: bool = False) -> FamilyNetwork:
    """Turn an instance with families into the kernels' arrays.

    The jobs of a family must share their initial and final setups. Bounds need changeovers between families that are
    not negative. They are negative where staying in a family takes longer than coming from another; `relaxed` lowers
    the setup of staying to that.
    """
    assert steps.family is not None
    family, families, forbidden = steps.family, steps.setup.shape[1], steps.horizon + 1
    members = np.argsort(family, kind="stable")
    first_member = np.searchsorted(family[members], np.arange(families + 1))
    one_of_each, nodes = members[first_member[:-1]], np.arange(families)

    changeover = np.zeros((steps.num_machines, families + 1, families + 1), dtype=np.int64)
    changeover[:, :-1, :-1] = steps.setup[steps.setup_index]
    changeover[:, -1, :-1] = steps.initial_setup[:, one_of_each]
    changeover[:, :-1, -1] = steps.final_setup[:, one_of_each]
    barred = changeover == FORBIDDEN
    changeover[barred] = forbidden
    staying = changeover[:, :-1, :-1].min(axis=1) if relaxed else changeover[:, nodes, nodes]
    if relaxed:
        staying[staying >= forbidden] = 0
        barred[:, nodes, nodes] = False
    changeover[:, :, :-1] -= staying[:, None, :]
    if relaxed:
        changeover[barred] = forbidden
    changeover[:, nodes, nodes] = 0
    duration = np.where(steps.processing == FORBIDDEN, forbidden, steps.processing) + staying[:, family]
    kind = number_keys((jobs.tobytes(), arcs.tobytes()) for jobs, arcs in zip(duration, changeover, strict=True))
    sizes = steps.num_jobs, steps.num_machines, families
    return FamilyNetwork(*sizes, forbidden, family, members, first_member, duration.T.copy(), changeover, kind)


def is_regular(steps: IntegerInstance) -> bool:
    """Whether staying in a family is allowed and never dearer than entering it, so that relaxing changes nothing."""
    staying = steps.setup.diagonal(axis1=1, axis2=2)[:, None, :]
    return bool((staying != FORBIDDEN).all() and ((steps.setup >= staying) | (steps.setup == FORBIDDEN)).all())


def sequence_along(network: FamilyNetwork, route: list[int], jobs: Ints) -> list[int]:
    """Order a machine's jobs by its route. A family's last visit takes all the jobs that its earlier ones leave."""
    waiting: dict[int, list[int]] = {family: [] for family in route}
    for job, family in zip(jobs.tolist(), network.family[jobs].tolist(), strict=True):
        waiting[family].append(job)
    last_visit, sequence = {family: place for place, family in enumerate(route)}, []
    for place, family in enumerate(route):
        sequence += waiting[family] if place == last_visit[family] else [waiting[family].pop()]
    return sequence
