"""One machine's cheapest path through a grid of its working time, when each job that it runs earns a prize.

The path may skip jobs or repeat them, though not twice in a row. With setups its states are (time, last family),
the arc-time-indexed network of Pessoa, Uchoa, Poggi de Aragão and Rodrigues (2010); without, only times.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Ints2, inlined, kernel

NO_JOB = -1
# Times are steps of the grid, rounded down. A job that ends in step t costs its `rate` per tick from `due` to
# `clock[t]`, and its `fine`, if that is after `late_after`.
GRID_JOB = np.dtype(
    [
        ("duration", "i8"),  # with the least setup before it
        ("earliest_end", "i8"),
        ("end_if_first", "i8"),
        ("row", "i8"),
        ("due", "f8"),
        ("late_after", "f8"),
        ("rate", "f8"),
        ("fine", "f8"),
    ]
)
# The cheapest path to a state, and the cheapest with another last job: its value, last job and that job's end.
TWO_BEST = np.dtype([("value", "f8"), ("job", "i4"), ("end", "i4"), ("value2", "f8"), ("job2", "i4"), ("end2", "i4")])
GridJobs = Annotated[NDArray[Any], numba.from_dtype(GRID_JOB)[::1]]
States = Annotated[NDArray[Any], numba.from_dtype(TWO_BEST)[:, ::1]]


class TimeGrid(NamedTuple):
    jobs: GridJobs
    extra_setup: Ints2  # between rows, beyond the least
    clock: Floats


@inlined
def _consider(state: Any, value: float, job: int, end: int) -> None:
    if value < state.value:
        if job != state.job:
            state.value2, state.job2, state.end2 = state.value, state.job, state.end
        state.value, state.job, state.end = value, job, end
    elif value < state.value2 and job != state.job:
        state.value2, state.job2, state.end2 = value, job, end


@inlined
def _way_to(grid: TimeGrid, ready: States, number: int, end: int) -> tuple[float, int, int]:
    """The cheapest path after which the job can end then."""
    job = grid.jobs[number]
    value, before, before_end = np.inf, NO_JOB, 0
    if end >= job.duration:
        state = ready[end - job.duration, job.row]
        if state.job != number:
            value, before, before_end = state.value, state.job, state.end
        else:
            value, before, before_end = state.value2, state.job2, state.end2
    if end >= job.end_if_first and value >= 0:
        return 0.0, NO_JOB, 0
    return value, before, before_end


@kernel
def cheapest_path(grid: TimeGrid, prize: Floats, ready: States, uses: Floats, machines: int) -> float:
    """Return its value, and add its jobs to `uses`, once for each of the `machines`.

    Costs are rounded down and prizes are whole, so the sums are exact. ``ready[t, row]`` are the paths after which
    the machine can be set up for that row by step t. Its last line holds the paths that end in each row so far.
    """
    steps, rows = len(grid.clock), len(grid.extra_setup)
    for step in range(steps + 1):
        for row in range(rows):
            state = ready[step, row]
            state.value, state.value2, state.job, state.job2, state.end, state.end2 = np.inf, np.inf, -1, -1, -1, -1
    ended, best, last, last_end = ready[steps], 0.0, NO_JOB, 0
    for step in range(steps):
        clock = grid.clock[step]
        for number in range(len(grid.jobs)):
            job = grid.jobs[number]
            if step >= job.earliest_end:
                cost = np.floor(job.rate * (clock - job.due) + job.fine) if clock > job.late_after else 0.0
                value = _way_to(grid, ready, number, step)[0] + cost - prize[number]
                _consider(ended[job.row], value, number, step)
                if value < best:
                    best, last, last_end = value, number, step
        for row in range(rows):
            path = ended[row]
            if path.end == step or path.end2 == step:
                for target in range(rows):
                    set_up = step + grid.extra_setup[row, target]
                    if set_up < steps:
                        _consider(ready[set_up, target], path.value, path.job, path.end)
                        _consider(ready[set_up, target], path.value2, path.job2, path.end2)
        for row in range(rows if step else 0):  # a machine may wait
            earlier = ready[step - 1, row]
            _consider(ready[step, row], earlier.value, earlier.job, earlier.end)
            _consider(ready[step, row], earlier.value2, earlier.job2, earlier.end2)
    while last != NO_JOB:
        uses[last] += machines
        _, last, last_end = _way_to(grid, ready, last, last_end)
    return best
