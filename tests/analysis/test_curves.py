import numpy as np
import pytest
from analysis.made_up import cell_runs, run, write_study

from pmsched.analysis import Presentation
from pmsched.analysis.curves import common_runs, convergence_curves, profile_curves
from pmsched.analysis.figures import figure1
from pmsched.analysis.results import load_results


def results(folder, runs, **more):
    return load_results(write_study(folder, runs, **more), Presentation())


def test_figure_1_draws_the_means_and_their_intervals(tmp_path):
    """The deviations are 1, so the intervals reach 4.3027 / sqrt(3) = 2.484 either way."""
    runs = cell_runs({"a": [1, 2, 3]}) + cell_runs({"a": [5, 6, 7]}, (3, 30, "G1"))
    (panel,) = figure1(results(tmp_path, runs)).axes
    assert panel.lines[0].get_xydata().tolist() == [[20, 2], [30, 6]]
    band = panel.collections[0].get_paths()[0].vertices[:, 1]
    assert np.unique(band) == pytest.approx([2 - 2.484, 6 - 2.484, 2 + 2.484, 6 + 2.484], abs=1e-3)


def test_convergence_counts_a_run_only_from_its_first_schedule(tmp_path):
    runs = [run("a", 1, 10, runtime=1.0), run("a", 2, 40), run("a", 3, None), run("a", 4, None)]
    first, second = runs[0]["instance"], runs[1]["instance"]
    traces = [(first, "a", 0.01, None), (first, "a", 0.1, 120.0), (first, "a", 1.0, 110.0), (second, "a", 3.0, 140.0)]
    curve = convergence_curves(results(tmp_path, runs, traces=traces))["3 machines, 20 jobs"]["a"]
    at = np.searchsorted(curve.seconds, [0.05, 0.5, 2, 5])
    assert curve.gap[at] == pytest.approx([np.nan, 20, 10, 25], nan_ok=True)
    assert curve.scheduled[at].tolist() == [0, 25, 25, 50]


def test_each_size_converges_up_to_its_own_limit(tmp_path):
    runs = [run("a", 1, 1, (3, jobs, "G1"), time_limit=float(jobs)) for jobs in (20, 30)]
    assert [curves["a"].seconds[-1] for curves in convergence_curves(results(tmp_path, runs)).values()] == [20, 30]


def test_the_profile_never_counts_a_missing_schedule_nor_an_unfinished_instance(tmp_path):
    runs = [run("a", 1, 0, status="optimal", runtime=2.0), run("b", 1, 10), run("a", 2, None), run("b", 2, 7)]
    study = results(tmp_path, [*runs, run("a", 3, 0)], unfinished=[run("b", 3, 0)])
    quality, proofs = profile_curves(common_runs(study))
    assert quality["a"].share.tolist() == [50, 50]
    assert dict(zip(*quality["b"], strict=True)) == {0: 50, 10: 100, 10.5: 100}
    assert dict(zip(*proofs["a"], strict=True)) == {0.001: 0, 2: 50, 5: 50}
    assert proofs["b"].share.max() == 0
