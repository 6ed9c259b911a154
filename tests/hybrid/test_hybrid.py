import itertools
import math
import os
import threading

import numpy as np
import pytest
from family_cases import by_job, random_families
from oracle import brute_force, random_instance

import pmsched
from pmsched import Instance, Status
from pmsched.methods.hybrid import analysis

pytestmark = pytest.mark.slow


def assert_exact(instance, seed, **settings):
    result, optimum = pmsched.solve(instance, work_limit=5, seed=seed, **settings), brute_force(instance)
    if optimum == math.inf:
        assert result.status == Status.INFEASIBLE, seed
        assert result.reason
    else:
        assert result.status == Status.OPTIMAL, seed
        assert result.makespan == pytest.approx(optimum, rel=1e-9), seed


def test_random_instances_are_solved_exactly():
    for seed in range(10_000, 10_500):
        assert_exact(random_instance(seed), seed)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_workers_by_job_are_as_exact(threads, monkeypatch):
    monkeypatch.setattr(analysis, "_FEW_SETS", 0)
    monkeypatch.setattr(analysis, "find_families", lambda instance, most: None)
    for seed in range(11_000, 11_000 + 600 // threads**2):
        assert_exact(random_instance(seed, irrational=seed % 10 == 0), seed, threads=threads)


def test_the_workers_by_family_are_as_exact_beside_those_by_job(monkeypatch):
    monkeypatch.setattr(analysis, "_FEW_SETS", 0)
    for seed in range(200):
        assert_exact(by_job(random_families(seed, jobs=(4, 6), families=(2, 3))), seed, threads=1 + seed % 2)


def test_times_without_a_common_step_are_solved_exactly():
    for seed in range(60):
        assert_exact(random_instance(seed, irrational=True), seed)


@pytest.mark.parametrize("factor", [1e-9, 1 / 3, 1e10])
def test_the_scale_of_the_times_does_not_matter(factor):
    instance = pmsched.generate(jobs=25, machines=3, group="G4")
    plain = pmsched.solve(instance, work_limit=10)
    scaled = pmsched.solve(Instance(3, instance.processing * factor, instance.setup * factor), work_limit=10)
    assert plain.status == scaled.status == Status.OPTIMAL
    assert scaled.makespan == pytest.approx(plain.makespan * factor, rel=1e-12)


def test_one_unit_in_a_trillion_is_not_called_optimal_by_tolerance():
    """Two long jobs on one machine: one order costs 1 more, and it is the start."""
    instance = Instance(1, [10**12, 10**12], [[0, 2], [1, 0]])
    assert pmsched.solve(instance, start=[[0, 1]]).makespan == 2 * 10**12 + 1


def test_a_work_limit_makes_a_run_repeatable():
    instance = random_instance(3, {"unrelated", "machine-setups"}, min_jobs=90, max_jobs=90, max_machines=6)
    first, again, other = (pmsched.solve(instance, work_limit=0.05, seed=seed) for seed in (7, 7, 8))
    assert first.status == Status.FEASIBLE
    assert (first.sequences, first.lower_bound) == (again.sequences, again.lower_bound)
    assert first.sequences != other.sequences


@pytest.mark.parametrize("threads", [1, 2])
def test_no_more_threads_run_than_were_asked_for(threads):
    seen = set()

    def note_thread():
        seen.add(threading.get_ident())
        return False

    instance = pmsched.generate(jobs=400, machines=30, group="G5")
    pmsched.solve(instance, work_limit=0.2, threads=threads, should_stop=note_thread)
    assert len(seen) == threads


def test_a_request_to_stop_returns_the_best_so_far():
    polls = itertools.count()
    instance = pmsched.generate(jobs=400, machines=30, group="G5")
    result = pmsched.solve(instance, time_limit=math.inf, should_stop=lambda: next(polls) > 20)
    assert result.status == Status.FEASIBLE
    assert result.trace[-1][1] == result.makespan


def test_an_error_in_any_thread_ends_the_run():
    def fail_in_the_other_thread():
        if threading.current_thread() is not threading.main_thread():
            raise OSError(os.strerror(28))
        return False

    instance = pmsched.generate(jobs=400, machines=30, group="G5")
    with pytest.raises(OSError, match="space"):
        pmsched.solve(instance, time_limit=math.inf, threads=2, should_stop=fail_in_the_other_thread)


def test_a_hidden_schedule_is_found_when_nearly_all_transitions_are_forbidden():
    rng = np.random.default_rng(1)
    setup = np.where(rng.random((80, 80)) < 0.03, rng.integers(1, 30, (80, 80)), np.inf)
    for path in rng.permutation(80).reshape(2, 40):
        setup[path[:-1], path[1:]] = 15
    assert pmsched.solve(Instance(2, rng.integers(1, 50, 80), setup), work_limit=1).schedule is not None


def test_infeasibility_names_the_groups_that_cannot_meet():
    group = np.arange(60) // 20
    result = pmsched.solve(Instance(2, [1] * 60, np.where(group[:, None] == group, 1, np.inf)))
    assert result.status == Status.INFEASIBLE
    assert all(name in result.reason for name in ("3 groups", "'J1'", "'J21'", "'J41'"))


def test_a_long_job_does_not_hide_short_setups():
    """The start pays two setups of 400.1 where two of 0.1 would do: 8e-10 of the makespan."""
    instance = Instance(1, [1e12, 1, 1], [[0, 0.1, 400.1], [400.1, 0, 0.1], [400.1, 400.1, 0]])
    assert pmsched.solve(instance, start=[[2, 1, 0]]).sequences == [[0, 1, 2]]


def test_a_huge_time_for_never_is_as_good_as_forbidding():
    rng = np.random.default_rng(2)
    processing, setup, never = rng.integers(10, 99, 30) / 10, rng.integers(0, 50, (30, 30)) / 10, rng.random((30, 30))
    forbidden, huge = (
        pmsched.solve(Instance(3, processing, np.where(never < 0.1, time, setup)), work_limit=10)
        for time in (np.inf, 1e12)
    )
    assert forbidden.status == huge.status == Status.OPTIMAL
    assert huge.makespan == pytest.approx(forbidden.makespan, rel=1e-12)


def test_many_jobs_in_too_many_families_for_the_makespan_stage_still_get_a_schedule():
    jobs, families, machines = 10_500, 700, 300
    rng = np.random.default_rng(0)
    instance = Instance(
        machines,
        rng.integers(1, 50, jobs),
        rng.integers(1, 30, (families, families)),
        family=np.arange(jobs) % families,
    )
    result = pmsched.solve(instance, work_limit=0.05)
    assert "dispatching" in [worker.name for worker in result.workers]
    assert 0 < result.lower_bound <= result.makespan


@pytest.mark.parametrize("in_families", [False, True])
def test_machines_that_can_run_nothing_are_given_nothing(in_families):
    """Beside a machine that one long job is tied to, the others weigh so little that a forbidden job looked cheap."""
    for seed in range(10):
        rng, jobs = np.random.default_rng(seed), 40
        processing = np.full((25, jobs), np.inf)
        processing[:16, 8:] = rng.integers(10, 100, jobs - 8)
        processing[range(8), range(8)] = [400, *rng.integers(10, 100, 7)]
        family = np.arange(jobs) % 4
        setups = {"setup": 1 - np.eye(4), "family": family} if in_families else {}
        assert pmsched.solve(Instance(25, processing, **setups), should_stop=lambda: True).schedule is not None, seed


def test_a_job_in_a_family_that_no_machine_can_run_is_named():
    names = [f"order {job}" for job in range(40)]
    instance = Instance(2, [None] + [1] * 39, 1 - np.eye(2), family=np.arange(40) % 2, job_names=names)
    assert "'order 0'" in pmsched.solve(instance).reason
