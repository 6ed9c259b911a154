"""The table of workers and its driver. These tests are in the quick subset, and reach every row."""

import math
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import dated_oracle
import numpy as np
import pytest
from family_cases import random_families
from oracle import brute_force, random_instance

import pmsched
from pmsched import InputError, Instance
from pmsched.methods.hybrid import analysis, table, workers
from pmsched.methods.hybrid.rows import Worker
from pmsched.methods.registry import METHODS
from pmsched.problem import MEASURES
from pmsched.problem.instance import CONSTRAINTS

NAMES = [worker.name for worker in table.WORKERS]
ROWS = dict(zip(NAMES, table.WORKERS, strict=True))
ROLES = ("start", "search", "bound", "prover")
FORMS = (table.FEW_JOBS, table.BY_JOB, table.BY_FAMILY, table.FEW_OR_BY_JOB)


def ran(result):
    return [worker.name for worker in result.workers]


def small_cases(worker, count):
    """(seed, instance, objective, optimum of the first rank) that brute force can solve, in the worker's form."""
    for seed in range(count):
        if worker.stage == "timelines":
            ranking = (MEASURES * 2)[seed % 5 :][:2]
            plant = dated_oracle.with_previous_plan(dated_oracle.random_plant(seed, 3, 6), seed)
            instance = dated_oracle.as_instance(plant)
            exact = pmsched.solve(instance, objective=ranking)  # checked against brute force in tests/dated_solver
            yield seed, instance, ranking, math.inf if exact.value is None else exact.value
        else:
            by_family = table.BY_FAMILY in worker.suits
            instance = random_families(seed, (5, 6), (2, 3)) if by_family else random_instance(seed, min_jobs=2)
            yield seed, instance, "makespan", brute_force(instance)


def assert_valid(result, optimum, seed):
    assert (result.status == "infeasible") <= (optimum == math.inf), seed
    assert result.lower_bound <= optimum * (1 + 1e-11), seed
    if result.status == "optimal":
        assert result.value == pytest.approx(optimum, rel=1e-11), seed


@pytest.fixture
def any_size(monkeypatch):
    """Call it to let every row take instances of any size."""

    def lift_limits(worker):
        rows = tuple(replace(row, suits=tuple(t for t in row.suits if t in FORMS)) for row in table.WORKERS)
        monkeypatch.setattr(table, "WORKERS", rows)
        if table.FEW_JOBS not in worker.suits:
            monkeypatch.setattr(analysis, "_FEW_SETS", 0)

    return lift_limits


@pytest.mark.parametrize("name", NAMES)
def test_each_worker_alone_agrees_with_brute_force(name, any_size):
    """It has only a start and what it needs beside it, so that no other can hide its errors."""
    worker = ROWS[name]
    cases = list(small_cases(worker, 25))
    any_size(worker)
    helpers = [row.name for row in table.WORKERS if row.role == "start" or set(row.provides) & set(worker.needs)]
    others = [other for other in NAMES if other != name and (worker.role == "start" or other not in helpers)]
    turns = 0
    for seed, instance, objective, optimum in cases:
        result = pmsched.solve(instance, objective=objective, work_limit=0.02, without=others, seed=seed)
        assert_valid(result, optimum, seed)
        turns += name in ran(result)
    assert turns >= 5


@pytest.mark.parametrize("name", NAMES)
def test_every_answer_is_valid_with_any_one_worker_left_out(name, any_size):
    cases = list(small_cases(ROWS[name], 8))
    any_size(ROWS[name])
    for seed, instance, objective, optimum in cases:
        result = pmsched.solve(instance, objective=objective, work_limit=0.02, without=name, threads=1 + seed % 2)
        assert_valid(result, optimum, seed)
        assert name not in ran(result)


def test_the_result_tells_what_each_worker_did():
    result = pmsched.solve(pmsched.generate(jobs=30, machines=3, group="G4"), work_limit=5)
    done = {worker["name"]: worker for worker in result.to_dict()["workers"]}
    assert list(done)[:2] == ["insertion", "assignment"]
    assert (done["insertion"]["improvements"], done["insertion"]["bounds"]) == (1, 0)
    assert done["assignment"]["improvements"] == 0 < done["assignment"]["bounds"]
    assert 0 < sum(worker["seconds"] for worker in done.values()) <= result.runtime


def test_a_worker_is_left_out_with_what_it_needs():
    instance = pmsched.generate(jobs=30, machines=3, group="G4")
    assert ran(pmsched.solve(instance, work_limit=0.01, without="assignment")) == ["insertion", "annealing"]


def test_an_unknown_worker_is_refused():
    with pytest.raises(InputError, match=r"no worker 'anealing'; choose from .*annealing"):
        pmsched.solve(Instance(1, [1]), without="subsets, anealing")


def test_leaving_none_out_keeps_a_stored_runs_key():
    hybrid = METHODS["hybrid"]
    assert hybrid.stored_options(hybrid.options({"without": ""})) == {"work_limit": None}
    assert hybrid.options({"without": "subsets,lepst"}) == hybrid.options({"without": ["lepst", "subsets"]})


@pytest.mark.parametrize("unnamed", ["release", "tardiness", "setup"])
def test_a_measure_or_constraint_that_no_row_names_is_refused(unnamed, monkeypatch):
    """The setup only breaks ties here."""
    rows = [replace(row, exact_for=tuple(set(row.exact_for) - {unnamed})) for row in table.WORKERS]
    monkeypatch.setattr(table, "WORKERS", rows)
    with pytest.raises(InputError, match=f"no worker for {unnamed}"):
        pmsched.solve(Instance(1, [1, 2], release=[3, 0], due=[1, 1]), objective="tardiness")


