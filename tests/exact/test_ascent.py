"""The volume algorithm's bound, alone. It is told too high a makespan, so that nothing but a proof stops it."""

import itertools
import math
import os

import pytest
from oracle import brute_force, random_instance
from planted import planted
from stepping import assigned

from pmsched.exact.branch_and_price.ascent import Ascent

pytestmark = pytest.mark.slow
SEEDS = range(int(os.environ.get("PMSCHED_CASES", 1200)))
MIXES = [set(), {"machine-setups"}, {"non-triangular", "initial", "final"}, {"forbidden"}, {"eligibility", "initial"}]


def ascended(quick, upper, steps):
    ascent = Ascent(quick.network, quick.assignment, quick.bound)
    list(itertools.islice(ascent.improve(lambda: upper), steps))
    return ascent.bound


def test_it_is_never_above_the_optimum_and_often_raises_the_quick_bound():
    raised = []
    for seed in SEEDS:
        instance = random_instance(seed, {"unrelated", *MIXES[seed % len(MIXES)]}, min_jobs=4)
        quick, optimum = assigned(instance), brute_force(instance)
        if optimum < math.inf and instance.grain == 1:
            bound = ascended(quick, int(optimum) + 5, steps=200)
            assert bound <= optimum, seed
            raised += [bound > quick.bound] * (quick.bound < optimum)
    assert sum(raised) > len(raised) / 2


@pytest.mark.parametrize(("jobs", "machines"), [(30, 6), (70, 10), (120, 20)])
def test_it_stops_at_a_planted_optimum(jobs, machines):
    for seed in range(3):
        instance, optimum, _ = planted(seed, jobs, machines, unrelated=True)
        quick = assigned(instance)
        ascent = Ascent(quick.network, quick.assignment, optimum - 10)
        list(itertools.islice(ascent.improve(lambda upper=optimum + 10: upper), 300 * machines))
        assert optimum - 10 < ascent.bound <= optimum, seed
