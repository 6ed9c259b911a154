"""The ranking, the baseline, and the answer that opens the report."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from analysis.made_up import built, cell_runs, computed, csv_rows, markdown, run, trace, write_study
from scipy import stats

from pmsched.analysis import TABLES, draw
from pmsched.analysis.answer import answer
from pmsched.analysis.runs import StudyRuns

RELEASED = Path(__file__).parent / "released"


def test_the_figures_are_scipys_also_with_ties(tmp_path):
    gaps = np.random.default_rng(3).integers([0, 1, 2], 7, (12, 3)).astype(float)
    gaps[0] = 4
    runs = cell_runs(dict(zip("abc", gaps.T.tolist(), strict=True)))
    frame = computed(tmp_path, runs, config={"baseline": "b"}).frame("ranking")
    assert frame["mean_rank"].tolist() == pytest.approx(stats.rankdata(gaps, axis=1).mean(axis=0))
    assert frame.loc["a", ["friedman", "p_friedman"]].tolist() == pytest.approx(list(stats.friedmanchisquare(*gaps.T)))
    p_values = {}
    for method, column in (("a", 0), ("c", 2)):
        found, row = gaps[:, column] - gaps[:, 1], frame.loc[method]
        assert row[["wins", "ties", "losses"]].tolist() == [sum(found < 0), sum(found == 0), sum(found > 0)]
        assert row["ties"] > 0
        interval = stats.ttest_1samp(found, 0).confidence_interval()
        assert row[["effect", "low", "high"]].tolist() == pytest.approx([found.mean(), *interval])
        p_values[method] = stats.wilcoxon(found[found != 0], method=stats.PermutationMethod()).pvalue
    least, most = sorted(p_values, key=p_values.get)
    first = min(1, 2 * p_values[least])
    assert frame.loc[[least, most], "p_holm"].tolist() == pytest.approx([first, max(first, p_values[most])])


def test_no_schedule_is_last_a_loss_and_in_no_mean(tmp_path):
    """The ranks of b are 1, 2, 2, 1.5 and 2. Less a, it has -1, +2, the largest loss, a tie, and +3.

    So the signed ranks are -1, 2, 4 and 3, and 2 of the 16 sets of ranks sum to at most 1. Friedman's statistic for
    two methods is (3 - 1)^2 / 4.
    """
    built(tmp_path, cell_runs({"a": [2, 2, 9, None, 1], "b": [1, 4, None, None, 4]}), "ranking")
    first, second = csv_rows(tmp_path / "tables/ranking.csv")
    names = ("with_schedule", "mean_rank", "wins", "ties", "losses", "pairs", "effect", "median", "p_holm")
    assert [float(second[name]) for name in names] == pytest.approx([3, 1.7, 1, 1, 3, 3, 4 / 3, 2, 0.25])
    assert (first["baseline"], first["wins"], first["effect"]) == ("a", "", "")
    assert "chi-square 1.00 on 1 degree of freedom, p = 0.3173" in markdown(tmp_path, "ranking")


def test_the_primal_integral(tmp_path):
    """Over 5 s, a has no schedule for 1 s, and is 25/125 from the best for 2 s. What b finds is too late."""
    runs = [run("a", 1, 0, runtime=3.0), run("b", 1, 10), run("c", 1, None)]
    traces = [trace(runs[0], *step) for step in ((0.5, None), (1, 125), (3, 100))] + [trace(runs[1], 5.5, 110)]
    assert computed(tmp_path, runs, traces=traces).frame("ranking")["primal_integral"].tolist() == [1.4, 5, 5]


def test_a_baseline_is_in_every_pair_of_table_3_and_decides_the_bold_of_table_1(tmp_path):
    runs = cell_runs({"milp": [1, 2], "b": [3, 5], "c": [7, 11]})
    built(tmp_path, runs, "table1", "table3", config={"baseline": "c"})
    pairs = [(row["method_a"], row["method_b"]) for row in csv_rows(tmp_path / "tables/table3.csv")]
    assert pairs == [("milp", "c"), ("b", "c")]
    assert "**4.00**" in markdown(tmp_path, "table1")


SIX = [1, 2, 3, 4, 5, 6]
EIGHT = [*SIX, 7, 8]


@pytest.mark.parametrize(
    ("gaps", "expected"),
    [
        ({"a": [2 * gap for gap in SIX], "b": SIX}, ["b leads,", "3.50 points lower (95% interval 1.54 to 5.46)"]),
        ({"a": [None] * 6, "b": SIX}, ["wins 6, ties 0 and loses 0.", "p = 0.0312", "found by a on 6 instances"]),
        ({"a": [1, 2, 9], "b": [2, 3, 1]}, ["No method clearly leads: a has", "2.00 points higher", "No lead over b"]),
        ({"a": [1, 2], "b": [2, 1]}, ["a and b share the best mean rank"]),
        ({"a": SIX, "b": [9] * 6, "c": [9] * 6}, ["No lead over b and c"]),  # 3 pairs, each with p = 1/32
        ({"a": [9] * 8, "b": EIGHT, "c": [*EIGHT[:-1], 8.5]}, ["Against a", "over a, but not over c"]),
        ({"a": [0] * 55 + [50] * 45, "b": [1] * 100}, ["No method clearly leads: a has"]),  # the test favours b
        ({"a": SIX, "b": SIX}, ["all reach the same makespan"]),
        ({"a": [1, 3]}, ["one method, so nothing is compared", "of 2.00"]),
        ({"a": [None], "b": [None]}, ["No method found a schedule"]),
    ],
)
def test_the_answer_claims_no_more_than_the_runs_show(tmp_path, gaps, expected):
    text = " ".join(answer(computed(tmp_path, cell_runs(gaps))))
    assert all(words in text for words in expected), text


def test_an_unfinished_study_ranks_only_what_every_method_has_run(tmp_path):
    runs = cell_runs({"a": SIX, "b": SIX[::-1]})
    assert "unfinished, and 4 of 6 instances count" in answer(computed(tmp_path, runs[:-2], unfinished=runs[-2:]))[-1]
    assert "no answer yet" in answer(computed(tmp_path, runs[:6], unfinished=runs[6:]))[0]


def test_a_refuted_bound_counts_nowhere(tmp_path):
    runs = [run("a", 1, 30, lower_bound=130.0, status="optimal"), run("b", 1, 8)]
    runs += [run("a", 2, None, lower_bound=None, status="infeasible"), run("b", 2, 8)]
    built(tmp_path, runs, "optimality", "table1")
    columns = ("mean_excess", "percent_proved", "percent_at_bound", "refuted")
    found = [[float(row[name]) for name in columns] for row in csv_rows(tmp_path / "tables/optimality.csv")]
    assert found == [pytest.approx([400 / 9, 0, 0, 2]), pytest.approx([20, 0, 0, 0])]  # above b's bound of 90
    assert "refutes the bound of 2 of 4 runs (2 of a)" in markdown(tmp_path, "table1")
    profile = computed(tmp_path, runs).frame("profile")
    assert (set(profile["instances"]), profile.loc[profile["curve"] == "proof", "percent"].max()) == ({2}, 0)


@pytest.mark.parametrize(("other", "refuted"), [(5 - 1e-5, False), (4.9, True)])
def test_a_proof_is_not_refuted_by_the_rounding_of_a_heavy_jobs_lateness(other, refuted, tmp_path):
    """At a clock of 100 rounding is about 1e-14, and so 1e-5 in the tardiness of a job of weight 1e9."""
    proof = run("a", 1, 0, value=5.0, lower_bound=5.0, status="optimal", late_jobs=1e9)
    runs = [proof, run("b", 1, 0, value=other, lower_bound=0.0, late_jobs=1e9)]
    rows = StudyRuns.read(write_study(tmp_path, runs, objective=["tardiness"])).rows
    assert rows["refuted"].tolist() == [refuted, False]


def test_failed_runs_and_the_back_ends_figures_have_columns_where_there_are_any(tmp_path):
    runs = [run("a", 1, None, failure="crash"), run("a", 2, 5, failure="memory")]
    runs += [run("b", 1, 0, solver_bound=80.0, nodes=10.0), run("b", 2, 0, solver_bound=101.0, nodes=30.0)]
    built(tmp_path, runs, "ranking", "table1", "optimality")
    for table in ("ranking", "table1", "optimality"):
        assert [row["failures"] for row in csv_rows(tmp_path / f"tables/{table}.csv")] == ["2", "0"]
        assert "Failed: 2 of 4 runs (2 of a), 1 by crash and 1 by memory" in markdown(tmp_path, table)
    rows = csv_rows(tmp_path / "tables/optimality.csv")
    assert [(row["solver_gap"], row["nodes"]) for row in rows] == [("", ""), ("20", "20")]
    assert "Nodes" not in markdown(built(tmp_path, [run("a", 1, 1)], "optimality"), "optimality")


def test_statistics_of_version_1_give_every_table(tmp_path):
    shutil.copytree(RELEASED / "statistics", tmp_path / "statistics")
    draw(TABLES, tmp_path)
    assert csv_rows(tmp_path / "tables/table3.csv") == csv_rows(RELEASED / "table3.csv")
    assert [row["instances"] for row in csv_rows(tmp_path / "tables/ranking.csv")] == ["150", "150"]
