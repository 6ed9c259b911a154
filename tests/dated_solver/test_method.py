"""The whole method above the size of brute force."""

import numpy as np
import pytest

from pmsched import Instance, check, solve
from pmsched.methods.runner import quick_bound
from pmsched.problem import Objective


def planted(seed, jobs=60, machines=3, families=6):
    """Due dates at which a plan in batches ends its jobs, on shifts: so no job need be late."""
    rng = np.random.default_rng(seed)
    family, setup = np.sort(rng.integers(families, size=jobs)), rng.integers(10, 60, (families, families))
    np.fill_diagonal(setup, 0)
    shifts = [{"period": 1440, "work": [[360, 840]]}] * machines
    instance = Instance(machines, rng.integers(10, 100, jobs), setup, family=family, shifts=shifts)
    plan = check(instance, np.array_split(np.arange(jobs), machines))
    return instance.replace(due=[slot.end + 30 for slot in plan.slots]), plan


@pytest.mark.parametrize("objective", ["tardiness", "late-jobs"])
def test_the_search_finds_a_planted_plan_with_no_late_job(objective):
    for seed in range(3):
        result = solve(planted(seed, jobs=40)[0], objective=objective, work_limit=5)
        assert (result.status, result.value) == ("optimal", 0)


def test_the_least_setup_is_proved_by_families():
    """Leaving family f costs 10 + f, so two lines need six changeovers, out of the cheapest six families."""
    setup = (10 + np.arange(8))[:, None] * (1 - np.eye(8))
    result = solve(Instance(2, np.ones(40), setup, family=np.arange(40) % 8), objective="setup", work_limit=5)
    assert (result.status, result.value) == ("optimal", 10 + 11 + 12 + 13 + 14 + 15)


def test_a_makespan_that_ranks_first_is_proved_by_the_makespan_solver():
    rng = np.random.default_rng(1)
    instance = Instance(3, rng.integers(1, 99, 22), rng.integers(0, 9, (22, 22)), due=rng.integers(0, 300, 22))
    plain, ranked = solve(instance, work_limit=20), solve(instance, objective="makespan,tardiness", work_limit=1.5)
    assert (plain.status, ranked.status, ranked.makespan) == ("optimal", "optimal", plain.makespan)
    assert ranked.measures["tardiness"] <= plain.measures["tardiness"]


def test_a_work_limit_repeats_a_run_and_a_start_is_never_worsened():
    instance, plan = planted(0)
    instance = instance.replace(due=instance.due - 200)
    first, second = (solve(instance, objective="tardiness", work_limit=0.05, seed=3) for _ in range(2))
    assert first.sequences == second.sequences
    assert quick_bound(instance, Objective("tardiness")) <= first.lower_bound < first.value
    started = solve(instance, objective="tardiness", work_limit=1e-6, start=plan, threads=2)
    assert started.value <= check(instance, plan.sequences).tardiness


def test_a_chain_of_the_only_allowed_transitions_is_found():
    order = np.random.default_rng(0).permutation(30)
    setup = np.full((30, 30), np.inf)
    setup[order[:-1], order[1:]] = 1
    result = solve(Instance(1, np.ones(30), setup, due=np.arange(30)), objective="tardiness", work_limit=0.5)
    assert result.sequences == [order.tolist()]


def test_a_stop_at_once_still_gives_a_plan_of_many_orders():
    instance = planted(0, jobs=12_000, machines=20, families=60)[0]
    result = solve(instance, objective="tardiness", should_stop=lambda: True)
    assert result.schedule is not None
    assert "setup" not in vars(instance)  # the matrices by job were never built


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"processing": [[1, None], [1, 1]], "frozen": [[1], []]}, "'J2' is frozen on machine 'M1'"),
        ({"processing": [1, None]}, "No machine can run job 'J2'"),
        ({"setup": [[0, None], [1, 0]], "initial_setup": [0, None]}, "includes job 'J2'"),
    ],
)
def test_infeasibility_is_explained(arguments, reason):
    result = solve(Instance(**{"machines": 2, "processing": [1, 1]} | arguments), objective="tardiness")
    assert result.status == "infeasible"
    assert reason in result.reason
