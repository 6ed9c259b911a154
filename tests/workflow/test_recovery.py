"""Studies that are killed, and methods that misbehave."""

import json
import os
import re
import shutil
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest

import pmsched

pytestmark = pytest.mark.slow

# It holds a poor schedule for as long as the file "hold" exists, and then tells what it was given.
PATIENT = """
import json, pathlib, time

def solve(instance, run):
    given = {"time_limit": run.time_limit, "best": run.best and run.best.makespan, "bound": run.lower_bound}
    run.offer([[0, 1, 2, 3, 4], []])
    run.raise_bound(7)
    while pathlib.Path("hold").exists():
        time.sleep(0.05)
    pathlib.Path("given.json").write_text(json.dumps(given))
    return [[0, 1], [2, 3, 4]]
"""
POOLED = """
import multiprocessing, os, pathlib, signal, time
from concurrent.futures import ProcessPoolExecutor

def solve(instance, run, victim):
    if pathlib.Path("kill").exists():
        pool = ProcessPoolExecutor(2, multiprocessing.get_context("fork"))
        pool.submit(time.sleep, 600)
        pathlib.Path(victim).write_text(" ".join(str(child.pid) for child in multiprocessing.active_children()))
        os.kill(os.getpid() if victim == "worker" else os.getppid(), signal.SIGKILL)
        time.sleep(600)
"""
FAULTY = """
import ctypes, os, sys

def crash(instance, run): return 1 / 0
def leave(instance, run): sys.exit(0)
def vanish(instance, run): os._exit(0)
def segfault(instance, run): ctypes.string_at(0)
def cheat(instance, run): return [[0, 1], [2, 3]]
def boast(instance, run): run.declare_infeasible("Says who?"); return [[0, 1], [2, 3, 4]]
def hang(instance, run): run.offer([[0, 1], [2, 3, 4]]); ctypes.PyDLL(None).sleep(600)
def give_up(instance, run): return None
"""


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def checkpointed_seconds(study):
    return max((json.loads(path.read_text())["content"]["runtime"] for path in study.stored("checkpoint")), default=0)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def have_ended(processes):
    try:
        return all(not process.is_running() or process.status() == psutil.STATUS_ZOMBIE for process in processes)
    except psutil.NoSuchProcess:
        return False


@pytest.fixture(scope="module")
def finished_run(open_study, tmp_path_factory):
    study = open_study(tmp_path_factory.mktemp("finished"))
    study.configure(time_limit=200).run("gather")
    return study.folder


