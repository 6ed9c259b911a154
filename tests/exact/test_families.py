"""Each bound and the prover for families alone: against brute force, then against the subset programme."""

import functools
import itertools
import math

import highspy
import numpy as np
import pytest
from family_cases import by_job, in_steps, random_families
from oracle import brute_force
from stepping import finish, makespan_workspace

import pmsched
from pmsched.bounds.family_entries import entry_bound
from pmsched.bounds.family_flow import FamilyFlow
from pmsched.exact.families.enumeration import SetEnumeration
from pmsched.exact.subsets import bisect_with_subsets
from pmsched.kernels.families import in_families
from pmsched.kernels.family_detection import find_families
from pmsched.kernels.network import build_network, scale

pytestmark = pytest.mark.slow


@functools.cache
def solved():
    """(seed, instance, optimum) where each job has a machine. The subset programme solves the larger ones."""
    cases = [(seed, random_families(seed, jobs=(3, 6))) for seed in range(400)]
    cases += [(seed, random_families(seed, (5, 11), (2, 6), (1, 4))) for seed in range(400, 2000)]
    return [
        (seed, instance, brute_force(instance) if seed < 400 else optimum_by_subsets(instance))
        for seed, instance in cases
        if np.isfinite(instance.processing).any(axis=0).all()
    ]


def optimum_by_subsets(instance):
    incumbent, steps = makespan_workspace(instance).makespan, scale(instance)
    finish(bisect_with_subsets(build_network(steps), incumbent))
    return math.inf if incumbent.best is None else steps.to_time(incumbent.upper)


@functools.cache
def networks(instance):
    return in_steps(instance)


def any_weights(network):
    """Bounds and proofs must hold whatever the weights are, so the tests draw them."""
    return np.random.default_rng(network.duration.min(axis=1).tolist()).integers(3, 6, len(network.kind))[network.kind]


def flow_bound(network, optimum):
    flow = FamilyFlow(network, any_weights(network), optimum)
    finish(flow.improve(lambda: optimum + 2))
    return flow.bound


@pytest.mark.parametrize(
    ("bound", "least_share_tight"),
    [(lambda network, _: entry_bound(network, any_weights(network)), 0.15), (flow_bound, 0.25)],
    ids=["entries", "flow"],
)
def test_bound_is_valid_and_often_tight(bound, least_share_tight):
    margins = {}
    for seed, instance, optimum in solved():
        if optimum < math.inf:
            steps, _, relaxed, _ = networks(instance)
            margins[seed] = steps.to_steps(optimum) - bound(relaxed, steps.to_steps(optimum))
    assert [seed for seed, margin in margins.items() if margin < 0] == []
    assert list(margins.values()).count(0) >= least_share_tight * len(margins)


def test_the_enumeration_reaches_the_optimum_and_refutes_one_step_less():
    tested = revisits = 0
    for seed, instance, optimum in solved():
        steps, network, _, regular = networks(instance)
        if not regular:
            continue
        enumeration = SetEnumeration(network, any_weights(network))
        target = steps.horizon + 1 if optimum == math.inf else steps.to_steps(optimum)
        assert target == 0 or finish(enumeration.decide(target - 1, 10**9)).impossible, seed
        if optimum < math.inf:
            sequences = finish(enumeration.decide(target, 10**9)).sequences
            assert sequences is not None and pmsched.check(instance, sequences).makespan == optimum, seed
            routes = [[family for family, _ in itertools.groupby(network.family[jobs])] for jobs in sequences]
            tested, revisits = tested + 1, revisits + any(len(set(route)) < len(route) for route in routes)
    assert tested > 1400
    assert revisits > 30


def test_families_are_found_in_a_matrix_by_job():
    for seed in range(300):
        instance = random_families(seed, jobs=(8, 30), families=(1, 6))
        hidden = by_job(instance)
        family = find_families(hidden, 6)
        assert len(set(zip(instance.family, family, strict=True))) == len(set(instance.family)), seed
        assert np.array_equal(by_job(in_families(hidden, family)).setup, hidden.setup), seed


def test_a_single_odd_setup_parts_a_job_from_its_family():
    family = np.arange(40) % 4
    setup = 10.0 * (family[:, None] != family)
    setup[5, [2, 9]] = setup[5, [9, 2]]  # the row's sum stays as it was
    instance = pmsched.Instance(2, [1] * 40, setup)
    assert np.array_equal(in_families(instance, find_families(instance, 20)).setup, instance.setup)


@pytest.mark.parametrize(("jobs", "machines", "families"), [(30, 3, 6), (60, 4, 9), (200, 5, 12)])
def test_the_enumeration_finds_a_planted_optimum(jobs, machines, families):
    """Every changeover takes 20 or more, and a hidden schedule with equal loads has the fewest there can be, of 20."""
    for seed in range(4):
        rng = np.random.default_rng(seed)
        family, setup = np.arange(jobs) % families, rng.integers(20, 40, (families, families))
        duration, routes = rng.integers(10, 100, jobs), np.array_split(rng.permutation(families), machines)
        loads = [duration[np.isin(family, route)].sum() + 20 * (len(route) - 1) for route in routes]
        for route, load in zip(routes, loads, strict=True):
            setup[route[:-1], route[1:]] = 20
            duration[route[0]] += max(loads) - load
        np.fill_diagonal(setup, 0)
        instance = pmsched.Instance(machines, duration, setup, family=family)
        _, network, _, _ = in_steps(instance)
        sequences = finish(SetEnumeration(network, any_weights(network)).decide(max(loads), 10**9)).sequences
        assert pmsched.check(instance, sequences).makespan == max(loads) == flow_bound(network, max(loads)), seed


def test_the_flow_bound_and_a_users_own_highs_leave_each_other_alone():
    """Three families on one machine take their 30 and two changeovers of 5."""

    def users_solve():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        return highs.run()

    network = in_steps(pmsched.Instance(1, [7, 11, 12], 5 - 5 * np.eye(3), family=[0, 1, 2]))[1]
    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        assert flow_bound(network, 41) == 40
        assert users_solve() == highspy.HighsStatus.kOk
