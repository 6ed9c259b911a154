"""Each bound alone, since the search would hide a weak one, and another bound a wrong one."""

import functools
import math

import pytest
from oracle import brute_force, random_instance
from stepping import assigned, finish

from pmsched import check
from pmsched.bounds.quick import lower_bound
from pmsched.bounds.single_jobs import crowding_bound, least_loads
from pmsched.exact.branch_and_price import BranchAndPrice
from pmsched.exact.subsets import SubsetProgramme

pytestmark = pytest.mark.slow

SEEDS = range(2000)


@functools.cache
def solved():
    """(seed, bounds, optimum in steps or `forbidden`) for every instance."""
    cases = []
    for seed in SEEDS:
        instance = random_instance(seed)
        quick, optimum = assigned(instance), brute_force(instance)
        assert quick.steps.exact
        cases.append((seed, quick, quick.network.forbidden if optimum == math.inf else quick.steps.to_steps(optimum)))
    return cases


def feasible():
    return [case for case in solved() if case[2] < case[1].network.forbidden]


@pytest.mark.parametrize(
    ("bound", "least_share_tight"),
    [
        (lambda quick, _: least_loads(quick.network).max(), 0.15),
        (lambda quick, _: crowding_bound(quick.network.processing[:, : quick.network.num_jobs]), 0.15),
        (lambda quick, _: quick.assignment.bound, 0.2),
    ],
    ids=["single-job", "crowding", "assignment"],
)
def test_bound_is_valid_and_often_tight(bound, least_share_tight):
    margins = {seed: optimum - bound(quick, optimum) for seed, quick, optimum in feasible()}
    assert [seed for seed, margin in margins.items() if margin < 0] == []
    assert list(margins.values()).count(0) >= least_share_tight * len(margins)


def test_an_obstacle_is_named_only_when_there_is_no_schedule():
    blocked = [(seed, optimum == quick.network.forbidden) for seed, quick, optimum in solved() if quick.infeasibility]
    assert len(blocked) > 50
    assert [seed for seed, infeasible in blocked if not infeasible] == []


def by_subsets(quick, target):
    return finish(SubsetProgramme(quick.network).decide(target))


def by_branch_and_price(quick, target):
    outcome = finish(BranchAndPrice(quick.network, quick.assignment).decide(target, 10**6))
    assert outcome.impossible != (outcome.sequences is not None)
    return outcome.sequences


@pytest.mark.parametrize("decide", [by_subsets, by_branch_and_price])
def test_exact_method_reaches_the_optimum_and_refutes_one_step_less(decide):
    for seed, quick, optimum in solved():
        if quick.infeasibility:
            continue
        if optimum > 0:
            assert decide(quick, optimum - 1) is None, seed
        if optimum < quick.network.forbidden:
            assert quick.steps.to_steps(check(quick.instance, decide(quick, optimum)).makespan) == optimum, seed


def test_times_without_a_common_step_are_rounded_down():
    for seed in range(200):
        instance = random_instance(seed, irrational=True)
        assert lower_bound(instance) <= brute_force(instance), seed
