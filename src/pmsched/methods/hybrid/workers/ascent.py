"""The bound at the root of branch-and-price, reached sooner where there are many unlike machines."""

from collections.abc import Iterator

from pmsched.exact.branch_and_price.ascent import Ascent
from pmsched.methods.hybrid.workers.assignment import quick_bounds
from pmsched.methods.hybrid.workspace import Workspace


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    quick, incumbent = workspace.shared(quick_bounds), workspace.makespan
    ascent = Ascent(quick.network, quick.assignment, incumbent.lower)
    for work_done in ascent.improve(lambda: incumbent.upper):
        incumbent.raise_bound(ascent.bound)
        workspace.products["values"] = ascent.values
        yield work_done
    incumbent.raise_bound(ascent.bound)
