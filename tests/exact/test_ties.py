"""Ties that rounding would break, and differences that it would hide. The reference counts in exact fractions."""

import math
import os
import random
from fractions import Fraction

import numpy as np
import pytest
from dated_oracle import MEASURES, all_values, as_instance, exact_optimum, plant_with_ties, values_of

from pmsched import Instance, Run, check, solve
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.plant import Reduction

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))

# Whichever of the first three jobs comes last is late by the same 0.00575. Ending with job 0 has the least setup.
RATES = Instance(
    1,
    [56.63824604141291, 15.065502183406114, 15.372002459520393, 5],
    [[0, 0, 0, 1], [0, 0, 0, 8], [0, 0, 0, 8], [3, 3, 3, 0]],
    due=[87.07, 87.07, 87.07, None],
)
# Both orders have a tardiness of about 3 x 10^22. They differ by p0 x w1 - p1 x w0 = 1, in favour of the order 1, 0.
HUGE = Instance(1, [10**11, 10**11 + 1], final_setup=[1, 500], due=[0, 0], weight=[10**11 - 1, 10**11])


def test_a_rank_that_is_called_proved_has_its_exact_optimum():
    all_proved = []
    for seed in SEEDS:
        plant, rng = plant_with_ties(seed), random.Random(seed)
        instance, values = as_instance(plant), all_values(plant)
        others = [name for name in (*MEASURES, *["changes"] * ("previous" in plant)) if name != "tardiness"]
        for ranking in ("tardiness", rng.choice(others)), tuple(rng.sample([*others, "tardiness"], 3)):
            result = solve(instance, objective=ranking, time_limit=math.inf)
            found, compared = values_of(plant, result.sequences), result.objective.compared_on(instance)
            best = dict(zip(compared, exact_optimum(values, compared), strict=True))
            assert result.status == "optimal", seed
            if instance.clock.tick == 1:
                assert (result.proved, {name: found[name] for name in compared}) == (ranking, best), seed
            for name in result.proved:
                assert abs(found[name] - best[name]) <= 1e-13 * (best[name] + _late_clock(found, name)), (seed, name)
            all_proved.append(result.proved == ranking)
    assert np.mean(all_proved) > 0.9


def _late_clock(values, measure):
    return values["late-jobs"] * values["makespan"] if measure == "tardiness" else 0


@pytest.mark.parametrize("orders", [([1, 2, 0, 3], [0, 1, 2, 3]), ([0, 1, 2, 3], [1, 2, 0, 3])])
def test_a_run_leaves_a_tie_that_rounding_has_broken_to_the_next_rank(orders):
    assert len({check(RATES, [order]).tardiness for order in orders}) == 2
    run = Run(RATES, objective="tardiness,setup", time_limit=math.inf)
    for order in orders:
        run.offer([order])
    assert run.best.total_setup == 1


def test_the_incumbent_leaves_a_tie_that_rounding_has_broken_to_the_next_rank():
    incumbent = Incumbent(Reduction(RATES), Run(RATES, objective="tardiness,setup", time_limit=math.inf))
    for order in [0, 1, 2, 3], [1, 2, 0, 3], [0, 1, 2, 3]:
        incumbent.offer([order], np.array([*check(RATES, [order]).measures.values(), 0, 0]))
    assert incumbent.best == [[1, 2, 0, 3]]


def test_a_difference_of_one_beyond_floating_point_decides():
    exact = [check(HUGE, [order]).exact["tardiness"] for order in ([0, 1], [1, 0])]
    assert (exact[0] - exact[1], float(exact[0])) == (1, float(exact[1]))
    assert not HUGE.clock.is_whole("tardiness")
    for final_setup in [1, 500], [500, 1]:
        result = solve(HUGE.replace(final_setup=final_setup), objective="tardiness,setup")
        assert (result.sequences, result.proved) == ([[1, 0]], ("tardiness", "setup"))


def test_a_bound_that_is_one_short_beyond_floating_point_proves_nothing():
    run = Run(HUGE, objective="tardiness", time_limit=math.inf)
    value = run.offer([[0, 1]]).exact["tardiness"]
    run.raise_bound(value - 1)
    assert not run.proved
    run.raise_bound(value)
    assert run.proved


def test_a_difference_in_the_last_digit_of_the_data_is_left_to_the_next_rank_which_is_then_not_proved():
    """Job 1 is longer than job 0 by one bit, so it should run second. That would cost 500 in setup."""
    durations = [math.pi, math.nextafter(math.pi, 4), math.e, math.sqrt(2)]
    instance = Instance(1, durations, final_setup=[1, 500, 500, 500], due=[0] * 4)
    result = solve(instance, objective="tardiness,setup")
    assert (result.sequences, result.proved) == ([[3, 2, 1, 0]], ("tardiness",))


def test_a_heavy_late_job_does_not_let_a_light_one_pass_for_optimal():
    instance = Instance(1, [math.pi, math.e, math.sqrt(2)], due=[0] * 3, weight=[1e12, 1, 1], frozen=[[0]])
    run = Run(instance, objective="tardiness", time_limit=math.inf)
    run.offer([[0, 1, 2]])
    run.raise_bound(check(instance, [[0, 2, 1]]).tardiness)
    assert not run.proved


def test_a_proof_that_the_checker_contradicts_is_an_error():
    instance = Instance(1, [2, 3], due=[0, 0])
    run = Run(instance, objective="tardiness,makespan", time_limit=math.inf)
    incumbent = Incumbent(Reduction(instance), run)
    with pytest.raises(RuntimeError, match=r"A proof gives tardiness 6\.0, where the checker finds 7\.0"):
        incumbent.settle([[0, 1]], [5, 6, 2, 0, 0], 2)
    assert run.lower_bound == 0
    incumbent.settle([[0, 1]], [5, Fraction(7), 2, 0, 0], 1)
    assert (run.result().proved, incumbent.settled) == (("tardiness",), False)


@pytest.mark.parametrize("objective", ["tardiness", "makespan,setup,tardiness"])
def test_a_tardiness_that_vanishes_beside_a_huge_weight_is_not_proved_falsely(objective):
    """With the long job last, nothing is late, and the makespan and the setup are the same in every order."""
    result = solve(Instance(1, [1e12, 2, 2], due=[None, 2, 5], weight=[1e12, 1e-6, 1e-6]), objective=objective)
    assert result.measures["tardiness"] == 0 or "tardiness" not in result.proved
