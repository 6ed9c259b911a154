"""Studies with repeats, best known values, sweeps and other objectives."""

import io
import math

import numpy as np
import pytest
from analysis.made_up import built, cell_runs, computed, csv_rows, markdown, run, write_study
from scipy import stats

from pmsched import InputError
from pmsched.analysis import print_summary


def repeated(gaps_by_method, **changes):
    """Each method has a list of its repeats' gaps per instance."""
    return [
        run(method, number, gap, repeat=repeat, **changes)
        for method, instances in gaps_by_method.items()
        for number, gaps in enumerate(instances, 1)
        for repeat, gap in enumerate(gaps, 1)
    ]


def late(method, number, tardiness, bound=0.0, **changes):
    row = run(method, number, 50, value=tardiness, tardiness=tardiness, lower_bound=bound, **changes)
    return row | {"gap": None, "status": "optimal" if tardiness == bound else "feasible"}


def numbers(folder, table, *columns):
    rows = csv_rows(folder / f"tables/{table}.csv")
    return [[float(row[column]) if row[column] else None for column in columns] for row in rows]


def test_repeats_give_the_best_the_mean_and_the_spread_of_each_instance(tmp_path):
    runs = repeated({"a": [[1, 2, 3], [4, 8, None]], "b": [[0, 5, 10], [None] * 3]})
    built(tmp_path, runs, "repeats", "table1", repeats=3)
    assert numbers(tmp_path, "repeats", "with_schedule", "best", "mean", "sd", "worst") == [
        [3, 101, 102, 1, 103],
        [2, 104, 106, pytest.approx(math.sqrt(8)), 108],
        [3, 100, 105, 5, 110],
        [0, None, None, None, None],
    ]
    text = markdown(tmp_path, "repeats")
    assert "| a | 5 of 6 | 2.50 | 4.00 | 5.50 | 1.91 |" in text
    assert "| 3x20-G1-1 | 101 | 102.00 | 1.00 | **100** | 105.00 | 5.00 |" in text
    assert "| 3x20-G1-2 | **104** (2/3) | 106.00 | 2.83 | – (0/3) | – | – |" in text
    assert "| 4.00 (5/6) | 2.83 |" in markdown(tmp_path, "table1")  # of the instances' means, 2 and 6


def test_an_instance_is_one_pair_however_many_repeats_it_has(tmp_path):
    first, second = np.random.default_rng(1).normal([[[5]], [[6]]], 1, (2, 6, 4))
    built(tmp_path, repeated({"a": first.tolist(), "b": second.tolist()}), "table2", "table3", repeats=4)
    means = first.mean(axis=1), second.mean(axis=1)
    expected = [6, *(test(*means).pvalue for test in (stats.ttest_rel, stats.ttest_ind, stats.wilcoxon))]
    assert numbers(tmp_path, "table3", "pairs", "p_value", "p_unpaired", "p_wilcoxon") == [pytest.approx(expected)]
    interval = stats.ttest_1samp(means[0], 0).confidence_interval()
    assert numbers(tmp_path, "table2", "low", "high")[0] == pytest.approx(list(interval))


def test_each_repeat_has_its_own_trace_and_counts_in_the_profile(tmp_path):
    statistics = computed(tmp_path, repeated({"a": [[0, 10, 50]]}), repeats=3)
    assert statistics.frame("convergence")["mean"].iloc[-1] == pytest.approx(20)
    quality = statistics.frame("profile").query("curve == 'quality'")
    assert quality["percent"].tolist() == pytest.approx([100 / 3, 200 / 3, 100, 100])


def test_deviations_from_the_best_known_values(tmp_path):
    """The makespans are 100 + gap, and all but the last instance are known to have a schedule of 100."""
    runs = repeated({"a": [[-2, 4], [0, 2], [6, 6], [None, None], [50, 50]]}, best_known=100.0)
    runs = [row | {"best_known": None} if row["replication"] == 5 else row for row in runs]
    built(tmp_path, runs, "best_known", repeats=2)
    assert numbers(tmp_path, "best_known", "best_deviation", "mean_deviation") == [[-2, 1], [0, 1], [6, 6], [None] * 2]
    text = markdown(tmp_path, "best_known")
    assert "| a | 8 of 10 | 1.333 | 2.667 | 1 | 1 | 2 |" in text
    assert "| 3x20-G1-1 | 100 | **98** | -2.00 | 1.00 |" in text
    assert "for lack of a best known value: 1 instance." in text


