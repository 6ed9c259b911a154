"""CP-SAT's circuits, on the arcs that the flow bound leaves."""

import math
import sys

import numpy as np
import pytest
from oracle import brute_force, random_instance
from planted import planted
from stepping import alone, finish, makespan_workspace

import pmsched
from pmsched.methods.hybrid.workers import assignment, circuits

pytestmark = pytest.mark.slow


def test_circuits_and_arc_fixing_agree_with_brute_force():
    """The incumbent claims a makespan just above the optimum, so that as many arcs as possible are ruled out."""
    tested = 0
    for seed in range(500):
        instance = random_instance(seed, max_jobs=5)
        workspace, optimum = makespan_workspace(instance), brute_force(instance)
        finish((quick := workspace.shared(assignment.quick_bounds)).solve())
        if quick.infeasibility:
            continue
        incumbent = workspace.makespan
        expected = incumbent.infinite if optimum == math.inf else quick.steps.to_steps(optimum)
        incumbent.offer([], expected + 1 + seed % 3)
        finish(circuits.work(workspace, seed))
        assert incumbent.lower == incumbent.upper == expected, seed
        tested += 1
    assert tested > 420


@pytest.mark.parametrize(("jobs", "machines"), [(30, 1), (90, 1), (40, 2)])
def test_circuits_find_a_planted_optimum(jobs, machines):
    instance, optimum, _ = planted(1, jobs, machines, unrelated=machines > 1)
    result = alone("prover", instance, work=1e10)
    assert result.lower_bound == result.makespan == optimum


def test_a_request_to_stop_reaches_cp_sat():
    rng = np.random.default_rng(0)
    instance = pmsched.Instance(3, rng.integers(50, 100, (3, 60)), rng.integers(1, 100, (3, 60, 60)))

    seen = []

    def cp_sat_has_run():
        seen.extend(frame for frame in sys._current_frames().values() if "ortools" in frame.f_code.co_filename)
        return bool(seen)

    assert pmsched.solve(instance, time_limit=math.inf, should_stop=cp_sat_has_run).status == pmsched.Status.FEASIBLE
