"""The time-indexed bound alone: no search runs, and no other bound is handed in."""

import itertools
import math
import os
import random

import numpy as np
import pytest
from dated_oracle import MEASURES, all_values, as_instance, optimum, plant_with_ties, random_plant
from stepping import finish

from pmsched import Instance, Run, solve
from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed import lagrangian, settings
from pmsched.bounds.time_indexed.branching import EndsBy, restricted
from pmsched.bounds.time_indexed.neighbours import find_predecessors
from pmsched.bounds.time_indexed.paths import cheapest_path, room_for
from pmsched.bounds.time_indexed.time_grid import GRID_JOB, TimeGrid
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import LATE_JOBS, MAKESPAN, TARDINESS, Reduction

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))


def bound_of(instance, measure, makespan, value, *, branching, time_limit=math.inf):
    """The bound after so many pauses of `branching`, if a schedule with this makespan and value were known."""
    compile_kernels()
    reduction, run = Reduction(instance), Run(instance, objective=MEASURES[measure], time_limit=time_limit)
    incumbent = Incumbent(reduction, run)
    steps = [float(reduction.clock.step(MEASURES[index])) for index in (MAKESPAN, measure)]
    incumbent.values[LATE_JOBS] = reduction.plant.jobs[0]["weight"].sum() / 3
    incumbent.values[[MAKESPAN, measure]] = np.divide([makespan, value], steps)
    incumbent.raise_bound(measure, 0)  # what the frozen jobs cost
    bound = lagrangian.TimeIndexedBound(QuickDatedBounds(reduction), incumbent, measure)
    list(bound.steps())
    list(itertools.islice(bound.branch(), branching))
    return run.lower_bound


def share_reached(cases, monkeypatch, branching):
    """Check each (instance, measure, makespan, optimum) on a fine and a poor grid. Return the share that are tight.

    The known value is set too high, so that the bound does not stop at the optimum.
    """
    monkeypatch.setattr(settings, "PATIENCE", 12)
    monkeypatch.setattr(settings, "ROUNDS_PER_CASE", 10)
    reached = []
    for seed, (instance, measure, makespan, best) in enumerate(cases):
        if sum(map(len, instance.frozen)) == instance.num_jobs:
            continue
        monkeypatch.setattr(settings, "SIZES", [(64, 100, math.inf)])
        fine = bound_of(instance, measure, makespan, 2 * best + 1, branching=branching)
        # Jobs too short for the grid, families cut into parts or ignored, and jobs that end beyond the horizon.
        rng = random.Random(seed)
        monkeypatch.setattr(settings, "SIZES", [(rng.choice([1, 2, 4, 16]), rng.choice([1, 2, 100]), math.inf)])
        with monkeypatch.context() as patch:
            patch.setattr(settings, "MOST_FAMILIES", rng.choice([1, 100, 100]))
            poor = bound_of(instance, measure, makespan * rng.choice([0.4, 1]), 2 * best + 1, branching=branching)
        assert max(fine, poor) <= best * (1 + 1e-12), seed
        reached += [fine >= 0.95 * best] * (best > 0)
    return sum(reached) / len(reached)


