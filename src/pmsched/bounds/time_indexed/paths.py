"""One machine's cheapest path through a grid of time, when each job that it runs earns a prize.

Finding the best sequence of distinct jobs is too hard, so a path may repeat a job, and can then be cheaper than any
real sequence. Two rules take most repeats away, and some best sequence of distinct jobs keeps to both:

- No job costs as much as it earns. Such a job can be left out, which delays no other.
- Neighbours of one family stand in their better order; see `neighbours.py`.
"""

from collections.abc import Generator
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.bounds.time_indexed.neighbours import Predecessors
from pmsched.bounds.time_indexed.settings import WORK_PER_PAUSE
from pmsched.bounds.time_indexed.time_grid import TimeGrid, cost_at
from pmsched.kernels.jit import Floats, Floats2, Ints2, inlined, inner, kernel

# A job's state during one search: the last end at which it earns more than it costs, and the first not yet valued.
PROGRESS = np.dtype([("last_end", "i8"), ("next_end", "i8")])
Progress = Annotated[NDArray[Any], numba.from_dtype(PROGRESS)[::1]]
_WORK_PER_LOOP = 10  # in the time sharing's units, of about 1.5 ns
_NO_JOB = -1


class PathTables(NamedTuple):
    """Room for a search, which all grids share. The tables hold the values of the cheapest paths, by step."""

    ending: Floats2  # by job: paths whose last job is this one, and ends exactly then
    ended: Floats2  # by family: paths whose last job is of it, and has ended by then
    entered: Floats2  # by family: paths after which the machine has been set up for it by then, coming from elsewhere
    progress: Progress
    path: Ints2  # the result: each job's number and end, from the last job to the first


def room_for(grids: list[TimeGrid]) -> PathTables:
    """Tables that are large enough for each of the grids."""
    jobs, families, steps = np.max([(len(grid.jobs), len(grid.setup), len(grid.clock)) for grid in grids], axis=0)
    ending, ended, entered = (np.empty((rows, steps)) for rows in (jobs, families, families))
    return PathTables(ending, ended, entered, np.empty(jobs, PROGRESS), np.empty((steps, 2), np.int64))


def cheapest_path(
    grid: TimeGrid, before: Predecessors, prizes: Floats, tables: PathTables
) -> Generator[int, None, tuple[int, Ints2]]:
    """Find the cheapest path for whole `prizes`, pausing often. Return its value, and its jobs' numbers and ends."""
    now, (steps, stride) = 1, _begin(grid, prizes, tables)
    while now < steps:
        now, work = _advance(grid, before, prizes, tables, now, steps, stride)
        yield work
    value, length = _trace_back(grid, before, prizes, tables, steps)
    return int(value), tables.path[:length].copy()


@inlined
def _last_gainful_end(job: Any, clock: Floats, prize: float) -> int:
    """The last step at which a job costs less than its prize; the one before its first end if there is none."""
    low, high = job.first_end - 1, job.last_end
    while low < high:
        middle = (low + high + 1) // 2
        if cost_at(job, clock[middle]) < prize:
            low = middle
        else:
            high = middle - 1
    return low  # type: ignore[no-any-return]


@kernel
def _begin(grid: TimeGrid, prizes: Floats, tables: PathTables) -> tuple[int, int]:
    """Clear the tables. Return the number of steps in which any job gains, and the shortest such job's duration."""
    steps, stride = 1, len(grid.clock)
    for index in range(len(grid.jobs)):
        job = grid.jobs[index]
        last_end = _last_gainful_end(job, grid.clock, prizes[job.number])
        tables.progress[index].next_end, tables.progress[index].last_end = job.first_end, last_end
        if last_end >= job.first_end:
            steps, stride = max(steps, last_end + 1), min(stride, job.duration)
    for family in range(len(grid.setup)):
        tables.ended[family, :steps] = np.inf
        tables.entered[family, :steps] = np.inf
        if grid.initial_setup[family] < steps:
            tables.entered[family, grid.initial_setup[family]] = 0.0
    return steps, stride


@inlined
def _lower(values: Floats, others: Floats) -> None:
    for index in range(len(values)):
        values[index] = min(values[index], others[index])


@inlined
def _value_ends(grid: TimeGrid, before: Predecessors, tables: PathTables, index: int, prize: float, stop: int) -> int:
    """Fill a job's row of `ending` up to the step `stop`, and return the work done."""
    job, begin = grid.jobs[index], tables.progress[index].next_end
    values, shift = tables.ending[index, begin:stop], job.duration
    entered = tables.entered[job.family, begin - shift : stop - shift]
    for step in range(len(values)):
        values[step] = entered[step]
    work = 3 * _WORK_PER_LOOP + len(values) + before.offset[index + 1] - before.offset[index]
    if begin == job.first_end:  # only here may it have waited, for its release
        values[0] = min(values[0], tables.ended[job.family, begin - shift])
    for span in range(before.offset[index], before.offset[index + 1]):
        other = before.spans[span, 0]
        low = max(begin - shift, before.spans[span, 1])
        high = min(stop - shift, before.spans[span, 2] + 1, tables.progress[other].last_end + 1)
        if low < high:
            _lower(tables.ending[index, low + shift : high + shift], tables.ending[other, low:high])
            work += _WORK_PER_LOOP + (high - low) // 4
    clock = grid.clock[begin:stop]
    for step in range(len(values)):
        values[step] += cost_at(job, clock[step]) - prize
    _lower(tables.ended[job.family, begin:stop], values)
    tables.progress[index].next_end = stop
    return int(work)


