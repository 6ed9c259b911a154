"""The figures that every study has, with their captions."""

from matplotlib.figure import Figure

from pmsched.analysis.conditions import budget
from pmsched.analysis.curves import common_runs, convergence_curves, gap_points, profile_curves
from pmsched.analysis.results import Results
from pmsched.analysis.tables.marks import coverage
from pmsched.formats.display import counted
from pmsched.plots.canvas import Caption, Look, looks
from pmsched.plots.gaps import plot_gaps
from pmsched.plots.progress import plot_convergence, plot_profile


def figure1(results: Results) -> Figure:
    return plot_gaps(gap_points(results), _looks(results), caption(results, "Mean GAP by size", band_note(results)))


def band_note(results: Results) -> str:
    note = f"Bands: {results.presentation.level} t intervals, where a cell has two values or more. "
    note += "Each panel has its own scale."
    if any(results.gaps(cell, method).count < results.cells[cell] for cell, method in results.columns()):
        note += " A hollow point rests on only some of its cell's instances, and a missing one on none."
    return note


def convergence(results: Results) -> Figure:
    note = (
        "Mean over the groups and replications of each size. Dotted: some runs have no schedule yet, so the mean is "
        "over the others and can rise as they join; the strip below gives the share that have one. A curve ends at "
        "its own time limit, and a run that stops earlier keeps its last schedule."
    )
    return plot_convergence(convergence_curves(results), _looks(results), caption(results, "GAP over time", note))


def profile(results: Results) -> Figure:
    runs = common_runs(results)
    note = (
        f"Over the {counted(runs['instance'].nunique(), 'instance')} that every method has finished, without any "
        "proved infeasible. Higher is better. A run without a schedule is within no distance, so a curve may stay "
        "below 100%."
    )
    return plot_profile(*profile_curves(runs), _looks(results), caption(results, "Performance profile", note))


def caption(results: Results, title: str, note: str, *more: str) -> Caption:
    notes = [note, coverage(results), budget(results), *more]
    return Caption(f"{results.presentation.name}: {title}", notes, results.warning)


def _looks(results: Results) -> dict[str, Look]:
    return looks(results.methods, results.presentation.plot_style)


MAKERS = {"figure1": figure1, "convergence": convergence, "profile": profile}
