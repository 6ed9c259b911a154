import math

import numpy as np
import pytest
from family_cases import in_steps, random_families
from oracle import brute_force
from stepping import makespan_workspace

import pmsched
from pmsched.bounds.quick import lower_bound
from pmsched.search.families.annealing import FamilyAnnealing
from pmsched.search.families.routes import get_sequences, new_routes, set_routes

pytestmark = pytest.mark.slow


def search(instance, slices):
    steps, network, _, _ = in_steps(instance)
    incumbent = makespan_workspace(instance).makespan
    annealing = FamilyAnnealing(network, np.ones(instance.num_machines, dtype=int), incumbent, 0, lambda: 0.0)
    for _ in zip(range(slices), annealing.steps(), strict=False):
        pass
    return steps, network, incumbent, annealing._routes


def runnable(instances):
    return [(seed, each) for seed, each in enumerate(instances) if np.isfinite(each.processing).any(axis=0).all()]


def test_the_moves_keep_the_loads_true():
    for seed, instance in runnable(random_families(seed, (5, 40), (1, 8), (1, 5)) for seed in range(150)):
        steps, network, incumbent, routes = search(instance, 6)
        set_routes(network, fresh := new_routes(network, 0), get_sequences(network, routes))
        for derived in ("load", "lot_size", "machine"):
            assert np.array_equal(getattr(routes, derived), getattr(fresh, derived)), (seed, derived)
        if incumbent.best is not None:
            assert pmsched.check(instance, incumbent.best).makespan == steps.to_time(incumbent.upper), seed


def test_the_search_alone_finds_most_small_optima():
    cases = [(each, brute_force(each)) for _, each in runnable(random_families(seed, (5, 6)) for seed in range(100))]
    found = [(search(instance, 12), optimum) for instance, optimum in cases if optimum < math.inf]
    assert np.mean([steps.to_time(best.upper) == optimum for (steps, _, best, _), optimum in found]) >= 0.9


def test_fifty_thousand_orders_need_no_matrix_by_job():
    """That matrix would take 20 GB, and the instance refuses to build it."""
    rng = np.random.default_rng(0)
    setup = rng.integers(10, 120, (40, 40)) * (1 - np.eye(40))
    instance = pmsched.Instance(20, rng.integers(10, 200, 50_000), setup, family=rng.integers(40, size=50_000))
    result = pmsched.solve(instance, work_limit=0.1)
    assert result.lower_bound <= result.makespan <= 1.01 * result.lower_bound
    assert instance.processing[0].sum() / 20 < lower_bound(instance) <= result.lower_bound
