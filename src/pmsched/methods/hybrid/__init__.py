"""The hybrid method: a search and a prover share the time, and stop the moment that they meet.

This package only joins `search/` and `exact/`. Start at `solve`.
"""

import math
from collections.abc import Callable

from pmsched.bounds.quick import QuickBounds
from pmsched.exact.prover import Prover
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.network import makespan_of
from pmsched.methods.hybrid.time_sharing import TimeSharing, Worker
from pmsched.methods.run import Run
from pmsched.problem import Instance, Sequences
from pmsched.problem.instance import replace_times_above
from pmsched.search.annealing import Annealing, Landscape

_WORK_UNIT = 6e8  # about a second's worth


def prepare(instance: Instance, backend: str, **options: object) -> None:
    compile_kernels()


def solve(instance: Instance, run: Run, *, work_limit: float | None = None) -> None:
    (landscape, incumbent), sharing = _begin(run), TimeSharing()
    prover = Prover(landscape.quick, incumbent, run.threads)
    most_work = math.inf if work_limit is None else work_limit * _WORK_UNIT

    def spent() -> float:
        return run.elapsed / run.time_limit if work_limit is None else sharing.work / most_work

    def go_on() -> bool:
        incumbent.report()
        return not (incumbent.closed or run.finished or sharing.work >= most_work)

    seeds = [run.seed << 12 | thread for thread in range(run.threads)]
    searches = [Worker(Annealing(landscape, incumbent, seed, spent, run.threads).steps()) for seed in seeds]
    try:
        sharing.run([Worker(prover.steps(), prover.share), *searches], run.threads, go_on)
    finally:
        incumbent.report(now=True)


def polish(
    instance: Instance, sequences: Sequences, *, seconds: float, seed: int, should_stop: Callable[[], bool]
) -> list[list[int]]:
    """Improve a schedule with the search alone, for at most `seconds`."""
    compile_kernels()
    run = Run(instance, time_limit=seconds, seed=seed, should_stop=should_stop)
    run.offer(sequences)
    landscape, incumbent = _begin(run)
    for _ in Prover(landscape.quick, incumbent).quick_steps():
        if run.finished:
            break
    for _ in Annealing(landscape, incumbent, seed, lambda: run.elapsed / seconds).steps():
        if run.finished or incumbent.closed:
            break
    incumbent.report(now=True)
    return run.result().sequences or []


def _begin(run: Run) -> tuple[Landscape, Incumbent]:
    """Count the instance in steps, and find a first schedule if the greedy start can.

    Some users write a huge time for "never". Beside it the real times may round to nothing, so it is
    lowered to just above a known makespan: bounds stay valid, and no better schedule is affected.
    """
    instance = run.instance
    landscape, incumbent = _begin_on(instance, run)
    if landscape.quick.steps.exact or run.best is None or run.best.makespan == 0:
        return landscape, incumbent
    ceiling = 2.0 ** math.ceil(math.log2(run.best.makespan) + 1)
    if instance.horizon <= 4 * instance.num_jobs * ceiling:
        return landscape, incumbent
    del landscape
    return _begin_on(replace_times_above(instance, ceiling, ceiling), run)


def _begin_on(instance: Instance, run: Run) -> tuple[Landscape, Incumbent]:
    quick = QuickBounds(instance)
    landscape, incumbent = Landscape(quick), Incumbent(quick.steps, run)
    for start in [landscape.greedy] if run.best is None else [run.best.sequences, landscape.greedy]:
        incumbent.offer(start, makespan_of(quick.network, start))
    incumbent.report(now=True)
    return landscape, incumbent
