"""The largest inputs get a plan in little memory, or a refusal before it is taken."""

import tracemalloc

import numpy as np
import pytest

import pmsched
from pmsched import Instance, Objective
from pmsched.methods.hybrid.analysis import Analysis
from pmsched.problem import to_integers
from pmsched.problem.limits import check_kinds


def peak_bytes(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def on_many_machines(jobs, machines, **more):
    durations = np.random.default_rng(0).integers(10, 100, jobs)
    return Instance(machines, durations, 1 - np.eye(4), family=np.arange(jobs) % 4, **more)


def test_times_that_all_machines_share_are_not_multiplied_by_them():
    _, peak = peak_bytes(lambda: to_integers(on_many_machines(10_000, 1_000), 2**40, keep_families=True))
    assert peak < 10_000 * 1_000


def test_equal_rows_are_stored_once():
    assert Instance(3, [[1, 2]] * 3).processing.strides[0] == 0


@pytest.mark.slow
def test_many_jobs_on_many_identical_machines_get_a_good_plan_without_a_table_of_both():
    instance = on_many_machines(11_000, 1_000)
    pmsched.solve(instance, work_limit=1e-9)  # loads and compiles
    result, peak = peak_bytes(lambda: pmsched.solve(instance, work_limit=1e-9))
    assert result.makespan < 1.2 * instance.processing[0].sum() / 1_000
    assert peak < 2 * 8 * 11_000 * 1_000  # the makespan's own workers hold six such tables


def test_setups_by_job_that_fit_in_memory_only_once_are_not_copied_for_the_makespan():
    setup = np.arange(1.0, 41)[:, None, None] * np.ones((3, 3))
    setup[:, 0, 2] = np.inf  # calls for the workers by job
    analyses = [
        Analysis(Instance(40, [5] * jobs, setup, family=np.arange(jobs) % 3), Objective("makespan"))
        for jobs in (1_700, 1_900)
    ]
    assert [analysis.by_job for analysis in analyses] == [True, False]


def test_too_many_jobs_on_different_machines_can_be_stored_and_checked_but_not_solved():
    instance = on_many_machines(50_000, 501, downtime=[[[k, k + 1]] for k in range(501)])
    assert pmsched.check(instance, [range(k, 50_000, 501) for k in range(501)]).makespan
    with pytest.raises(pmsched.InputError, match=r"50,000 jobs on 501 different machines.*limit is 24,999,999"):
        pmsched.solve(instance)


def test_large_setup_matrices_leave_room_for_fewer_kinds_of_machine():
    check_kinds(10_000, 1_000, 10_000**2)
    with pytest.raises(pmsched.InputError, match="beside 200,000,000 setup times"):
        check_kinds(10_000, 1_000, 2 * 10_000**2)
