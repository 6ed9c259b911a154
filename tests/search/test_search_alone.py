"""The quality of the search on a fixed amount of work. The prover would close these cases, and hide a weak search."""

import numpy as np
import pytest
from planted import planted
from stepping import alone

import pmsched

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("jobs", "machines", "unrelated", "most_excess"),
    [(40, 4, False, 0.02), (200, 5, False, 0.011), (60, 6, True, 0.005)],
)
def test_the_search_comes_close_to_a_planted_optimum(jobs, machines, unrelated, most_excess):
    cases = [planted(seed, jobs, machines, unrelated) for seed in range(4)]
    excess = [alone("search", instance, work=1e8).makespan / optimum - 1 for instance, optimum, _ in cases]
    assert 0 <= np.mean(excess) <= most_excess


def test_the_search_comes_close_to_the_bound_on_the_papers_instances():
    instances = [pmsched.generate(jobs=100, machines=5, group="G4", seed=seed) for seed in range(4)]
    results = [alone("search", instance, work=1e8) for instance in instances]
    assert np.mean([result.makespan / result.lower_bound - 1 for result in results]) <= 0.0035
