"""Licences, and solvers that stop of their own accord. The faults are put into the real solver's process."""

import pytest

from pmsched import InputError, generate, solve
from pmsched.mip import end_idle_solvers

SMALL = generate(jobs=6, machines=2, group="G5")
HARD = generate(jobs=14, machines=3, group="G5")

COUNT_LICENCES = """
import pathlib, time, gurobipy

def note(word):
    with pathlib.Path(__file__).with_name("licences").open("a") as file:
        print(word, time.time(), file=file)

class Env(gurobipy.Env):
    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, **keywords)
        note("taken")

    def dispose(self):
        super().dispose()
        note("returned")

gurobipy.Env = Env
"""
FAULTS = {
    "gurobi, numerical error": """
import gurobipy
from pmsched.mip import gurobi
class Numeric:
    Status = gurobipy.GRB.NUMERIC
    def __init__(self, model): self.model = model
    def __getattr__(self, name): return getattr(self.model, name)
    def optimize(self, callback): pass
new_model = gurobi.LICENCE.new_model
gurobi.LICENCE.new_model = lambda: Numeric(new_model())
""",
    "gurobi, No token": """
import gurobipy
def refuse(**keywords): raise gurobipy.GurobiError(10009, "No token")
gurobipy.Env = refuse
""",
    "highs, Solve error": """
import highspy
highspy.Highs.run = lambda self: None
highspy.Highs.getModelStatus = lambda self: highspy.HighsModelStatus.kSolveError
""",
    "cpsat, limit of its own": """
from pmsched.mip.cpsat import CpSatSolver
parameters = CpSatSolver._parameters
def brief(self, seconds):
    limited = parameters(self, seconds)
    limited.max_number_of_conflicts = 1
    limited.max_deterministic_time = 0.001
    return limited
CpSatSolver._parameters = brief
""",
}


@pytest.fixture
def in_solver_process(tmp_path, monkeypatch):
    """Run code in each solver's process, before it starts to serve."""
    from pmsched.mip import process

    def install(code):
        (tmp_path / "fault.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(process, "_BOOT", process._BOOT.replace("from pmsched", "import fault\nfrom pmsched"))

    end_idle_solvers()
    yield install
    end_idle_solvers()


def test_a_licence_is_taken_before_the_clock_and_returned_after_each_run(in_solver_process, tmp_path):
    in_solver_process(COUNT_LICENCES)

    def held():
        words = (tmp_path / "licences").read_text().split()
        return words.count("taken") - words.count("returned")

    proved_without_a_model = generate(jobs=1, machines=1, group="G1")
    for instance in (SMALL, proved_without_a_model, SMALL):
        for method in ("milp", "local-branching"):
            during = []
            result = solve(instance, method, backend="gurobi", on_progress=lambda _, to=during: to.append(held()))
            assert result.status == "optimal"
            assert (during[0], max(during), held()) == (1, 1, 0)  # the first report comes before any model is built


@pytest.mark.parametrize("fault", FAULTS)
def test_a_solvers_fault_is_an_error_and_no_result(in_solver_process, fault):
    backend, cause = fault.split(", ")
    in_solver_process(FAULTS[fault])
    with pytest.raises(InputError, match=cause):
        solve(HARD, "milp", backend=backend, time_limit=600)