def test_the_registry_declares_what_the_table_is_exact_for():
    support = METHODS["hybrid"].support
    exact = {name for row in table.WORKERS for name in row.exact_for}
    assert {*support.measures, *support.constraints} == exact <= {*MEASURES, *CONSTRAINTS}


def test_an_instance_is_analysed_once(monkeypatch):
    calls = []
    monkeypatch.setattr(analysis, "find_families", lambda *arguments: calls.append(arguments))
    pmsched.solve(pmsched.generate(jobs=30, machines=3, group="G1"), work_limit=0.01)
    assert len(calls) == 1


@pytest.fixture
def add_worker(monkeypatch):
    def add(row, work):
        monkeypatch.setitem(sys.modules, row.module, SimpleNamespace(work=work))
        monkeypatch.setattr(table, "WORKERS", (*added, row))
        added.append(row)

    added = []
    return add


def test_time_is_shared_as_the_rows_say_and_needs_are_waited_for(add_worker):
    turns = []

    def taking(name, count):
        def work(workspace, seed):
            for _ in range(count):
                turns.append(name)
                yield 1_000_000

        return work

    add_worker(Worker("giver", "bound", "makespan", relaxes=table.ONLY_MAKESPAN, provides=("x",)), taking("giver", 10))
    add_worker(Worker("slow", "search", "makespan", exact_for=table.ONLY_MAKESPAN), taking("slow", 500))
    add_worker(
        Worker("fast", "search", "makespan", exact_for=table.ONLY_MAKESPAN, share=3, needs=("x",)), taking("fast", 500)
    )
    pmsched.solve(Instance(1, np.ones(100)), work_limit=0.7)
    assert sorted(turns[:20]) == ["giver"] * 10 + ["slow"] * 10
    assert turns[20:].count("fast") == pytest.approx(300, abs=3)
    assert len(turns) == 420


def test_a_worker_that_only_relaxes_cannot_settle_a_run(add_worker):
    def ignore_releases(workspace, seed):
        workspace.incumbent.settle([[0]], [4, 0, 0, 0, 0], 1)
        yield 0

    exact_for = ("makespan", "setup")
    add_worker(Worker("idle", "start", "timelines", exact_for=(*exact_for, "release")), lambda *_: iter(()))
    add_worker(Worker("careless", "prover", "timelines", exact_for=exact_for, relaxes=("release",)), ignore_releases)
    with pytest.raises(RuntimeError, match="careless"):
        pmsched.solve(Instance(1, [1], release=[3]))


def test_a_worker_may_refine_what_it_needs_and_change_what_it_has_offered(add_worker):
    def offer_and_spoil(workspace, seed):
        workspace.makespan.offer(sequences := [list(range(100))])
        sequences[0].pop()
        yield 1

    row = Worker("giver", "bound", "makespan", relaxes=table.ONLY_MAKESPAN, provides=("x",))
    add_worker(row, lambda *_: iter(()))
    add_worker(replace(row, name="refiner", exact_for=table.ONLY_MAKESPAN, needs=("x",)), offer_and_spoil)
    assert pmsched.solve(Instance(1, np.ones(100))).makespan == 100


def test_what_a_row_needs_is_provided_above_it():
    for place, worker in enumerate(table.WORKERS):
        assert set(worker.needs) <= {product for row in table.WORKERS[:place] for product in row.provides}, worker.name


def test_a_stop_at_once_still_gives_a_plan_of_few_orders():
    instance = Instance(1, [1, 2, 3], due=[1, 1, 1])
    assert pmsched.solve(instance, objective="tardiness", should_stop=lambda: True).schedule is not None


def test_a_huge_time_in_the_first_schedule_does_not_prevent_the_proof():
    rng = np.random.default_rng(0)
    setup = rng.random((13, 13)) * 50
    setup[rng.random((13, 13)) < 0.65] = 1e12
    assert pmsched.solve(Instance(2, rng.random(13) * 50, setup), work_limit=10).status == "optimal"


def test_every_file_under_workers_has_one_row():
    files = {path.stem.replace("_", "-") for path in Path(workers.__file__).parent.glob("[a-z]*.py")}
    assert sorted(files) == sorted(NAMES)


def documented_row(worker):
    share = "" if worker.role == "start" else f"{worker.share:g}"
    if worker.share_near_proof:
        share += f"; near a proof {worker.share_near_proof:g}"
    providers = [f"`{row.name}`" for row in table.WORKERS if set(row.provides) & set(worker.needs)]
    suits = "; ".join(trait.words for trait in worker.suits) or "all"
    return f"| `{worker.name}` | {worker.role} | {suits} | {share} | {', '.join(providers)} |"


def test_the_docs_show_the_table_as_it_is():
    lines = (Path(__file__).parents[2] / "docs/hybrid.md").read_text(encoding="utf-8").splitlines()
    shown = [line for line in lines if line.startswith("| `") and line.split(" | ")[1] in ROLES]
    expected = [documented_row(worker) for worker in sorted(table.WORKERS, key=lambda worker: worker.stage)]
    assert shown == expected, "docs/hybrid.md lacks:\n" + "\n".join(line for line in expected if line not in shown)
