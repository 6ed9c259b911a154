"""Small cases can hide a wrong bound. Here subsets, themselves tested on brute force, are the oracle."""

import csv

import numpy as np
import pytest
from oracle import SHARED, random_instance
from scipy.optimize import linear_sum_assignment
from stepping import assigned, finish

import pmsched
from pmsched.exact.branch_and_price import BranchAndPrice
from pmsched.exact.subsets import SubsetProgramme

pytestmark = pytest.mark.slow


def optimum_by_subsets(quick):
    table, low, high = SubsetProgramme(quick.network), 0, quick.network.forbidden
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if finish(table.decide(middle)) is None else (low, middle)
    return low


def test_no_bound_passes_the_optimum_of_a_dozen_jobs():
    tested = 0
    for seed in range(150):
        quick = assigned(random_instance(seed, min_jobs=9, max_jobs=12, max_machines=4))
        optimum = optimum_by_subsets(quick)
        if optimum == quick.network.forbidden:
            continue
        tested += 1
        assert quick.infeasibility is None
        assert quick.bound <= optimum, seed
        assert not finish(BranchAndPrice(quick.network, quick.assignment).decide(optimum, 1)).impossible, seed
    assert tested > 100


@pytest.mark.parametrize("group", ["G1", "G3", "G5"])
def test_the_tree_agrees_with_subsets_on_the_papers_instances(group):
    for replication in range(8):
        instance = pmsched.generate(jobs=14, machines=2 + replication % 4, group=group, replication=replication)
        quick = assigned(instance)
        optimum, cover = optimum_by_subsets(quick), BranchAndPrice(quick.network, quick.assignment)
        assert finish(cover.decide(optimum - 1, 10**6)).impossible
        sequences = finish(cover.decide(optimum, 10**6)).sequences
        assert pmsched.check(instance, sequences).makespan == optimum


@pytest.mark.parametrize("jobs", [7, 60, 300])
def test_the_assignment_agrees_with_scipy(jobs):
    instance = pmsched.generate(jobs=jobs, machines=4, group="G4")
    cost = np.zeros((jobs + 4, jobs + 4))
    cost[:jobs, :jobs] = instance.setup[0] + np.diag([np.inf] * jobs)
    assignment = assigned(instance).assignment
    assert assignment.total == cost[linear_sum_assignment(cost)].sum() + instance.processing[0].sum()
    assert assignment.reduced.min() == 0


MAKESPAN_SETS = ("vallada-ruiz", "rabadi", "tsplib-atsp", "pcmax", "minmax-mtsp")


def published():
    tables = [
        SHARED / "benchmarks" / name / "reference.csv" for name in MAKESPAN_SETS if (SHARED / "benchmarks").exists()
    ]
    rows = [(table.parent, row) for table in tables for row in csv.DictReader(table.read_text().splitlines())]
    return [pytest.param(folder / row["file"], float(row["value"]), id=row["file"]) for folder, row in rows]


@pytest.mark.parametrize(("path", "best_known"), published())
def test_no_bound_exceeds_a_published_value(path, best_known):
    result = pmsched.solve(pmsched.read(path), work_limit=0.1)
    assert result.lower_bound <= best_known * (1 + 1e-5)
