"""What a prover says of a target, and running one for only as long as its answer matters."""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from pmsched.kernels.incumbent import MakespanView

Answer = TypeVar("Answer")


class Verdict(NamedTuple):
    """A schedule within the target, a proof that there is none, or neither."""

    sequences: list[list[int]] | None = None
    impossible: bool = False

    def hand_to(self, incumbent: MakespanView, target: int) -> bool:
        """Pass on the schedule or the proof, and tell whether there was one."""
        if self.impossible:
            incumbent.raise_bound(target + 1)
        elif self.sequences is not None:
            incumbent.offer(self.sequences)
        return self.impossible or self.sequences is not None


def until(
    task: Generator[int, None, Answer], *, work: float = math.inf, condition: Callable[[], bool] = bool
) -> Generator[int, None, Answer | None]:
    """Run a task to its answer, unless the work runs out or the condition comes true first."""
    try:
        while work > 0 and not condition():
            spent = next(task)
            work -= spent
            yield spent
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    return None
