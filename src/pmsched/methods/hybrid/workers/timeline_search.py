"""The search on timelines. Once the ranked measures are proved, it improves the tie-breakers and ends."""

from collections.abc import Iterator
from itertools import takewhile

from pmsched.methods.hybrid.workspace import Workspace
from pmsched.search.dated.evolution import break_ties, evolve
from pmsched.search.dated.rounds import Annealer, Terrain


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    search = Annealer(Terrain(workspace.incumbent), seed, workspace.spent)
    yield from search.first_schedules()
    yield from takewhile(lambda _: not workspace.run.proved, evolve(search))
    yield from break_ties(search)
