"""Simple reasons why no schedule exists, as sentences that name the jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Ints
from pmsched.problem import Instance
from pmsched.problem.arguments import stored_rows

_NAMES_SHOWN = 8


def explain_infeasibility(instance: Instance, unreachable: Ints) -> str | None:
    """Say why there is no schedule, or None if no simple reason shows.

    `unreachable` lists the jobs that lie on no allowed sequence.
    """
    if reason := explain_homeless_jobs(instance):
        return reason
    if len(unreachable):
        return f"Every sequence that includes {_name(instance, unreachable.tolist())} has a forbidden transition."
    groups = _groups_that_need_a_machine(instance)
    if len(groups) > instance.num_machines:
        listed = "; ".join(_name(instance, group) for group in groups[:_NAMES_SHOWN])
        return (
            f"Forbidden transitions leave {len(groups)} groups of jobs that cannot share a machine, "
            f"and only {instance.num_machines} can be given one: {listed}{'; ...' * (len(groups) > _NAMES_SHOWN)}."
        )
    return None


def explain_homeless_jobs(instance: Instance) -> str | None:
    homeless = np.flatnonzero(np.isinf(stored_rows(instance.processing)).all(axis=0))
    return f"No machine can run {_name(instance, homeless.tolist())}." if len(homeless) else None


def too_few_successors(instance: Instance, nodes: Sequence[int]) -> str:
    jobs = [node for node in nodes if node < instance.num_jobs]
    return (
        f"Forbidden transitions leave too few places for {_name(instance, jobs)}: "
        "they cannot each be followed by a different job or end a different machine."
    )


def _groups_that_need_a_machine(instance: Instance) -> list[list[int]]:
    """Strongly connected groups that no other job can precede, or else those that none can follow."""
    allowed = np.asarray(np.isfinite(instance.setup).any(axis=0))
    if _first_job_reaches_all(allowed) and _first_job_reaches_all(allowed.T):
        return []  # the usual case, without a sparse copy of a dense matrix
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, group = connected_components(csr_array(allowed), connection="strong")
    between = allowed & (group[:, None] != group)
    closed = max((np.setdiff1d(np.arange(count), group[between.any(axis=axis)]) for axis in (0, 1)), key=len)
    return sorted(np.flatnonzero(group == label).tolist() for label in closed)


def _first_job_reaches_all(allowed: NDArray[np.bool_]) -> bool:
    reached = frontier = np.arange(len(allowed)) == 0
    while frontier.any() and not reached.all():
        frontier = allowed[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    return bool(reached.all())


def _name(instance: Instance, jobs: Sequence[int]) -> str:
    names = ", ".join(repr(instance.job_names[job]) for job in jobs[:_NAMES_SHOWN])
    more = f" and {len(jobs) - _NAMES_SHOWN} more" if len(jobs) > _NAMES_SHOWN else ""
    return f"job{'s' * (len(jobs) > 1)} {names}{more}"
