"""What the workers of one stage share."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from pmsched.kernels.incumbent import Incumbent, MakespanView
from pmsched.kernels.network import Steps
from pmsched.kernels.plant import Reduction
from pmsched.methods.hybrid.rows import Stage
from pmsched.methods.run import Run
from pmsched.problem import Instance

Shared = TypeVar("Shared")

# A proof is in reach with so few jobs, or with a gap of so few steps or so small a part of the best value.
_FEW_JOBS, _FEW_STEPS, _SMALL_GAP = 60, 4, 0.002


class Workspace:
    """The first argument of every worker.

    Attributes
    ----------
    instance
        The problem of this stage. In the makespan stage, only its durations and setups count.
    incumbent
        The best schedule and bounds. The makespan stage uses it through `makespan`, and counts in `steps`; the
        timelines stage counts in the ticks of `incumbent.reduction`.
    spent
        Tells the share of the stage's limit that is used up, from 0 to 1.
    """

    def __init__(self, instance: Instance, stage: Stage, run: Run, spent: Callable[[], float]) -> None:
        self.instance, self.run, self.spent, self.stage = instance, run, spent, stage
        self.incumbent: Incumbent[Any] = Incumbent(self.steps if stage == "makespan" else Reduction(instance), run)
        self._shared: dict[Callable[[Workspace], Any], Any] = {}
        self._lock = threading.RLock()

    @cached_property
    def steps(self) -> Steps:
        return Steps(self.instance)

    @cached_property
    def makespan(self) -> MakespanView:
        return MakespanView(self.incumbent)

    @property
    def is_solved(self) -> bool:
        """Whether this stage has nothing left to do."""
        if self.stage == "makespan":
            return self.incumbent.settled or self.makespan.closed or bool(self.run.proved_ranks)
        return self.incumbent.settled

    def shared(self, build: Callable[["Workspace"], Shared]) -> Shared:
        """What `build` makes of this workspace. It is built once, for whichever worker asks first."""
        with self._lock:
            if build not in self._shared:
                self._shared[build] = build(self)
            built: Shared = self._shared[build]
            return built

    def is_proof_near(self) -> bool:
        value, bound = self.incumbent.first_rank()
        return self.instance.num_jobs <= _FEW_JOBS or value - bound <= max(_FEW_STEPS, _SMALL_GAP * bound)
