"""Each part alone, and the whole method, against brute force in exact fractions."""

import functools
import importlib
import itertools
import math
import os

import pytest
from dated_oracle import MEASURES, RANKINGS, all_values, as_instance, optimum, random_plant

from pmsched import Run, solve
from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.plant import Reduction
from pmsched.search.dated.evolution import evolve
from pmsched.search.dated.rounds import Annealer, Terrain

SEEDS = range(int(os.environ.get("PMSCHED_DATED_CASES", 120)))


@functools.cache
def case(seed):
    plant = random_plant(seed)
    return as_instance(plant), all_values(plant)


def searchable_cases():
    importlib.import_module("pmsched.exact.labelling.prover")
    compile_kernels("pmsched.exact.labelling", "pmsched.search.dated")
    for seed in SEEDS:
        instance, values = case(seed)
        if values and sum(map(len, instance.frozen)) < instance.num_jobs:
            yield seed, QuickDatedBounds(Reduction(instance)), values


def begin_search(quick, ranking, seed):
    run = Run(quick.reduction.instance, objective=ranking, time_limit=math.inf)
    incumbent = Incumbent(quick.reduction, run)
    search = Annealer(Terrain(incumbent), seed, lambda: 0.0)
    list(search.first_schedules())
    return run, incumbent, search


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


def test_the_search_alone_finds_the_optimum_and_values_it_as_the_checker_does():
    for seed, quick, values in searchable_cases():
        ranking = RANKINGS[seed % len(RANKINGS)]
        run, incumbent, search = begin_search(quick, ranking, seed)
        best = pytest.approx(optimum(values, ranking))
        for _ in itertools.islice(evolve(search), 200):
            incumbent.report(now=True)
            if run.best is not None and [run.best.measures[name] for name in ranking] == best:
                break
        else:
            pytest.fail(f"seed {seed}")
        ours = [quick.reduction.value(measure, incumbent.values[measure]) for measure in range(len(MEASURES))]
        assert ours == pytest.approx(list(run.best.measures.values())), seed
