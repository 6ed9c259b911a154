"""Odd inputs on which the checker, a bound or a prover once went wrong, gave up, or never paused."""

import itertools
import math

import numpy as np
import pytest
from family_cases import in_steps
from stepping import finish

import pmsched
from pmsched import Instance
from pmsched.bounds.family_flow import FamilyFlow
from pmsched.bounds.quick import apply_quick_bounds
from pmsched.exact.families.enumeration import SetEnumeration
from pmsched.search.criterion import Criterion
from pmsched.search.families.routes import new_routes
from pmsched.search.families.ruin_and_recreate import new_workbench, ruin_and_recreate


def test_a_huge_time_elsewhere_does_not_move_the_end_of_a_pause():
    """The first job waits for the pause to end at pi, and takes e. The second would take for ever on its machine."""
    processing = [[math.e, 1e12], [1e12, 1]]
    plan = pmsched.check(Instance(2, processing, downtime=[[[0, math.pi]], []]), [[0], [1]])
    assert plan.makespan == pytest.approx(math.pi + math.e, rel=1e-12)


def test_the_makespans_bounds_are_refused_for_another_objective():
    """The makespan is at least 7, which is no bound on a tardiness of 0."""
    run = pmsched.Run(Instance(1, [4, 3], due=[9, 9]), objective=pmsched.Objective("tardiness"), time_limit=60)
    with pytest.raises(pmsched.InputError, match="tardiness"):
        apply_quick_bounds(run)


def flow_bound(instance, known_bound):
    steps, _, network, _ = in_steps(instance)
    flow = FamilyFlow(network, np.ones(instance.num_machines, dtype=np.int64), steps.to_steps(known_bound))
    assert len(list(itertools.islice(flow.improve(lambda: steps.horizon), 200))) < 200
    return steps.to_time(flow.bound)


def test_the_flow_bound_ends_without_an_earlier_bound_to_scale_its_times():
    """One machine runs two families, so it changes over once. With no common step, a time has some 2^50 steps."""
    instance = Instance(1, [math.pi, math.e, 1, 1], [[0, 5], [5, 0]], family=[0, 0, 1, 1])
    assert flow_bound(instance, 0) <= math.pi + math.e + 2 + 5


def test_the_flow_bound_sees_changeovers_that_are_tiny_beside_the_work():
    """Of the twenty families all but one are entered from another, and a chain of the cheapest changeovers exists."""
    setup = np.random.default_rng(0).integers(2, 9, (20, 20))
    setup[np.arange(19), np.arange(1, 20)] = 1
    np.fill_diagonal(setup, 0)
    work = 40 * 25_000_000
    instance = Instance(1, [work // 40] * 40, setup, family=np.arange(40) // 2)
    assert work + 17 <= flow_bound(instance, work) <= work + 19


def test_a_search_for_a_route_that_is_given_up_proves_nothing():
    """Changeovers are free only through a hub, which has too few jobs to part all the other families.

    Showing that takes a search of their orders, in one call that cannot be paused.
    """
    setup = 1 - np.eye(11)
    setup[0] = setup[:, 0] = 0
    family = [0] * 6 + [*range(1, 11)] * 2
    _, network, _, _ = in_steps(Instance(1, [1] * len(family), setup, family=family))
    verdict = finish(SetEnumeration(network, np.ones(1, dtype=np.int64)).decide(len(family), 10**12))
    assert (verdict.impossible, verdict.sequences) == (False, None)


def test_the_first_schedule_of_one_huge_family_takes_work_in_line_with_jobs_times_machines():
    jobs, machines = 10_000, 200
    instance = Instance(machines, np.random.default_rng(0).integers(1, 50, jobs), [[0]], family=[0] * jobs)
    network, weights = in_steps(instance)[1], np.ones(machines)
    routes = new_routes(network, 0)
    criterion = Criterion(weights, 1.0, 0.0, jobs * 25 // machines, 0, network.forbidden)
    work = ruin_and_recreate(network, routes, criterion, new_workbench(network, routes, weights), 1.0, 1)
    assert work < 10 * jobs * machines


@pytest.mark.parametrize("families", [1, 3])
def test_families_whose_matrices_by_job_would_be_too_large_stay_families(families):
    """By job, 60 matrices of 1,900 jobs are over the limit. One family or a forbidden changeover once led there."""
    setup = np.arange(1.0, 61)[:, None, None] * np.ones((families, families))
    setup[:, 0, 2:] = np.inf
    result = pmsched.solve(Instance(60, [5] * 1900, setup, family=np.arange(1900) % families), work_limit=0.02)
    assert 0 < result.lower_bound <= result.makespan