def test_a_best_known_value_of_0_is_counted_and_in_no_mean(tmp_path):
    runs = [late("a", 1, 0, best_known=0.0), late("a", 2, 7, best_known=0.0), late("a", 3, 11, best_known=10.0)]
    text = markdown(built(tmp_path, runs, "best_known", objective=["tardiness"]), "best_known")
    assert "| a | 3 of 3 | 10.000 | 0 | 1 | 2 |" in text
    assert "the best known value is 0: 2 instances." in text


@pytest.mark.parametrize(("known", "doubted"), [(60.0, True), (89.99, False)])
def test_a_best_known_value_below_a_valid_bound_is_doubted_unless_it_is_rounded(tmp_path, known, doubted):
    warnings = computed(tmp_path, [run("a", 1, 1, best_known=known)]).conditions.warnings  # the bound is 90
    assert ["another objective, unit or instance: 1 instance" in warning for warning in warnings] == [True] * doubted


def test_a_sweep_ranks_its_variants_alone_and_puts_no_schedule_last(tmp_path):
    """By instance, the ranks of k = 1, 2, 3 are 2, 1, 3; 1.5, 1.5, 3; and 2, 1, 3, where k = 3 has no schedule."""
    runs = cell_runs({"other": [0, 0, 0], "k1": [2, 4, 9], "k2": [1, 4, 8], "k3": [3, 6, None]})
    built(tmp_path, runs, "sweep", sweeps={"lb": {f"k{k}": {"k": k, "polish": True} for k in (1, 2, 3)}})
    assert numbers(tmp_path, "sweep", "with_schedule", "mean", "mean_rank", "percent_best", "p_wilcoxon", "p_holm") == [
        pytest.approx([3, 3, 5.5 / 3, 100 / 3, 0.5, 1]),
        pytest.approx([3, 2.5, 3.5 / 3, 100, None, None]),
        pytest.approx([2, 4.5, 3, 0, 0.5, 1]),
    ]
    assert "| 2 | true | 3 | 2.500 | **1.17** | 100 |  |" in markdown(tmp_path, "sweep")
    assert "its means are over the 2 where every variant has one" in markdown(tmp_path, "sweep")


LATE = [
    *(late("a", 1, 0.0), late("a", 2, 30.0, 30.0), late("a", 3, 60.0, 15.0)),
    *(late("b", 1, 8.0), late("b", 2, 40.0), late("b", 3, 60.0)),
]


def test_another_objective_is_reported_by_its_values_and_a_0_drops_no_run(tmp_path):
    runs = [row | {"total_setup": 5.0 * row["replication"]} for row in LATE]
    built(tmp_path, runs, objective=["tardiness", "setup"])
    assert numbers(tmp_path, "table1", "mean", "with_schedule", "total_setup") == [[30, 3, 10], [36, 3, 10]]
    assert numbers(tmp_path, "table3", "p_value") == [[pytest.approx(stats.ttest_rel([0, 30, 60], [8, 40, 60]).pvalue)]]
    # Above the bounds 0, 30 and 15 lie 0%, 0% and 75% of a's values, and 100%, 25% and 75% of b's.
    assert numbers(tmp_path, "optimality", "mean_excess", "percent_at_bound") == [
        pytest.approx([25, 200 / 3]),
        pytest.approx([200 / 3, 0]),
    ]
    report = (tmp_path / "report.html").read_text(encoding="utf-8").replace("base64,", "\0").split("\0")[0]
    assert "deviation of weighted tardiness" in report
    assert "GAP" not in report
    assert "makespan" not in report


def test_the_curves_follow_the_objective(tmp_path):
    statistics = computed(tmp_path, LATE, objective=["tardiness"])
    assert statistics.frame("convergence").groupby("method")["mean"].last().tolist() == [30, 36]
    quality = statistics.frame("profile").query("curve == 'quality' and method == 'b'")
    assert quality["x"].tolist() == [0, 25, 100, 105]
    assert quality["percent"].tolist() == pytest.approx([100 / 3, 200 / 3, 100, 100])


def test_a_bound_is_held_against_the_objective_and_not_the_makespan(tmp_path):
    """Every makespan is 150."""
    for bound, wrong in ((400.0, False), (600.0, True)):
        runs, text = [late("a", 1, 500.0), late("b", 1, 700.0, bound)], io.StringIO()
        print_summary(write_study(tmp_path, runs, objective=["tardiness"]), text)
        assert ("A bound lies above" in text.getvalue()) == wrong


@pytest.mark.parametrize("target", ["benchmark", "comparison"])
def test_what_is_about_the_makespan_refuses_another_objective(tmp_path, target):
    with pytest.raises(InputError, match="the study's objective is tardiness"):
        built(tmp_path, LATE, target, objective=["tardiness"])
