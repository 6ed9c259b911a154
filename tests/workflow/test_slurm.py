"""The Slurm profile, on a real one-node Slurm."""

import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

ONE_NODE = Path(__file__).with_name("slurm-one-node")
# A test cannot wait for the usual intervals.
SITE = [
    *("--slurm-init-seconds-before-status-checks", "2"),
    *("--seconds-between-status-checks", "2", "--default-resources", "slurm_partition=main"),
]
# This Slurm has no accounting. The script answers from the queue, in the words of the real sacct.
SACCT = """#!/bin/sh
case "$*" in *JobIdRaw,State*) ;; *) exit 0 ;; esac
squeue --states=all --noheader --format='%i|%T' | sed 's/CANCELLED/CANCELLED by 1000/'
"""
UNLUCKY = """
import os, subprocess, time

def crash(instance, run):
    raise ValueError

def preempted(instance, run):
    if run.best is None:
        run.offer([[0, 1, 2, 3, 4], []])
        time.sleep(1)
        with open("study.yaml", "w") as configuration:
            configuration.write("half: [edited")
        subprocess.run(["scancel", os.environ["SLURM_JOB_ID"]], check=True)
        time.sleep(100)
"""


def test_study_through_slurm_gives_the_local_rows(study, open_study, tmp_path_factory):
    probe = subprocess.run(["bash", ONE_NODE, "true"], capture_output=True, text=True)
    if probe.returncode:
        pytest.skip(f"Slurm cannot start here: {probe.stderr.strip()[-200:]}")
    local = open_study(tmp_path_factory.mktemp("local")).configure(replications=2)
    local.run("gather")
    study.write("unlucky.py", UNLUCKY)
    study.write("bin/sacct", SACCT)
    (study.folder / "bin/sacct").chmod(0o755)
    study.environment["PATH"] = f"{study.folder / 'bin'}:{study.environment['PATH']}"

    def on_slurm(target, status):
        """Return what each submission asked for."""
        command = study.command(target, "--profile", "profiles/slurm", *SITE)[:-2]  # without --cores
        script = '"$@"; status=$?; squeue --states=all --noheader --format="asked for %C CPU, %m, %l"; exit $status'
        return sorted(
            re.findall("asked for (.*)", study.call(["bash", ONE_NODE, "sh", "-c", script, "sh", *command], status))
        )

    # Four short runs go in one submission, one after the other, and two that crash do not stop the others.
    study.configure(name="on the cluster", replications=2, methods=["unlucky:crash", "lepst"])
    assert on_slurm("gather", status=1) == ["1 CPU, 1001M, 28:00"]
    assert len(study.stored("failure")) == 2
    columns = ["instance", "makespan", "paper_bound", "gap", "lower_bound", "status", "schedule", "run"]
    pd.testing.assert_frame_equal(study.runs()[columns], local.runs()[columns])

    # A job is cancelled, after the configuration has been spoilt. Its retry goes on, and all the later stages follow.
    study.configure(replications=1, methods=["unlucky:preempted"], time_limit=600)
    configuration = (study.folder / "study.yaml").read_text()
    assert on_slurm("table1", status=0) == ["1 CPU, 1001M, 16:00", "1 CPU, 1601M, 21:00"]
    study.write("study.yaml", configuration)
    assert study.runs()["resumed"].tolist() == [True]
    assert pd.read_csv(study.output("tables/table1.csv"))["with_schedule"].tolist() == [1]
