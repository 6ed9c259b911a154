"""First schedules on timelines: the run's own best, if it has one, and those of a dispatching rule."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workspace import Workspace
from pmsched.problem import Sequences
from pmsched.search.timelines.dispatching import dispatch


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    yield from dispatch(workspace.incumbent, workspace.shared(given_start))


def given_start(workspace: Workspace) -> Sequences | None:
    """The schedule with which the stage began, from a warm start or an earlier stage, in the plant's terms."""
    given = workspace.run.best
    return None if given is None else workspace.incumbent.reduction.reduced(given.sequences)
