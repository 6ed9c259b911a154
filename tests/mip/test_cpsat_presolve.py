"""CP-SAT's presolve overflows on rows that add up to 2^31."""

import logging

import numpy as np
import pytest
from oracle import brute_force
from ortools.sat.python import cp_model

import pmsched
from pmsched.mip.cpsat_presolve import guard_presolve


def test_the_guard_mends_a_model_on_which_presolve_proves_a_false_optimum():
    """With the switch off, only the last three items may be taken, for 4 + 1 + 4.

    With it on, 2 + 6 + 4 + 4 is the most. OR-Tools 9.15 proves 11.
    """
    sizes, values = [1_300_000_000, 1_200_000_008, 900_000_008, 1_100_000_003, 600_000_005], [6, 5, 4, 1, 4]
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    switch, *items = (model.new_bool_var("") for _ in range(6))
    model.add_at_most_one(~switch, *items[:2])
    model.add(cp_model.LinearExpr.weighted_sum(items, sizes) <= 2_900_000_000).only_enforce_if(switch)
    model.maximize(2 * switch + cp_model.LinearExpr.weighted_sum(items, values))
    solver.parameters.num_workers = 1
    guard_presolve(solver.parameters, sum(sizes))
    assert (solver.solve(model), solver.objective_value) == (cp_model.OPTIMAL, 16)


@pytest.mark.parametrize(("longest", "is_guarded"), [(100, False), (2**28, True)])
def test_the_milp_is_guarded_only_where_its_numbers_are_large(caplog, longest, is_guarded):
    rng = np.random.default_rng(1)
    instance = pmsched.Instance(1, rng.integers(longest // 4, longest // 2, 5), rng.integers(1, longest // 4, (5, 5)))
    with caplog.at_level(logging.INFO, "pmsched.mip"):
        assert pmsched.solve(instance, "milp", time_limit=60).lower_bound == brute_force(instance)
    assert "Parameters:" in caplog.text
    assert ("presolve_inclusion_work_limit: 0" in caplog.text) == is_guarded


@pytest.mark.parametrize(("longest", "is_guarded"), [(100, False), (2**33, True)])
def test_so_are_the_circuits_of_the_hybrid_method(monkeypatch, longest, is_guarded):
    presolved, solve = [], cp_model.CpSolver.solve

    def watched(solver, model):
        presolved.append(solver.parameters.cp_model_presolve)
        return solve(solver, model)

    monkeypatch.setattr(cp_model.CpSolver, "solve", watched)
    rng = np.random.default_rng(0)
    instance = pmsched.Instance(2, rng.integers(1, longest, (2, 32)), rng.integers(1, longest, (2, 32, 32)))
    pmsched.solve(instance, time_limit=60, should_stop=lambda: bool(presolved))
    assert presolved[0] != is_guarded
