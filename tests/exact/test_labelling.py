"""The exact method for few jobs, with a previous plan and at its full size, against references that share nothing."""

import math
import os
import random

import numpy as np
import pytest
from dated_oracle import (
    ALL_MEASURES,
    all_values,
    as_instance,
    optimum,
    random_plant,
    sparse_plant,
    with_previous_plan,
)

from pmsched import Instance, solve

CASES = int(os.environ.get("PMSCHED_DATED_CASES", 120))


def rankings_with_changes(seed):
    """One with `changes` in each rank, and one that leaves it to break the ties."""
    rng, others = random.Random(seed), ALL_MEASURES[:-1]
    for rank in range(len(ALL_MEASURES)):
        order = rng.sample(others, rng.randint(rank, len(others)))
        yield (*order[:rank], "changes", *order[rank:])
    yield tuple(rng.sample(others, rng.randint(1, 2)))


def assert_solved_exactly(plant, seed):
    instance, values = as_instance(plant), all_values(plant)
    for ranking in rankings_with_changes(seed):
        result = solve(instance, objective=ranking, time_limit=math.inf)
        if not values:
            assert result.status == "infeasible", seed
            continue
        compared = tuple(dict.fromkeys((*ranking, "changes", "makespan", "setup")))
        assert [result.measures[name] for name in compared] == pytest.approx(optimum(values, compared)), seed
        assert result.status == "optimal", seed
        # Without a step, rounding the data to floats can undo a tie that the oracle's fractions have.
        assert result.proved == ranking or not instance.clock.has_step("tardiness"), seed


def test_changes_are_least_in_every_rank():
    for seed in range(CASES):
        assert_solved_exactly(with_previous_plan(random_plant(seed), seed), seed)


def test_twelve_jobs_with_few_allowed_setups_match_brute_force():
    for seed in range(CASES // 30):
        assert_solved_exactly(sparse_plant(seed), seed)


@pytest.mark.parametrize("scale", [1, 10**9], ids=["small", "beyond floating point"])
def test_twelve_overdue_jobs_run_by_smiths_rule(scale):
    """If all jobs are due at 0, the least tardiness has them in rising order of duration over weight."""
    durations, weights = np.random.default_rng(0).integers(1, 100 * scale, (2, 12))
    order = np.argsort(durations / weights)
    least = sum(int(weight) * int(end) for weight, end in zip(weights[order], durations[order].cumsum(), strict=True))
    result = solve(Instance(1, durations, due=np.zeros(12), weight=weights), objective="tardiness")
    assert (result.status, result.schedule.exact["tardiness"]) == ("optimal", least)


def test_identical_machines_keep_their_own_jobs():
    result = solve(Instance(3, [1] * 6, previous=[[5, 2], [0, 4], [3, 1]]), objective="makespan")
    assert result.sequences == [[5, 2], [0, 4], [3, 1]]


def test_out_of_room_the_first_rank_is_still_proved(monkeypatch):
    """The room shrinks until both ranks no longer fit. The first alone needs fewer labels, since more of them tie."""
    rng = np.random.default_rng(0)
    release = rng.integers(0, 300, 8)
    instance = Instance(1, np.ones(8), rng.integers(1, 90, (8, 8)), release=release, due=release + 20)
    best = result = solve(instance, objective="late-jobs,setup")
    room = 3000
    while result.proved == ("late-jobs", "setup"):
        room = int(0.95 * room)
        monkeypatch.setattr("pmsched.exact.labelling.passes._FIRST_LABELS", room)
        monkeypatch.setattr("pmsched.exact.labelling.passes._MOST_LABELS", room)
        result = solve(instance, objective="late-jobs,setup", work_limit=0.01)
    assert (result.proved, result.value) == (("late-jobs",), best.value)


def test_with_no_room_at_all_there_is_a_plan_and_no_proof(monkeypatch):
    instance = as_instance(random_plant(2, min_jobs=12, max_jobs=12, without=("forbidden", "frozen", "eligibility")))
    best = solve(instance, objective="tardiness").value
    monkeypatch.setattr("pmsched.exact.labelling.passes._FIRST_LABELS", 4)
    monkeypatch.setattr("pmsched.exact.labelling.passes._MOST_LABELS", 4)
    result = solve(instance, objective="tardiness", work_limit=0.2)
    assert result.status == "feasible"
    assert result.lower_bound <= best <= result.value
