"""First schedules on timelines: the run's own best, if it has one, and those of a dispatching rule."""

from collections.abc import Iterator

from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.dated.dispatching import dispatched
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.timelines import measures_of, new_timelines


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    incumbent, run = workspace.incumbent, workspace.run
    plant = incumbent.reduction.plant
    lines = new_timelines(plant)
    if run.best is not None:
        given = incumbent.reduction.reduced(run.best.sequences)
        incumbent.offer(given, measures_of(plant, lines, given))
        incumbent.take_as_proved(len(run.proved_ranks))
    for sequences in dispatched(plant, lines, Scales(plant, incumbent.ranks)):
        incumbent.offer(sequences, measures_of(plant, lines, sequences))
        yield plant.jobs.size
