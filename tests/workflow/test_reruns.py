"""A change reruns what it affects, and nothing else."""

import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

METHODS = ["lepst", "local-branching", {"name": "mine", "method": "mine:solve"}]
ALL = ["lepst", "local-branching", "mine:solve"]


@pytest.fixture(scope="module")
def finished(open_study, tmp_path_factory):
    study = open_study(tmp_path_factory.mktemp("finished")).configure(methods=METHODS)
    assert study.solves("table1", "figure1") == ALL
    return study.folder


@pytest.fixture
def study(open_study, finished, tmp_path):
    return open_study(shutil.copytree(finished, tmp_path / "study"))


@pytest.fixture
def clone(study, checkout, tmp_path):
    """Make the study use a fresh copy of all the source files."""
    clone = tmp_path / "clone"
    for name in ("src", "workflow", "profiles"):
        shutil.copytree(checkout / name, clone / name, copy_function=shutil.copy)
    shutil.copy(checkout / "Snakefile", clone)
    study.environment["PYTHONPATH"] = str(clone / "src")
    return clone


def test_no_change_does_nothing_even_with_touched_and_cloned_sources(study, clone):
    os.utime(study.folder / "mine.py")
    assert "Nothing to be done" in study.run("table1")


def test_forceall_repeats_no_run(study):
    before = {path: path.stat().st_mtime_ns for path in study.stored("result")}
    assert study.solves("gather", "--forceall") == []
    assert {path: path.stat().st_mtime_ns for path in study.stored("result")} == before


def test_new_name_shares_the_runs(study):
    before = study.runs()
    assert study.configure(name="other name").solves() == []
    pd.testing.assert_frame_equal(study.runs(), before)


def test_confidence_changes_the_table_even_without_snakemakes_records(study):
    shutil.rmtree(study.folder / ".snakemake")
    assert study.configure(confidence=0.8).solves("table2") == []
    assert "80%" in study.output("tables/table2.md").read_text()


def test_plot_style_changes_the_figure(study):
    before = study.output("figures/figure1.png").read_bytes()
    assert study.configure(plot_style="grayscale").solves("figure1") == []
    assert study.output("figures/figure1.png").read_bytes() != before


def test_changed_plotting_code_remakes_the_outputs(study, clone):
    with (clone / "src/pmsched/plots/__init__.py").open("a") as file:
        file.write("# another style\n")
    output = study.run("table1", "--dry-run")
    assert "tables" in study.jobs(output)
    assert study.solve_jobs(output) == 0


def test_more_solves_only_the_new_and_fewer_shrinks_the_tables(study):
    study.configure(methods=["lepst"], replications=2, jobs=[5, 6])
    assert study.solves() == ["lepst"] * 3
    study.configure(replications=1, jobs=[5], groups=["G1", "G4"], methods=["lepst", "milp"])
    assert study.solves("table1") == ["lepst", "milp", "milp"]
    assert study.configure(groups=["G1"], methods=["milp"]).solves("table1") == []
    table = pd.read_csv(study.output("tables/table1.csv"))
    assert table[["group", "method"]].to_numpy().tolist() == [["G1", "milp"]]


def test_k_reruns_local_branching_and_its_default_is_the_same_run(study):
    variants = [{"name": f"k{k}", "method": "local-branching", "k": k} for k in (10, 20)]
    assert study.configure(methods=METHODS + variants).solves() == ["local-branching"]
    key = study.runs().set_index("method")["run"]
    assert key["k20"] == key["local-branching"] != key["k10"]


def test_back_end_reruns_the_methods_that_use_one(study):
    assert study.configure(backend="highs").solves() == ["local-branching"]
    assert study.runs()["backend"].fillna("none").tolist() == ["none", "highs", "none"]


@pytest.mark.parametrize(("key", "value"), [("time_limit", 61), ("threads", 2), ("seed", 2)])
def test_settings_rerun_all_and_changing_back_solves_nothing(study, key, value):
    if key == "threads" and os.cpu_count() < 2:
        pytest.skip("needs two CPUs")
    before = study.runs()
    assert study.solves("gather", "--config", f"{key}={value}") == ALL
    assert set(study.runs()[key]) == {value}
    assert study.solves() == []
    pd.testing.assert_frame_equal(study.runs(), before)


def test_revision_reruns_that_method(study, clone):
    registry = clone / "src/pmsched/methods/registry.py"
    registry.write_text(registry.read_text().replace('"LepstOptions", revision=', '"LepstOptions", revision=100 + '))
    output = study.run("gather", "--dry-run")
    assert study.solve_jobs(output) == 1
    assert "Solving 2x5-G4-1 with lepst" in output


def test_source_of_own_method_reruns_that_method(study):
    study.write("mine.py", "def solve(instance, run):\n    return [list(range(instance.num_jobs)), []]\n")
    assert study.solves() == ["mine:solve"]
    assert list(study.runs()["schedule"].iloc[-1][0]) == [0, 1, 2, 3, 4]


def test_damaged_results_are_solved_again(study):
    runs = study.runs().set_index("method")
    cut, altered = (study.folder / f"results/store/runs/{runs['run'][name]}/result.json" for name in ("lepst", "mine"))
    cut.write_bytes(cut.read_bytes()[:200])
    altered.write_text(altered.read_text().replace('"makespan": ', '"makespan": 1'))
    before = study.files()
    assert study.solve_jobs(study.run("table1", "--dry-run")) == 2
    assert study.files() == before
    assert study.solves("table1") == ["lepst", "mine:solve"]
    assert study.runs()["makespan"].tolist() == runs["makespan"].tolist()


def test_a_run_that_another_study_made_again_is_taken_up(study):
    key = study.runs()["run"][0]
    before = study.runs()["runtime"][0]
    shutil.rmtree(study.folder / "results/store/runs" / key)
    study.run("gather", "--config", "name=other", "methods=lepst")
    assert study.jobs(study.run("gather")) == {"gather": 1}
    assert (
        before
        != study.runs()["runtime"][0]
        == pd.read_parquet(study.folder / "results/other/runs.parquet")["runtime"][0]
    )


@pytest.mark.parametrize("harm", [Path.unlink, lambda file: file.write_text("{}")], ids=["deleted", "edited"])
def test_a_lost_instance_file_is_written_again_and_solves_nothing(study, harm):
    file = study.folder / study.runs()["instance_file"][0]
    before = file.read_bytes()
    harm(file)
    assert study.jobs(study.run("gather")) == {"generate": 1, "bounds": 1, "gather": 1}
    assert file.read_bytes() == before
