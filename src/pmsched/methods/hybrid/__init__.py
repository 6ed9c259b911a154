"""The hybrid method: a search and a prover share the time, and stop the moment that they meet."""

import math
from collections.abc import Callable

from pmsched.bounds.jit import compile_kernels
from pmsched.methods.hybrid.board import open_board
from pmsched.methods.hybrid.prover import Prover
from pmsched.methods.hybrid.scheduler import Scheduler, Task
from pmsched.methods.hybrid.search import Search
from pmsched.methods.run import Run
from pmsched.problem import Instance, Sequences

_WORK_UNIT = 6e8  # about a second's worth


def prepare(instance: Instance, backend: str, **options: object) -> None:
    compile_kernels()


def solve(instance: Instance, run: Run, *, work_limit: float | None = None) -> None:
    board, scheduler = open_board(run), Scheduler()
    prover = Prover(board, run.threads)
    most_work = math.inf if work_limit is None else work_limit * _WORK_UNIT

    def spent() -> float:
        return run.elapsed / run.time_limit if work_limit is None else scheduler.work / most_work

    def go_on() -> bool:
        board.report()
        return not (board.closed or run.finished or scheduler.work >= most_work)

    searches = [Search(board, run.seed << 12 | thread, spent, run.threads) for thread in range(run.threads)]
    try:
        tasks = [Task(prover.steps(), prover.share), *(Task(search.steps()) for search in searches)]
        scheduler.run(tasks, run.threads, go_on)
    finally:
        board.report(now=True)


def polish(
    instance: Instance, sequences: Sequences, *, seconds: float, seed: int, should_stop: Callable[[], bool]
) -> list[list[int]]:
    """Improve a schedule with the search alone, for at most `seconds`."""
    compile_kernels()
    run = Run(instance, time_limit=seconds, seed=seed, should_stop=should_stop)
    run.offer(sequences)
    board = open_board(run)
    for _ in Prover(board).quick_steps():
        if run.finished:
            break
    for _ in Search(board, seed, lambda: run.elapsed / seconds).steps():
        if run.finished or board.closed:
            break
    board.report(now=True)
    return run.result().sequences or []
