"""What a row of the table of workers holds, and which rows apply to an instance."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from pmsched.problem import InputError

if TYPE_CHECKING:
    from pmsched.methods.hybrid.analysis import Analysis
    from pmsched.methods.hybrid.workspace import Workspace

Stage = Literal["makespan", "timelines"]


@dataclass(frozen=True)
class Trait:
    """Something that an instance has or lacks: in `words` for the docs, and as a test."""

    words: str
    holds: Callable[["Analysis"], bool]


@dataclass(frozen=True)
class Worker:
    """A row of the table. Its code is the function ``work`` in the file of its name under `workers/`.

    Attributes
    ----------
    role
        A ``start`` gives first schedules, before all others. A ``search`` improves them, and runs once per thread.
        A ``bound`` raises the lower bound. A ``prover`` does both, and closes the gap if it gets the time.
    stage
        ``makespan`` works on the plain makespan, in whole steps. ``timelines`` works on any other problem.
    suits
        The traits that an instance must all have.
    exact_for
        The measures that it counts and the constraints that it obeys, exactly.
    relaxes
        Those that it only estimates from below or ignores. Its bounds hold, but it may not call
        `Incumbent.settle`, which declares a schedule optimal.
    share, share_near_proof
        Its part of the time, in proportion to the others' shares. The second holds while a proof is in reach.
    needs, provides
        It waits until every row above it that provides what it needs has ended, and is left out if there is none.
    """

    name: str
    role: Literal["start", "search", "bound", "prover"]
    stage: Stage
    suits: tuple[Trait, ...] = ()
    exact_for: tuple[str, ...] = ()
    relaxes: tuple[str, ...] = ()
    share: float = 1.0
    share_near_proof: float | None = None
    needs: tuple[str, ...] = ()
    provides: tuple[str, ...] = ()

    @property
    def module(self) -> str:
        return f"{__package__}.workers.{self.name.replace('-', '_')}"

    def work(self, workspace: "Workspace", seed: int) -> Iterator[int]:
        """Run the worker, and yield the work done at each pause."""
        yield from import_module(self.module).work(workspace, seed)

    def is_exact(self, demands: Iterable[str]) -> bool:
        return set(demands) <= set(self.exact_for)

    def applies(self, analysis: "Analysis", demands: Iterable[str]) -> bool:
        names_all = set(demands) <= {*self.exact_for, *self.relaxes}
        return names_all and all(trait.holds(analysis) for trait in self.suits)


def demands_of(analysis: "Analysis") -> dict[Stage, tuple[str, ...]]:
    """The stages that the instance goes through, each with the measures and constraints that a worker must name."""
    stages: dict[Stage, tuple[str, ...]] = {}
    if analysis.plain is not None:
        stages["makespan"] = ("makespan",)
    if analysis.needs_timelines:
        stages["timelines"] = (*analysis.objective.compared_on(analysis.instance), *analysis.instance.constraints)
    return stages


def choose_workers(table: Iterable[Worker], analysis: "Analysis", without: Collection[str] = ()) -> list[Worker]:
    """The rows that apply, in their order. A measure or constraint that no row is exact for is refused."""
    chosen: list[Worker] = []
    for stage, demands in demands_of(analysis).items():
        rows = [worker for worker in table if worker.stage == stage]
        if unnamed := [name for name in demands if not any(name in worker.exact_for for worker in rows)]:
            raise InputError(f"The method hybrid has no worker for {' or '.join(unnamed)}.")
        for worker in rows:
            provided = {product for earlier in chosen for product in earlier.provides}
            if worker.name not in without and set(worker.needs) <= provided and worker.applies(analysis, demands):
                chosen.append(worker)
    return chosen
