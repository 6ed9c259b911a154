"""The evidence under results/published/ is what the code makes of its Parquet files, and its schedules are real."""

import subprocess
import sys
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest

import pmsched

PUBLISHED = Path(__file__).parents[2] / "results" / "published"
each_study = pytest.mark.parametrize("study", sorted(path.parent.name for path in PUBLISHED.glob("*/runs.parquet")))


def run(*arguments):
    subprocess.run([sys.executable, "-m", "pmsched", *map(str, arguments)], check=True)


@each_study
def test_tables_and_figures_match_a_rebuild(study, tmp_path):
    folder = PUBLISHED / study
    run("report", folder, "--output", tmp_path)
    files = [path.relative_to(folder) for path in folder.rglob("*.*") if path.suffix != ".parquet"]
    assert sorted(files) == sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*.*"))
    for name in files:
        if name.suffix in (".csv", ".md", ".tex"):
            assert (tmp_path / name).read_text("utf-8") == (folder / name).read_text("utf-8"), name
        elif name.suffix == ".png":
            rebuilt, published = (matplotlib.image.imread(root / name) for root in (tmp_path, folder))
            assert rebuilt.shape == published.shape, name
            assert np.mean(np.abs(rebuilt - published) > 0.5) < 1e-4, name  # smoothing may differ by platform


@each_study
def test_every_schedule_passes_the_checker(study):
    runs = pd.read_parquet(PUBLISHED / study / "runs.parquet").dropna(subset="makespan")
    assert len(runs) > 0
    for cell, rows in runs.groupby(["jobs", "machines", "group", "seed", "replication"]):
        instance = pmsched.generate(
            **dict(zip(("jobs", "machines", "group", "seed", "replication"), cell, strict=True))
        )
        assert [pmsched.check(instance, schedule).makespan for schedule in rows.schedule] == rows.makespan.tolist()
        assert rows.lower_bound.max() <= rows.makespan.min()


def test_the_published_benchmark_passes_its_own_check():
    run("check-benchmark", PUBLISHED / "optima" / "benchmark.csv")
