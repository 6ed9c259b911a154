"""The workflow outside the checkout."""

import json
import re
import shutil
import subprocess
import sys
import urllib.request

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

PACKAGED = (
    "src",
    "workflow",
    "profiles",
    "config",
    "Snakefile",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    ".gitignore",
)
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module")
def repository(checkout, tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    pytest.importorskip("hatchling")
    if shutil.which("git") is None:
        pytest.skip("needs git")
    folder = tmp_path_factory.mktemp("repository")
    for name in PACKAGED:
        (shutil.copytree if (checkout / name).is_dir() else shutil.copy)(checkout / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        subprocess.run([*git, *arguments], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_package_runs_a_study_in_an_empty_folder(study, repository, tmp_path_factory, source):
    site, package = tmp_path_factory.mktemp("site"), f"git+{repository.as_uri()}"
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", site, repository], check=True)
        (package,) = site.glob("*.whl")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, package], check=True)
    study.environment["PYTHONPATH"] = str(site)
    for file in study.folder.iterdir():
        file.unlink()

    output = study.pmsched("study", "--dry-run", "--quiet", "rules", "--profile", "profiles/slurm")
    assert str(site / "pmsched/_workflow/profiles/slurm") in output
    assert study.solve_jobs(output) == 108  # the quick study
    if source == "git":  # pip has built the same wheel
        return

    _check_board(study, tmp_path_factory.mktemp("board"))
    study.pmsched("init")
    config = study.folder / "config/config.yaml"
    config.write_text(config.read_text().replace("name: quick", "name: mine"))
    assert "exists" in study.pmsched("init", status=2)
    smaller = ["jobs=5", "machines=2", "groups=G1", "replications=1", "methods=lepst"]
    study.pmsched("study", "gather", "--cores", "2", "--config", *smaller)
    assert pd.read_parquet(study.folder / "results/mine/runs.parquet")["instance"].tolist() == ["2x5-G1-1"]


def _check_board(study, folder):
    """It serves its page, all that this loads, and its example, and ends cleanly."""
    command = [sys.executable, "-m", "pmsched", "serve", "--port", "0", "--no-browser", "--folder", folder]
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(command, cwd=study.folder, env=study.environment, stdout=subprocess.PIPE, text=True) as board:
        try:
            address = board.stdout.readline().split()[-1]
            base, page = address.replace("?token=", "") + "/", fetch(address).read().decode()
            for file in (*re.findall(r'"([\w/]+\.(?:js|css))"', page), "gantt/chart.js"):
                assert fetch(base + file).read()
            view = json.load(fetch(base + "do/use_example", b"{}"))["view"]
            assert view["reading"]["size"] == "12 orders on 3 lines"
        finally:
            board.terminate()
    assert board.returncode == 0
