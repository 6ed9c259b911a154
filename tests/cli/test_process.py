"""What only a real process shows: imports, signals, terminals and pipes."""

import json
import os
import pty
import select
import signal
import subprocess
import sys

import pytest

from pmsched import Instance
from pmsched.formats import native

PROGRAM = [sys.executable, "-m", "pmsched"]
SOLVERS = {"numba", "gurobipy", "ortools", "highspy", "scipy"}

WAITING_METHOD = """
import time

def polite(instance, run):
    run.offer([[0, 1], [2]])
    run.raise_bound(7)
    while not run.finished:
        time.sleep(0.01)

def deaf(instance, run):
    run.offer([[0, 1], [2]])
    run.raise_bound(7)
    time.sleep(600)
"""


def imported_by(*arguments):
    done = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True, check=True)
    names = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "pmsched" in names
    return names


def test_help_loads_no_solver_and_no_plotting_library():
    assert not imported_by("-m", "pmsched", "--help") & {*SOLVERS, "matplotlib", "pandas"}


def test_import_is_light():
    assert not imported_by("-c", "import pmsched") & {*SOLVERS, "matplotlib", "pandas", "rich", "pydantic", "typer"}


def read_until(terminal, words):
    screen = b""
    while words not in screen:
        assert select.select([terminal], [], [], 120)[0], screen
        screen += os.read(terminal, 4096)
    return screen


@pytest.mark.usefixtures("pmsched")
@pytest.mark.parametrize("method", ["polite", "deaf"])
def test_progress_ticks_and_ctrl_c_keeps_the_best_schedule(tmp_path, method):
    (tmp_path / "waiting.py").write_text(WAITING_METHOD)
    terminal, stderr = pty.openpty()
    command = [*PROGRAM, "solve", "three-jobs.json", "--method", f"waiting:{method}", "--time-limit", "600", "--json"]
    with subprocess.Popen([*command, "--output", "plan.csv"], stdout=subprocess.PIPE, stderr=stderr) as process:
        try:
            for _ in range(2):  # the line is drawn again though nothing improves
                read_until(terminal, b"s  makespan 8  bound 7  gap 15%")
            process.send_signal(signal.SIGINT)
            if method == "deaf":
                read_until(terminal, b"stopping")
                process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
            os.close(terminal)
            os.close(stderr)
    assert (process.returncode, json.loads(out)["makespan"], json.loads(out)["status"]) == (0, 8, "feasible")
    assert (tmp_path / "plan.csv").exists()


def test_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    command = [*PROGRAM, "generate", "--jobs", "5", "--machines", "2", "--group", "G1"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_instance_from_a_pipe_on_an_ascii_terminal(tmp_path):
    (tmp_path / "plan.json").write_text('{"sequences": [[0]]}')
    done = subprocess.run(
        [*PROGRAM, "verify", "-", tmp_path / "plan.json"],
        input=native.dumps(Instance(1, [1], job_names=["Ação"])).encode(),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert done.returncode == 0
    assert rb"A\xe7\xe3o" in done.stdout
