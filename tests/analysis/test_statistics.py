import itertools
import math

import numpy as np
import pytest
from analysis.made_up import built, cell_runs, csv_rows
from hypothesis import given
from hypothesis import strategies as st
from oracle import SHARED
from scipy import stats

from pmsched.analysis.replication import paper
from pmsched.analysis.statistics.inference import Sample, average, holm, paired_p, unpaired_p
from pmsched.analysis.statistics.signed_rank import MAX_EXACT, wilcoxon_p


def test_the_papers_table_2_follows_from_its_table_1_to_the_last_digit():
    assert len(paper.table2()) == 100
    for key, printed in paper.table2().items():
        assert tuple(round(limit, 2) for limit in paper.table1()[key].estimate.interval(0.95)) == printed


@pytest.mark.skipif(not (SHARED / "paper").is_dir(), reason="the reference data is absent")
def test_the_packaged_tables_are_the_papers():
    for name, table in (("table1", paper.table1()), ("table2", paper.table2()), ("table3", paper.table3())):
        packaged = [[v.mean, v.sd] if isinstance(v, Sample) else np.ravel(v).tolist() for v in table.values()]
        rows = csv_rows(SHARED / "paper" / f"{name}.csv")
        assert packaged == [[float(text) for text in list(row.values())[-len(packaged[0]) :]] for row in rows]


@pytest.mark.parametrize(("size", "confidence"), [(4, 0.9), (12, 0.95), (30, 0.99)])
def test_the_tables_agree_with_scipy_on_raw_samples(tmp_path, size, confidence):
    """The second method lacks the first instance, so pairs must be matched by instance and not by position."""
    first, second = np.random.default_rng(size).normal([[5], [6]], [[1], [2]], (2, size))
    runs = cell_runs({"a": first.tolist(), "b": [None, *second[1:].tolist()]})
    built(tmp_path, runs[:size] + runs[size:][::-1], "table1", "table2", "table3", config={"confidence": confidence})
    table1, table2, (test,) = (csv_rows(tmp_path / f"tables/table{number}.csv") for number in (1, 2, 3))

    for means, limits, sample in zip(table1, table2, (first, second[1:]), strict=True):
        interval = stats.ttest_1samp(sample, 0).confidence_interval(confidence)
        assert [float(means["mean"]), float(means["sd"])] == pytest.approx([sample.mean(), stats.tstd(sample)])
        assert [float(limits["low"]), float(limits["high"])] == pytest.approx(list(interval))
        assert int(means["with_schedule"]) == len(sample)
    assert int(test["pairs"]) == size - 1
    assert float(test["p_value"]) == pytest.approx(stats.ttest_rel(first[1:], second[1:]).pvalue)
    assert float(test["p_unpaired"]) == pytest.approx(stats.ttest_ind(first, second[1:]).pvalue)
    assert float(test["p_wilcoxon"]) == pytest.approx(stats.wilcoxon(first[1:], second[1:]).pvalue)


def test_five_wins_among_25_ties_are_not_significant(tmp_path):
    """Of the 32 ways to sign five differences, two are as one-sided. The normal approximation gives 0.043."""
    built(tmp_path, cell_runs({"a": [0] * 30, "b": [1, 2, 3, 4, 5] + [0] * 25}), "table3")
    assert csv_rows(tmp_path / "tables/table3.csv")[0]["p_wilcoxon"] == "0.0625"


@given(st.lists(st.integers(-4, 4).filter(bool), min_size=1, max_size=9), st.integers(1, 60))
def test_wilcoxons_p_is_the_share_of_all_signs_that_are_as_extreme(differing, zeros):
    ranks = stats.rankdata(np.abs(differing))
    sums = np.array(list(itertools.product((-1, 1), repeat=len(ranks)))) @ ranks
    expected = np.mean(np.abs(sums) >= abs(np.sign(differing) @ ranks))
    assert wilcoxon_p(np.array(differing + [0] * zeros, dtype=float)) == pytest.approx(expected)


@pytest.mark.parametrize(("wins", "losses"), [(12, 4), (70, 40), (MAX_EXACT - 450, 450), (MAX_EXACT, 0)])
def test_with_equal_differences_wilcoxons_test_is_the_sign_test(wins, losses):
    """The differences are 0.3, each with its own rounding error."""
    differences = np.array([(start + 0.3) - start for start in range(wins + losses)]) * np.repeat(
        [1, -1], [wins, losses]
    )
    assert wilcoxon_p(differences) == pytest.approx(stats.binomtest(wins, wins + losses).pvalue, rel=1e-9, abs=0)


def test_wilcoxons_test_stays_exact_above_50_pairs_and_close_to_it_beyond_its_limit():
    differences = np.random.default_rng(1).normal(0.3, 1, 80)
    assert wilcoxon_p(differences) == pytest.approx(stats.wilcoxon(differences, method="exact").pvalue, rel=1e-6)
    signs = np.repeat([1.0, -1.0], [MAX_EXACT, MAX_EXACT - 100])
    assert wilcoxon_p(signs) == pytest.approx(stats.binomtest(MAX_EXACT, len(signs)).pvalue, rel=0.1)


def test_a_difference_of_estimates_has_welchs_interval():
    first, second = [1.0, 2.5, 2.0, 4.0], [0.1, 9.0, 3.0, 5.5, 7.0, 2.0]
    expected = stats.ttest_ind(first, second, equal_var=False).confidence_interval(0.95)
    assert (Sample.of(first).estimate - Sample.of(second).estimate).interval(0.95) == pytest.approx(tuple(expected))


def test_averaging_four_equal_estimates_quarters_the_variance():
    mean = average([Sample(5, 3.0, 2.0).estimate] * 4)
    assert (mean.value, mean.variance, mean.freedom) == pytest.approx((3, 4 / 5 / 4, 16))


def test_holm_steps_down_and_skips_undefined_tests():
    """Sorted: 0.01 x 4, 0.03 x 3, 0.04 x 2 raised to 0.09, and 0.9 x 1."""
    assert holm([0.04, math.nan, 0.01, 0.9, 0.03]) == pytest.approx([0.09, math.nan, 0.04, 0.9, 0.09], nan_ok=True)
    assert holm([0.6, 0.7]).tolist() == [1, 1]


@pytest.mark.parametrize("values", [[], [1.0], [0.0, 0.0], [0.1 + 0.2, 0.3, 0.3]])
def test_a_degenerate_sample_has_no_p_value(values):
    """The last differs only by rounding, which scipy would find highly significant."""
    assert math.isnan(paired_p(Sample.of(values)))
    assert math.isnan(unpaired_p(Sample.of(values), Sample.of(values)))
    assert math.isnan(wilcoxon_p(np.zeros(len(values))))