@pytest.mark.parametrize(("draw", "least_share"), [(random_plant, 0.7), (plant_with_ties, 0.2)])
def test_no_bound_is_above_that_of_brute_force(draw, least_share, monkeypatch):
    def cases():
        for seed in SEEDS[: len(SEEDS) if draw is random_plant else len(SEEDS) // 4]:
            plant, measure = draw(seed), [TARDINESS, TARDINESS, LATE_JOBS][seed % 3]
            if best := optimum(all_values(plant), [MEASURES[measure], "makespan"]):
                yield as_instance(plant), measure, best[1], best[0]

    assert share_reached(cases(), monkeypatch, branching=150) > least_share


def plant_with_batches(seed):
    """Nine jobs in a few families, with releases that break up batches, and often short jobs that spare a setup."""
    rng = np.random.default_rng(seed)
    jobs, machines, families = 9, rng.integers(1, 4), rng.integers(1, 5)
    span, shifts = 80 // machines, {"period": 20, "work": [[0, 7], [9, 15]]}
    return Instance(
        machines,
        rng.integers(1, 12, (machines, jobs)) if rng.random() < 0.6 else rng.integers(1, 12, jobs),
        rng.choice([1, 2, 8, 25], (families, families)) * (1 - np.eye(families)) + rng.integers(2),
        family=rng.integers(families, size=jobs),
        release=rng.integers(span // 2, size=jobs) * (rng.random(jobs) < 0.4),
        due=rng.integers(span, size=jobs),
        weight=rng.choice([1, 1, 2, 5], jobs),
        shifts=[shifts if rng.random() < 0.3 else None for _ in range(machines)],
    )


def test_no_bound_is_above_the_exact_methods_optimum_with_long_batches(monkeypatch):
    def cases():
        for seed in SEEDS[: len(SEEDS) // 4]:
            instance, measure = plant_with_batches(seed), [TARDINESS, TARDINESS, LATE_JOBS][seed % 3]
            result = solve(instance, objective=MEASURES[measure], time_limit=math.inf)
            yield instance, measure, result.measures["makespan"], result.value

    assert share_reached(cases(), monkeypatch, branching=600) > 0.7


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_path_cannot_spare_a_changeover_by_going_round_in_one_family(as_matrix):
    """Two families of three jobs of 10, all due at 60, and a changeover of 20: two jobs are late, by 10 and by 20.

    Half of a path that runs one family twice, and half of one that runs the other twice, would have none late.
    """
    family, setup = np.repeat([0, 1], 3), np.array([[0, 20], [20, 0]])
    setups = {"setup": setup[np.ix_(family, family)]} if as_matrix else {"setup": setup, "family": family}
    instance = Instance(1, [10] * 6, due=[60] * 6, **setups)
    assert bound_of(instance, TARDINESS, 80, 30, branching=0) >= 20


def test_branching_raises_the_bound_to_the_optimum():
    rng = np.random.default_rng(1)
    changeover = rng.integers(10, 60, (4, 4)) * (1 - np.eye(4))
    instance = Instance(
        2, rng.integers(5, 40, (2, 12)), changeover, family=np.arange(12) % 4, due=rng.integers(30, 140, 12)
    )
    best = solve(instance, objective="tardiness", time_limit=math.inf).measures
    known = TARDINESS, best["makespan"], best["tardiness"]
    assert bound_of(instance, *known, branching=0) < best["tardiness"]
    assert bound_of(instance, *known, branching=20_000) == best["tardiness"]


def test_a_run_that_is_too_short_for_the_bound_is_left_to_the_search():
    instance = plant_with_batches(0)
    best = solve(instance, objective="tardiness", time_limit=math.inf).measures
    known = TARDINESS, best["makespan"], best["tardiness"]
    assert bound_of(instance, *known, branching=0, time_limit=1) > 0
    assert bound_of(instance, *known, branching=0, time_limit=1e-9) == 0


def test_a_job_that_earns_nothing_still_spares_a_setup():
    """Jobs 0 and 2 are only on time with job 1, which has no due date, between them."""
    setup = [[0, 0, 30], [30, 0, 0], [30, 30, 0]]
    instance = Instance(1, [5, 1, 5], setup, due=[5, None, 11])
    assert bound_of(instance, TARDINESS, 50, 20, branching=100) == 0


def test_a_job_that_must_end_early_may_precede_one_that_is_due_before_it():
    """Two jobs of 5 steps that are never late. Job 1 is last by due date, but a case has it end by step 5."""
    compile_kernels()
    jobs = np.array([(number, 0, 5, 5, 10, due, due, 1, 0) for number, due in enumerate([20, 30])], GRID_JOB)
    grid = restricted(TimeGrid(jobs, np.zeros(1, int), np.zeros((1, 1), int), np.arange(11.0)), 0, [EndsBy(1, 5)])
    value, path = finish(cheapest_path(grid, finish(find_predecessors(grid)), np.array([3.0, 4.0]), room_for([grid])))
    assert (value, path.tolist()) == (-7, [[0, 10], [1, 5]])