@inlined
def _change_family(grid: TimeGrid, tables: PathTables, step: int, steps: int) -> int:
    """Complete `ended` and `entered` at a step at which all jobs' ends are valued, and return the work done."""
    ended, entered, families = tables.ended, tables.entered, len(grid.setup)
    work = 3 * families
    for family in range(families):
        value = ended[family, step]
        if value < ended[family, step - 1]:
            work += _WORK_PER_LOOP + families
            for target in range(families):
                ready = step + grid.setup[family, target]
                if ready < steps and target != family:
                    entered[target, ready] = min(entered[target, ready], value)
        else:
            ended[family, step] = ended[family, step - 1]
    for family in range(families):
        entered[family, step] = min(entered[family, step], entered[family, step - 1])
    return work


@kernel
def _advance(
    grid: TimeGrid, before: Predecessors, prizes: Floats, tables: PathTables, now: int, steps: int, stride: int
) -> tuple[int, int]:
    """Fill the tables from the step `now` until a pause is due. Return the step reached and the work done.

    The steps before `now` are final. They decide a job's ends for as long as the job takes, which is a `stride` or
    more. Such stretches are valued at once, in loops that the processor runs quickly.
    """
    jobs, progress, work = grid.jobs, tables.progress, 0
    while now < steps and work < WORK_PER_PAUSE:
        for index in range(len(jobs)):
            last_end = progress[index].last_end
            if progress[index].next_end <= min(last_end, now + stride - 1):
                stop = min(now + jobs[index].duration, last_end + 1)
                work += _value_ends(grid, before, tables, index, prizes[jobs[index].number], stop)
        for step in range(now, min(now + stride, steps)):
            work += _change_family(grid, tables, step, steps)
        now, work = now + stride, work + len(jobs)
    return now, work


@inlined
def _ends_at(grid: TimeGrid, tables: PathTables, index: int, step: int, value: float) -> bool:
    """Whether a path of this value ends with this job at this step."""
    is_valued = grid.jobs[index].first_end <= step <= tables.progress[index].last_end
    return is_valued and tables.ending[index, step] == value  # type: ignore[no-any-return]


@inner
def _last_job(grid: TimeGrid, tables: PathTables, family: int, step: int) -> tuple[int, int]:
    """The last job of the path that ``ended[family, step]`` stands for, and its end."""
    value = tables.ended[family, step]
    while tables.ended[family, step - 1] == value:
        step -= 1
    for index in range(len(grid.jobs)):
        if grid.jobs[index].family == family and _ends_at(grid, tables, index, step, value):
            return index, step
    return _NO_JOB, 0


@inlined
def _job_before(
    grid: TimeGrid, before: Predecessors, tables: PathTables, index: int, start: int, value: float
) -> tuple[int, int]:
    """The last job, and its end, of a path of this `value` after which a job can start."""
    family = grid.jobs[index].family
    if value == 0:
        return _NO_JOB, 0
    for span in range(before.offset[index], before.offset[index + 1]):
        other = before.spans[span, 0]
        if before.spans[span, 1] <= start <= before.spans[span, 2] and _ends_at(grid, tables, other, start, value):
            return np.int64(other), start  # type: ignore[return-value]
    for source in range(len(grid.setup)):
        left = start - grid.setup[source, family]
        if source != family and left > 0 and tables.ended[source, left] == value:
            return _last_job(grid, tables, source, left)
    return _last_job(grid, tables, family, start)


@kernel
def _trace_back(
    grid: TimeGrid, before: Predecessors, prizes: Floats, tables: PathTables, steps: int
) -> tuple[float, int]:
    """Write the cheapest path to `tables.path`, and return its value and its number of jobs."""
    best, index, end, length = 0.0, _NO_JOB, 0, 0
    for family in range(len(grid.setup)):
        if tables.ended[family, steps - 1] < best:
            best = tables.ended[family, steps - 1]
            index, end = _last_job(grid, tables, family, steps - 1)
    while index != _NO_JOB:
        job = grid.jobs[index]
        tables.path[length, 0], tables.path[length, 1] = job.number, end
        length += 1
        value = tables.ending[index, end] - cost_at(job, grid.clock[end]) + prizes[job.number]
        index, end = _job_before(grid, before, tables, index, end - job.duration, value)
    return best, length
