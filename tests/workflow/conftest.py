"""A folder in which the real workflow runs."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from pmsched.bounds.quick import prepare

TINY = {
    "name": "tiny",
    "machines": [2],
    "jobs": [5],
    "groups": ["G4"],
    "replications": 1,
    "methods": ["lepst"],
    "time_limit": 60,  # never reached: the instances are solved at once
}
ROUND_ROBIN = """
def solve(instance, run):
    return [list(range(first, instance.num_jobs, instance.num_machines)) for first in range(instance.num_machines)]
"""


class Study:
    def __init__(self, folder):
        self.folder = folder
        self.environment = dict(os.environ)
        if not (folder / "study.yaml").exists():
            self.write("study.yaml", yaml.safe_dump(TINY))
            self.write("mine.py", ROUND_ROBIN)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    @property
    def config(self):
        return yaml.safe_load((self.folder / "study.yaml").read_text())

    def configure(self, **keys):
        settings = {key: value for key, value in (self.config | keys).items() if value is not None}
        self.write("study.yaml", yaml.safe_dump(settings))
        return self

    def command(self, *arguments):
        return [
            sys.executable,
            "-P",
            "-m",
            "pmsched",
            "study",
            *arguments,
            "--configfile",
            "study.yaml",
            "--cores",
            "2",
        ]

    def call(self, command, status=0):
        """Return all that the command printed."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=1200,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    def pmsched(self, *arguments, status=0):
        return self.call([sys.executable, "-P", "-m", "pmsched", *arguments], status)

    def run(self, *arguments, status=0):
        return self.call(self.command(*arguments), status)

    def solves(self, *arguments):
        """Run the workflow, and return the methods of the runs that it started."""
        before = self.started()
        output = self.run(*(arguments or ["gather"]))
        new = sorted(task["method"] for place, task in self.started().items() if place not in before)
        assert self.solve_jobs(output) == len(new)
        return new

    def started(self):
        return {
            (log.parent.name, number): json.loads(task)
            for log in self.folder.glob("results/store/runs/*/attempts.log")
            for number, task in enumerate(re.findall(r"Started: (.*)", log.read_text()))
        }

    def files(self):
        """Every file and its date, but for Snakemake's own."""
        paths = [path for path in self.folder.rglob("*") if ".snakemake" not in path.parts]
        return {path: path.stat().st_mtime_ns for path in paths}

    def stored(self, kind):
        return sorted(self.folder.glob(f"results/store/runs/*/{kind}.json"))

    def output(self, name):
        return self.folder / "results" / self.config["name"] / name

    def runs(self):
        return pd.read_parquet(self.output("runs.parquet"))

    @staticmethod
    def jobs(output):
        """How many jobs of each rule Snakemake announced."""
        return {
            rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE) if rule != "total"
        }

    def solve_jobs(self, output):
        return self.jobs(output).get("solve", 0)


@pytest.fixture(scope="session")
def open_study():
    prepare()  # compile once, and not in every job
    return Study


@pytest.fixture
def study(open_study, tmp_path):
    return open_study(tmp_path)


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]
