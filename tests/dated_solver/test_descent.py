"""Iterated local search alone, on plants that never pause."""

import itertools
import math

import numpy as np
import pytest
from dated_oracle import all_values, as_instance, optimum, random_plant

from pmsched import Instance, Run, solve
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import TARDINESS, Reduction
from pmsched.search.dated.descent.iteration import Kicks, iterate, new_copy
from pmsched.search.dated.descent.population import Breeder
from pmsched.search.dated.descent.queues import new_queues, times_of
from pmsched.search.dated.descent.resplit import new_states
from pmsched.search.dated.descent.within import Reach
from pmsched.search.dated.rounds import Annealer, Terrain

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _compiled():
    compile_kernels("pmsched.search.dated")


def steady_plant(seed, jobs, machines):
    rng = np.random.default_rng(seed)
    processing, setup = rng.integers(1, 30, (machines, jobs)), rng.integers(0, 20, (machines, jobs, jobs))
    due, weight = rng.integers(0, 20 * jobs // machines, jobs), rng.integers(0, 5, jobs)
    return Instance(machines, processing, setup, rng.integers(0, 20, jobs), due=due, weight=weight)


def test_it_finds_the_least_tardiness():
    tried = 0
    for seed in range(200):
        plant = random_plant(seed, min_jobs=3, without=("release", "shifts", "downtime", "forbidden"))
        instance, values = as_instance(plant), all_values(plant)
        if not values or sum(map(len, instance.frozen)) == instance.num_jobs:
            continue
        run, tried = Run(instance, objective="tardiness", time_limit=math.inf), tried + 1
        incumbent = Incumbent(Reduction(instance), run)
        best = pytest.approx(optimum(values, ["tardiness"])[0])
        for _ in itertools.islice(Breeder(Annealer(Terrain(incumbent), seed, lambda: 0.0)).steps(), 100):
            if incumbent.reduction.value(TARDINESS, incumbent.values[TARDINESS]) == best:
                break
        incumbent.report(now=True)
        assert run.best.measures["tardiness"] == best, seed
    assert tried > 100


@pytest.mark.parametrize("machines", [1, 3])
def test_no_job_can_be_moved_with_gain_after_a_descent(machines):
    """So the tangents drop no move that gains."""
    for seed in range(10):
        instance = steady_plant(seed, 14, machines)
        plant, run = Reduction(instance).plant, Run(instance, objective="tardiness", time_limit=math.inf)
        current, best = new_copy(plant), new_copy(plant)
        current.order[0, 1:], current.size[0] = range(14), 14
        everywhere = Reach(places=20, window=20, longest_moved=3, longest_swapped=2, added_setup=np.inf, least_gain=0.5)
        times = times_of(plant)
        iterate(
            times,
            new_queues(plant),
            new_states(times),
            everywhere,
            Kicks(1, 1, 1, 0.0),
            current,
            best,
            np.array([seed]),
            1,
        )
        sequences = [row[1 : 1 + size].tolist() for row, size in zip(best.order, best.size, strict=True)]
        assert run.offer(sequences).measures["tardiness"] == best.tardiness[0]
        for job, machine, place in itertools.product(range(14), range(machines), range(14)):
            moved = [[other for other in jobs if other != job] for jobs in sequences]
            moved[machine].insert(place, job)
            run.offer(moved)
        assert run.best.measures["tardiness"] == best.tardiness[0], seed


def test_resplitting_alone_finds_the_best_split_of_the_jobs_in_their_order():
    nowhere = Reach(places=0, window=-1, longest_moved=0, longest_swapped=0, added_setup=0.0, least_gain=0.5)
    for seed in range(30):
        rng = np.random.default_rng(seed)
        duration, due, weight = rng.integers(1, 30, 9), np.sort(rng.integers(10, 70, 9)), rng.integers(1, 9, 9)
        plant = Reduction(Instance(2, duration, np.zeros((9, 9)), due=due, weight=weight)).plant
        times, current, best = times_of(plant), new_copy(plant), new_copy(plant)
        current.order[0, 1:], current.size[0] = range(9), 9
        iterate(
            times, new_queues(plant), new_states(times), nowhere, Kicks(1, 1, 1, 0.0), current, best, np.array([0]), 1
        )
        on_first = np.array(list(itertools.product([0, 1], repeat=9)))
        ends = np.where(on_first, (duration * on_first).cumsum(axis=1), (duration * (1 - on_first)).cumsum(axis=1))
        is_close = (abs((duration * (2 * on_first - 1)).cumsum(axis=1)) < 2 * duration.max()).all(axis=1)
        assert best.tardiness[0] == (np.maximum(ends[is_close] - times.due, 0) @ times.weight).min(), seed


def test_a_run_with_a_work_limit_repeats():
    instance = steady_plant(0, 60, 2)
    first, second = (solve(instance, objective="tardiness,setup", work_limit=0.2, seed=4) for _ in range(2))
    assert first.schedule.sequences == second.schedule.sequences
