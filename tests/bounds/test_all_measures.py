"""The quick bounds with dates, and those on the total setup, each alone against brute force."""

import os
import random

import pytest
from dated_oracle import ALL_MEASURES, all_values, as_instance, optimum, random_plant, with_previous_plan
from stepping import finish

from pmsched import Instance, Objective
from pmsched.bounds.all_measures import QuickDatedBounds, lower_bound
from pmsched.bounds.total_setup import FamilyWays, assignment_bound
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import SETUP, Reduction
from pmsched.methods.hybrid.workers import family_setup

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))


def test_no_bound_is_above_the_optimum_and_most_reach_it():
    compile_kernels()
    reached = {name: [] for name in ALL_MEASURES}
    for seed in SEEDS:
        plant = with_previous_plan(random_plant(seed), seed)
        values, reduction = all_values(plant), Reduction(as_instance(plant))
        if not values or not reduction.plant.num_jobs:
            continue
        quick, ways = QuickDatedBounds(reduction), FamilyWays(reduction.plant)
        assert quick.infeasibility is None, seed
        of_families = finish(family_setup.least_setup_of_families(reduction, ways))
        bounds = [*enumerate(quick.bounds()), (SETUP, assignment_bound(reduction.plant, ways)), (SETUP, of_families)]
        for measure, count in bounds:
            name, bound = ALL_MEASURES[measure], reduction.value(measure, reduction.safe_bound(measure, count))
            (best,) = optimum(values, [name])
            assert bound <= best * (1 + 1e-12), (seed, name)
            reached[name].append(bound >= best * (1 - 1e-6))
    assert all(sum(hits) > len(hits) / 3 for hits in reached.values())


def test_the_bound_on_changes_holds_where_much_is_forbidden():
    reached = []
    for seed in SEEDS:
        plant = with_previous_plan(random_plant(seed, min_jobs=3, without=("shifts", "downtime")), seed)
        rng = random.Random(seed)
        plant["setup"] = [
            [[None if rng.random() < 0.35 else time for time in row] for row in rows] for rows in plant["setup"]
        ]
        if best := optimum(all_values(plant), ["changes"]):
            bound = lower_bound(as_instance(plant), Objective(("changes",)))
            assert bound <= best[0], seed
            reached.append(bound == best[0])
    assert sum(reached) > 0.7 * len(reached)


NEVER = None
LINES = [list(range(10)), list(range(10, 20))]


@pytest.mark.parametrize(
    ("news", "changes"),
    [
        ({}, 0),  # job 20 is a rush order, which can go last
        ({"previous": {"sequences": [LINES[0], []], "displaced": LINES[1]}}, 10),  # a line is gone
        ({"processing": [[NEVER if job == 4 else 5 for job in range(21)], [5] * 21]}, 2),  # job 4, and 5 after it
        ({"family": [0] * 9 + [1] + [0] * 9 + [1, 2]}, 1),  # the rush order may follow neither line's last job
    ],
)
def test_the_bound_on_changes_is_tight_for_everyday_news(news, changes):
    plant = {"processing": [5] * 21, "family": [0] * 21, "previous": LINES} | news
    instance = Instance(2, setup=[[0, 1, 1], [1, 0, NEVER], [1, 1, 0]], **plant)
    assert lower_bound(instance, Objective(("changes",))) == changes
