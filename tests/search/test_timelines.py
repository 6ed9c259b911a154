"""The search on timelines, alone: against brute force, and each of its moves against the checker."""

import itertools
import math
import os

import numpy as np
import pytest
from dated_oracle import (
    RANKINGS,
    RANKINGS_WITH_CHANGES,
    all_values,
    as_instance,
    optimum,
    random_plant,
    with_previous_plan,
)

from pmsched import Instance, Run, check, solve
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import Reduction
from pmsched.problem import MEASURES
from pmsched.search.timelines.dispatching import dispatch
from pmsched.search.timelines.evolution import search
from pmsched.search.timelines.prices import prices_for
from pmsched.search.timelines.scales import Scales
from pmsched.search.timelines.schedule import load, measures_of, new_timelines, sequences_of
from pmsched.search.timelines.walk import new_best_seen, new_toolkit, walk

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))
MOVES = ["rebuild", "rotate", "exchange"]


@pytest.fixture(autouse=True, scope="module")
def _kernels():
    compile_kernels()


def incumbent_of(instance, ranking):
    return Incumbent(Reduction(instance), Run(instance, objective=ranking, time_limit=math.inf))


def plant_in_batches(seed, jobs=60):
    rng = np.random.default_rng(seed)
    setup = rng.integers(10, 60, (6, 6)) * (1 - np.eye(6))
    dates = {"due": rng.integers(100, 18 * jobs, jobs), "weight": rng.choice([1, 2, 5], jobs)}
    return Instance(3, rng.integers(10, 100, jobs), setup, family=rng.integers(6, size=jobs), **dates)


def test_the_search_alone_finds_the_optimum_and_values_it_as_the_checker_does():
    for seed in SEEDS:
        plant, rankings = random_plant(seed), RANKINGS
        if seed % 3 == 0:
            plant, rankings = with_previous_plan(plant, seed), RANKINGS_WITH_CHANGES
        instance, values, ranking = as_instance(plant), all_values(plant), rankings[7 * seed % len(rankings)]
        if not values or sum(map(len, instance.frozen)) == instance.num_jobs:
            continue
        incumbent, best = incumbent_of(instance, ranking), pytest.approx(optimum(values, ranking))
        for _ in itertools.islice(search(incumbent, seed, lambda: 0.0), 2000):
            incumbent.report(now=True)
            found = incumbent.run.best
            if found is not None and [found.measures[name] for name in ranking] == best:
                break
        else:
            pytest.fail(f"seed {seed}")
        ours = {name: incumbent.reduction.value(k, incumbent.values[k]) for k, name in enumerate(MEASURES)}
        assert {name: ours[name] for name in found.measures} == pytest.approx(dict(found.measures)), seed


@pytest.mark.parametrize("move", MOVES)
def test_a_move_alone_improves_and_keeps_the_timelines_true(move):
    """After many moves, made and undone, every running total is what timing the schedule afresh gives."""
    improved = []
    for seed in range(40):
        instance = as_instance(with_previous_plan(random_plant(seed, 15, 30, 4), seed))
        incumbent = incumbent_of(instance, MEASURES[seed % len(MEASURES)])
        plant = incumbent.reduction.plant
        if incumbent.settled or plant.num_machines == 1 or plant.num_jobs < 8:
            continue
        next(dispatch(incumbent))
        scales, lines, afresh = Scales(plant, incumbent.ranks), new_timelines(plant), new_timelines(plant)
        kit, best = new_toolkit(plant, scales, seed), new_best_seen(plant, incumbent.ranks, incumbent.rounding)
        kit.served[:] = [0 if name == move else np.inf for name in MOVES]
        prices = prices_for(incumbent, 1, scales, 0.1, 1.0)
        load(lines, incumbent.best)
        walk(plant, lines, prices, kit, best, 0.1, 500_000)
        improved.append(incumbent.is_beaten_by(best.values))

        kept, sequences = sequences_of(best.order, best.size), sequences_of(lines.order, lines.size)
        assert sorted(itertools.chain(*sequences)) == list(range(plant.num_jobs)), seed
        assert measures_of(plant, afresh, kept) == pytest.approx(best.values), seed
        load(afresh, sequences)
        walk(plant, afresh, prices, kit, best, 0.1, 0)
        assert lines.visits.tobytes() == afresh.visits.tobytes(), seed
        assert np.isfinite(lines.visits["energy"]).all(), seed
    assert sum(improved) > len(improved) / 2 > 5


@pytest.mark.parametrize("seed", range(3))
def test_a_valid_order_is_found_where_nearly_all_setups_are_forbidden(seed):
    rng = np.random.default_rng(seed)
    order, setup = rng.permutation(60), np.where(rng.random((60, 60)) < 0.03, 5, np.inf)
    setup[order[:-1], order[1:]] = 1
    instance = Instance(1, np.ones(60), setup, due=np.arange(60))
    assert solve(instance, objective="tardiness", work_limit=0.3, without=["time-indexed"]).schedule is not None


def test_a_good_start_is_improved_where_a_run_from_nothing_has_no_time_to_reach_it():
    instance = plant_in_batches(1, jobs=150)
    yesterday = solve(instance, objective="tardiness", work_limit=0.6, without=["time-indexed"])
    due = instance.due.copy()
    due[np.argsort(due)[-3:]] = 100  # the three last orders become rush orders
    today, options = instance.replace(due=due), {"objective": "tardiness", "work_limit": 0.02}
    warm, cold = solve(today, start=yesterday.schedule.sequences, **options), solve(today, **options)
    assert warm.value < min(cold.value, check(today, yesterday.sequences).tardiness)


@pytest.mark.parametrize("ranking", ["changes,tardiness", "tardiness,changes"])
def test_a_rush_order_changes_little_of_the_previous_plan(ranking):
    """All 90 orders have 30 to spare. A new one of 20 is on time only in first place, which changes one order."""
    rng = np.random.default_rng(0)
    durations, previous = [*rng.integers(10, 100, 90), 20], rng.permutation(90).reshape(3, 30).tolist()
    ends = np.zeros(90)
    ends[np.array(previous)] = np.cumsum(np.take(durations, previous), axis=1)
    instance = Instance(3, durations, due=[*ends + 30, 20], previous=previous)
    measures = solve(instance, objective=ranking, work_limit=0.2).measures
    assert (measures["changes"], measures["tardiness"] > 0) == ((0, True) if ranking[0] == "c" else (1, False))
