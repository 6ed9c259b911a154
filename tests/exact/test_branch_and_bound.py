"""The tree on the assignment relaxation, alone."""

import math
import os

import numpy as np
import pytest
from oracle import brute_force, random_instance
from planted import planted
from stepping import assigned, finish

import pmsched
from pmsched.exact.branch_and_bound.tree import BranchAndBound
from pmsched.exact.verdict import until
from pmsched.kernels.network import Steps

pytestmark = pytest.mark.slow
SEEDS = range(int(os.environ.get("PMSCHED_CASES", 3000)))
MIXES = [set(), {"initial", "final"}, {"non-triangular"}, {"forbidden", "initial"}, {"symmetric"}, {"zero-times"}]


def test_it_refutes_every_target_below_the_optimum_and_none_from_it_on():
    decided = 0
    for seed in SEEDS:
        instance = random_instance(seed, MIXES[seed % len(MIXES)], min_jobs=5)
        quick, optimum = assigned(instance), brute_force(instance)
        if quick.infeasibility or optimum == math.inf or instance.grain != 1:
            continue
        for target in range(int(optimum) - 2, int(optimum) + 2):
            if not BranchAndBound.suits(quick.network, quick.assignment, target):
                continue
            tree, decided = BranchAndBound(quick.network, quick.assignment, target), decided + 1
            for attempt in range(2):  # the second meets the dead ends of the first
                verdict = finish(tree.attempt(np.random.default_rng([seed, attempt])))
                assert verdict.impossible == (target < optimum), (seed, target)
                if not verdict.impossible:
                    assert sorted(job for jobs in verdict.sequences for job in jobs) == list(range(instance.num_jobs))
                    assert Steps(quick.instance).makespan_of(verdict.sequences) <= target
    assert decided > len(SEEDS)


def test_on_instances_like_the_papers_it_agrees_with_the_subset_programme_and_a_reserve_refutes_nothing():
    outcomes_with_reserve = set()
    for seed in range(100):
        instance = pmsched.generate(jobs=13, machines=3 + seed % 2, group="G5", seed=seed)
        quick, optimum = assigned(instance), int(pmsched.solve(instance).makespan)

        def decide(target, reserve, quick=quick, seed=seed):
            tree = BranchAndBound(quick.network, quick.assignment, target, reserve)
            return finish(tree.attempt(np.random.default_rng(seed)))

        assert decide(optimum - 1, reserve=0).impossible, seed
        assert Steps(quick.instance).makespan_of(decide(optimum, reserve=0).sequences) == optimum, seed
        thrifty = decide(optimum, reserve=10)
        assert not thrifty.impossible, seed
        assert thrifty.sequences is None or Steps(quick.instance).makespan_of(thrifty.sequences) == optimum, seed
        outcomes_with_reserve.add(thrifty.sequences is None)
    assert outcomes_with_reserve == {True, False}


@pytest.mark.parametrize(("jobs", "machines"), [(21, 3), (30, 5), (45, 4)])
def test_attempts_that_are_cut_short_lose_no_planted_optimum(jobs, machines):
    for seed in range(10):
        instance, optimum, _ = planted(seed, jobs, machines)
        quick, rng, verdict = assigned(instance), np.random.default_rng(seed), None
        tree = BranchAndBound(quick.network, quick.assignment, optimum)
        for number in range(1, 500):
            if verdict := finish(until(tree.attempt(rng), work=500_000 * (number & -number))):
                break
        assert Steps(quick.instance).makespan_of(verdict.sequences) == optimum, seed
