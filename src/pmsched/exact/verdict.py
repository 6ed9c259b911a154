"""What a prover says of a target, and running one for only as long as its answer matters."""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Verdict(NamedTuple):
    """A schedule within the target, a proof that there is none, or neither."""

    sequences: list[list[int]] | None = None
    impossible: bool = False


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
