"""The strong bound on the tardiness and the late jobs, from paths through a grid of time."""

from collections.abc import Iterator

from pmsched.bounds.time_indexed.lagrangian import TimeIndexedBound
from pmsched.kernels.plant import LATE_JOBS, TARDINESS
from pmsched.methods.hybrid.workers.capacity import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.incumbent
    for measure in incumbent.ranks[: incumbent.num_ranked].tolist():
        if measure in (TARDINESS, LATE_JOBS):
            yield from TimeIndexedBound(quick, incumbent, measure).steps()
