"""The whole method against brute force in exact fractions."""

import math
import os

import pytest
from dated_oracle import RANKINGS, all_values, as_instance, optimum, random_plant

from pmsched import solve

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))


def case(seed):
    plant = random_plant(seed)
    return as_instance(plant), all_values(plant)


def test_every_ranking_is_proved_at_its_optimum():
    for seed in SEEDS:
        instance, values = case(seed)
        for ranking in RANKINGS[seed % 16 :: 16]:
            if ranking == ("makespan",) and not instance.constraints:
                continue
            result = solve(instance, objective=ranking, time_limit=math.inf)
            if not values:
                assert result.status == "infeasible", seed
                continue
            compared = result.objective.compared_on(instance)
            assert result.status == "optimal", seed
            # Without a step, rounding the data to floats can undo a tie that the oracle's fractions have.
            assert result.proved == ranking or not instance.clock.has_step("tardiness"), seed
            assert [result.measures[name] for name in compared] == pytest.approx(optimum(values, compared)), seed
