import os
import subprocess
import sys

import pytest

from pmsched import InputError
from pmsched.mip import check_gurobi_licence, check_memory, peak_memory


def python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.parametrize("order", [("highs", "cpsat"), ("cpsat", "highs")])
def test_highspy_and_ortools_work_in_one_process(order):
    """Each carries its own copy of HiGHS, and some pairs of versions clash."""
    done = python(f"""
import pmsched
from pmsched.mip.backend import Listener, solver_class
from pmsched.mip.model import Model
model = Model(pmsched.problem.to_integers(pmsched.Instance(2, [4, 3, 2]), 100), 9)
for solver in [solver_class(name) for name in {order}]:
    bounds = []
    solver(model, 1, 0).solve(None, 60, Listener(lambda values: None, bounds.append))
    print(round(bounds[-1]))
""")
    assert done.stdout.split() == ["5", "5"], done.stderr


def test_estimates_load_no_solver():
    done = python("import sys, pmsched.mip; print({'gurobipy', 'highspy', 'ortools', 'scipy'} & set(sys.modules))")
    assert done.stdout == "set()\n"


def test_the_papers_largest_model_is_accepted_and_more_threads_need_more_memory():
    check_memory(100, 5, "cpsat")
    assert peak_memory(20, 3, "cpsat") < peak_memory(100, 5, "cpsat") < peak_memory(100, 5, "cpsat", threads=8)


def test_the_free_gurobi_licence_is_refused_for_the_papers_smallest_cell():
    import gurobipy

    check_gurobi_licence(15, 3)
    with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
        model.addVars(3000)
        try:
            model.optimize()
        except gurobipy.GurobiError:
            with pytest.raises(InputError, match=r"too large for this Gurobi licence.*academia.*backend=cpsat"):
                check_gurobi_licence(20, 3)
        else:
            check_gurobi_licence(100, 5)


def test_a_broken_gurobi_licence_is_explained(tmp_path):
    (tmp_path / "gurobi.lic").write_text("not a licence\n")
    done = python(
        "import pmsched.mip as m; m.check_gurobi_licence(3, 1)", GRB_LICENSE_FILE=str(tmp_path / "gurobi.lic")
    )
    assert "InputError: Gurobi cannot run" in done.stderr
    assert "backend=cpsat" in done.stderr
