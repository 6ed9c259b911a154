"""How a run on a back end starts and ends. benchmarks/model_building.py measures how promptly."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from pmsched import InputError, Instance, check, generate, solve
from pmsched.methods import BACKENDS
from pmsched.methods.lepst import lepst
from pmsched.mip.process import SolverProcess, end_idle_solvers
from pmsched.mip.worker import Load
from pmsched.problem import to_integers

pytestmark = pytest.mark.slow

HOUR = 3600
HARD = generate(jobs=14, machines=3, group="G5")  # fits Gurobi's free licence, and is not proved for hours


def solver_processes(parent=None):
    children = psutil.Process(parent).children()
    return [child for child in children if child.status() != "zombie" and "mip.worker" in " ".join(child.cmdline())]


@pytest.mark.parametrize("backend", BACKENDS)
def test_improvements_arrive_during_the_search_and_a_request_stops_it(backend, no_quick_bounds):
    seen = []
    result = solve(
        HARD,
        "milp",
        backend=backend,
        time_limit=HOUR,
        on_progress=lambda result: seen.append(len(result.trace)),
        should_stop=lambda: 2 in seen,
    )
    assert result.status == "feasible"
    assert result.trace[0][1] > result.trace[1][1]


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_whole_time_is_used(backend, no_quick_bounds):
    result = solve(HARD, "milp", backend=backend, time_limit=0.5, warm_start=True)
    assert result.trace[0][1] == check(HARD, lepst(HARD, 0.5)).makespan
    assert result.status == "feasible"
    assert result.runtime >= 0.45


@pytest.mark.parametrize("threads", [1, 2])
def test_cpsat_improves_on_lepst_with_its_settings_for_larger_models(threads, no_quick_bounds):
    instance, seen = generate(jobs=20, machines=3, group="G4"), []
    options = {"on_progress": seen.append, "should_stop": lambda: len(seen) > 1}
    result = solve(instance, "local-branching", time_limit=60, node_time=1, threads=threads, **options)
    assert result.makespan < result.trace[0][1]


def test_a_solver_that_does_not_react_is_ended(no_quick_bounds):
    end_idle_solvers()

    def freeze(result):
        frozen.extend(solver_processes())
        frozen[0].suspend()

    frozen = []
    result = solve(HARD, "milp", time_limit=HOUR, on_progress=freeze, should_stop=lambda: bool(frozen))
    assert result.status in ("feasible", "no-solution")
    assert not frozen[0].is_running()


def test_late_replies_are_not_taken_for_those_of_the_next_request():
    """A neighbourhood's bound, read as the next search's, could prove a false optimum."""
    end_idle_solvers()
    process, load = SolverProcess("highs"), Load(to_integers(Instance(1, [1]), 100), 1, threads=1, seed=0)
    try:
        (solver,) = solver_processes()
        solver.suspend()
        assert list(process.ask(load, lambda: True)) == []
        solver.resume()
        assert list(process.ask(load, lambda: False)) == []
    finally:
        process.end()


def test_a_killed_solver_gives_a_message(no_quick_bounds):
    end_idle_solvers()
    with pytest.raises(InputError, match="ran out of memory, or was killed"):
        solve(HARD, "milp", time_limit=HOUR, on_progress=lambda result: [p.kill() for p in solver_processes()])


SCRIPT = """
import signal, pmsched
asked = []
signal.signal(signal.SIGINT, lambda *_: asked.append(True))
result = pmsched.solve(pmsched.generate(jobs=30, machines=3, group="G5"), "milp", time_limit=3600,
    on_progress=lambda result: result.schedule and print("running", flush=True), should_stop=lambda: bool(asked))
print(result.status)
"""


@pytest.fixture
def running():
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, text=True, process_group=0) as parent:
        try:
            assert parent.stdout.readline() == "running\n"
            yield parent
        finally:
            parent.kill()


def test_ctrl_c_reaches_the_callers_handler(running):
    os.killpg(running.pid, signal.SIGINT)
    assert running.communicate(timeout=120)[0].split()[-1] == "feasible"


def test_the_solver_does_not_outlive_its_parent(running):
    (solver,) = solver_processes(running.pid)
    running.kill()
    deadline = time.monotonic() + 120
    with pytest.raises(psutil.NoSuchProcess):
        while solver.status() != "zombie":
            assert time.monotonic() < deadline
            time.sleep(0.05)
        raise psutil.NoSuchProcess(solver.pid)


@pytest.mark.parametrize("method", ["milp", "local-branching"])
def test_a_model_beyond_any_memory_is_refused(method):
    with pytest.raises(InputError, match=r"2,000 jobs on 50 machines is too large.*hybrid"):
        solve(Instance(50, [1] * 2000), method)
