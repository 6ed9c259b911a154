"""What the release wrote still opens, whole. Only documented commands and functions are used."""

import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import pmsched
from pmsched.formats import native, read_schedule

pytestmark = pytest.mark.slow


def command(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-P", "-m", "pmsched", *arguments], cwd=folder, capture_output=True, text=True, timeout=1200
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_study(folder, study, target):
    command(folder, "study", target, "--cores", "1", "--configfile", f"{study}.yaml")


def stored_results(folder):
    return {path.parent.name: path.read_bytes() for path in folder.glob("results/store/runs/*/result.json")}


def test_a_native_instance_opens_and_is_written_as_before(released, tmp_path):
    stored, instance = json.loads((released / "instance.json").read_text()), pmsched.read(released / "instance.json")
    assert instance.processing[1].tolist() == [6, np.inf, 4, 3]
    assert [instance.setup_on(machine)[1, 2] for machine in range(3)] == [np.inf, 3, np.inf]
    native.write(instance, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == stored


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_schedule_opens_with_its_order_and_its_times(released, suffix):
    schedule = read_schedule(released / f"schedule.{suffix}", pmsched.read(released / "instance.json"))
    stored = json.loads((released / "schedule.json").read_text(encoding="utf-8"))
    assert [list(sequence) for sequence in schedule.sequences] == stored["sequences"]
    assert (schedule.makespan, schedule.total_setup) == (stored["makespan"], stored["total_setup"])
    assert schedule.to_frame().iloc[:, :5].to_dict("records") == stored["schedule"]


def test_a_benchmark_file_passes_its_check(released):
    assert "Rows that pass: 2 of 2." in command(released, "check-benchmark", "results/grid/benchmark.csv")


@pytest.mark.parametrize(("study", "more"), [("grid", ["benchmark", "statistics"]), ("plant", [])])
def test_the_parquet_files_give_the_same_tables(released, folder, study, more):
    tables = sorted(path.relative_to(released) for path in (released / "results" / study).rglob("*.csv"))
    for table in tables:
        (folder / table).unlink()
    command(folder, "report", f"results/{study}", "table1", "table2", "table3", "optimality", *more)
    assert len(tables) >= 4
    for table in tables:
        old, new = (list(csv.DictReader((root / table).read_text().splitlines())) for root in (released, folder))
        assert [{name: row[name] for name in old[0]} for row in new] == old, table


def test_the_saved_plans_open(folder):
    status = command(folder, "status")
    assert "Study grid: 6 runs, 6 done, 0 left, 0 failed." in status
    assert "Study plant: 6 runs, 6 done, 0 left, 0 failed." in status
    assert "Runs begun, with a checkpoint: 1." in status


@pytest.mark.parametrize("study", ["grid", "plant"])
def test_no_stored_run_is_solved_again(released, folder, study):
    """A changed key would add a result to the store, and a run solved again would change its runtime."""
    for path in (folder / "results" / study).glob("*.parquet"):
        path.unlink()
    run_study(folder, study, "statistics")
    assert stored_results(folder) == stored_results(released)
    for name in ("runs.parquet", "traces.parquet"):
        old, new = (pd.read_parquet(root / "results" / study / name) for root in (released, folder))
        pd.testing.assert_frame_equal(new[old.columns], old)
    for run in pd.read_parquet(folder / "results" / study / "runs.parquet").itertuples():
        assert pmsched.check(pmsched.read(folder / run.instance_file), run.schedule).makespan == run.makespan
    assert pd.read_parquet(folder / "results" / study / "statistics/methods.parquet")["runs"].sum() == 6


def test_an_interrupted_run_goes_on_from_its_checkpoint(folder):
    run_study(folder, "paused", "gather")
    (run,) = pd.read_parquet(folder / "results/paused/runs.parquet").itertuples()
    assert (run.run, run.resumed, run.makespan) == ("a4d726b4edc05daa2184", True, 201)
    assert [jobs.tolist() for jobs in run.schedule] == [[3, 1, 4], [0, 2]]
    assert run.runtime > 1.02  # what it had used