@pytest.fixture
def held(study, finished_run):
    """A study with one run finished, and one that has gone on for a while without improving."""
    shutil.copytree(finished_run, study.folder, dirs_exist_ok=True)
    study.write("patient.py", PATIENT)
    study.write("hold", "")
    study.configure(methods=["lepst", "patient:solve"])
    process = subprocess.Popen(
        study.command("table1"),
        cwd=study.folder,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: checkpointed_seconds(study) > 1.2)
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.mark.parametrize(
    ("kill", "number"),
    [(os.killpg, signal.SIGKILL), (os.kill, signal.SIGKILL), (os.killpg, signal.SIGINT)],
    ids=["kill -9 of everything", "kill -9 of Snakemake alone", "Ctrl-C"],
)
def test_killed_study_goes_on_with_the_same_command(study, held, kill, number):
    (finished,) = study.stored("result")
    before, jobs = finished.stat(), psutil.Process(held.pid).children(recursive=True)
    kill(held.pid, number)
    held.wait(300)
    wait_until(lambda: have_ended(jobs))
    used = checkpointed_seconds(study)

    (study.folder / "hold").unlink()
    assert study.solves() == ["patient:solve"]

    assert (finished.stat().st_ino, finished.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    instance = pmsched.generate(jobs=5, machines=2, group="G4")
    poor, better = (pmsched.check(instance, plan).makespan for plan in ([range(5), []], [[0, 1], [2, 3, 4]]))
    assert json.loads((study.folder / "given.json").read_text()) == {"time_limit": 200 - used, "best": poor, "bound": 7}
    assert study.runs()["resumed"].tolist() == [False, True]
    trace = pd.read_parquet(study.output("traces.parquet")).query("method != 'lepst'").groupby("makespan")["seconds"]
    assert trace.min()[poor] < used < trace.min()[better] <= study.runs()["runtime"][1]
    assert not study.stored("checkpoint")
    assert (study.folder / "logs/solve/tiny/2x5-G4-1/patient_solve.log").read_text().count("Started") == 2


def test_a_killed_methods_pool_ends_with_it_and_holds_no_lock(study):
    victims = ["worker", "supervisor"]
    study.write("pooled.py", POOLED)
    study.write("kill", "")
    study.configure(methods=[{"method": "pooled:solve", "sweep": {"victim": victims}}]).run("gather", status=1)
    children = [int(pid) for victim in victims for pid in (study.folder / victim).read_text().split()]
    assert len(children) == 4
    wait_until(lambda: not any(map(is_running, children)))
    (study.folder / "kill").unlink()
    assert study.solves() == ["pooled:solve"] * 2


def test_running_study_shows_its_status_and_marked_tables(study, held):
    assert "already running" in study.run(status=2)
    status = study.pmsched("status", "--tables")
    assert "2 runs, 1 done, 1 left, 0 failed" in status
    assert "still needed" in status
    assert "unfinished" in study.output("tables/table1.md").read_text().lower()
    (study.folder / "hold").unlink()
    assert held.wait(300) == 0
    assert "unfinished" not in study.output("tables/table1.md").read_text().lower()
    assert len(pd.read_csv(study.output("tables/table1.csv")).dropna(subset="mean")) == 2


def test_failing_methods_fail_alone_with_their_cause(study):
    causes = {
        "crash": "ZeroDivisionError",
        "leave": "called exit(0)",
        "vanish": "exited with status 0",
        "segfault": "Segmentation fault",
        "cheat": "Job 'J5' is not scheduled",
        "boast": "a schedule exists",
        "hang": "overran its time limit of 0.5 s",
    }
    study.write("faulty.py", FAULTY)
    methods = [{"method": f"faulty:{name}", "time_limit": 0.5 if name == "hang" else 60} for name in causes]
    output = study.configure(methods=[*methods, "faulty:give_up", "lepst"]).run(status=1)

    for name, cause in causes.items():
        said, log = re.search(rf"Failed: faulty:{name} on 2x5-G4-1: (.*)\n  Log: (.*)", output).groups()
        assert cause in said
        assert cause in (study.folder / log).read_text()
    assert not study.stored("checkpoint")
    runs = study.runs()
    assert runs["method"].tolist() == ["faulty:give_up", "lepst"]
    assert runs["makespan"].isna().tolist() == [True, False]
    assert runs["status"][0] == "no-solution"
    assert "unfinished" in study.output("tables/table1.md").read_text().lower()
    assert "9 runs, 2 done, 0 left, 7 failed" in study.pmsched("status", "--configfile", "study.yaml")


def test_local_runs_never_outnumber_the_cpus_and_the_scheduler_sleeps_meanwhile(study):
    if not hasattr(os, "sched_getaffinity"):
        pytest.skip("needs CPU affinity")
    study.write(
        "alone.py",
        "import os, time\n"
        "def solve(instance, run):\n"
        "    os.mkdir('taken')\n"  # fails if another run holds it
        "    time.sleep(1.5)\n"
        "    os.rmdir('taken')\n",
    )
    study.configure(methods=["alone:solve"], replications=2)
    one_cpu = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    output = study.call([*one_cpu, *study.command("gather", "--verbose")])
    assert "one run goes at a time" in output
    assert study.runs()["starved"].all()  # they slept
    # Under Snakemake's default rate limit it woke once a second for every job finished, and took a CPU.
    assert 0 < output.count("Resources before job selection") <= 6  # at the start, and after each of 5 jobs
