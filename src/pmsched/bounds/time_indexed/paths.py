"""One machine's cheapest path through a grid of time, when each job that it runs earns a prize.

Finding the best sequence of distinct jobs is too hard, so a path may repeat a job, and is then cheaper than any real
sequence. Two rules take most repeats away. Both hold for at least one best sequence of distinct jobs:

- No job costs as much as it earns. Such a job can be left out, which delays no other.
- No two neighbours of one family are better, or as good and in order of due date, the other way round. Swapping them
  moves no other job. So the jobs of a batch that are on time stand in order of due date, and none comes twice.

The second rule is that of Pessoa, Uchoa, Poggi de Aragão and Rodrigues (2010), applied within each family.
Costs are rounded down and prizes are whole numbers, so all sums and comparisons are exact.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Floats2, Indices2, Ints, Ints2, inlined, inner, kernel

GRID_JOB = np.dtype(
    [
        ("number", "i8"),  # in the plant
        ("family", "i8"),
        ("duration", "i8"),  # at least 1, with the least setup before it
        ("first_end", "i8"),
        ("last_end", "i8"),
        ("due", "f8"),
        ("late_after", "f8"),
        ("rate", "f8"),  # a late job costs this for each tick since it was due,
        ("fine", "f8"),  # and this once
    ]
)
# A job's state during one search: the last end at which it earns more than it costs, and the first not yet valued.
PROGRESS = np.dtype([("last_end", "i8"), ("next_end", "i8")])
GridJobs = Annotated[NDArray[Any], numba.from_dtype(GRID_JOB)[::1]]
Progress = Annotated[NDArray[Any], numba.from_dtype(PROGRESS)[::1]]
SPANS_PER_PAIR = 4  # without pauses in the calendar, a pair needs at most three
_NO_JOB = -1


class TimeGrid(NamedTuple):
    """What one kind of machine can run. Times are steps of its working time, and `clock` gives each step's tick."""

    jobs: GridJobs  # by family, and then by due date
    initial_setup: Ints  # by family. Both are what a setup takes beyond the least
    setup: Ints2
    clock: Floats


class Predecessors(NamedTuple):
    """Which jobs of its family may directly precede a job, and when.

    Job j has the `spans` from ``offset[j]`` to ``offset[j + 1]``. Each is a job, and its first and last such end.
    """

    offset: Ints
    spans: Indices2


class PathTables(NamedTuple):
    """Room for a search, which all grids share. The tables hold the values of the cheapest paths, by step."""

    ending: Floats2  # by job: paths whose last job is this one, and ends exactly then
    ended: Floats2  # by family: paths whose last job is of it, and has ended by then
    entered: Floats2  # by family: paths after which the machine has been set up for it by then, coming from elsewhere
    progress: Progress
    path: Ints2  # the result: each job's number and end, from the last job to the first


@inlined
def _cost(job: Any, clock: float) -> float:
    return np.floor(job.rate * (clock - job.due) + job.fine) if clock > job.late_after else 0.0  # type: ignore[no-any-return]


@inlined
def _is_in_order(grid: TimeGrid, first: int, second: int, between: int) -> bool:
    """Whether two jobs of one family, which meet at the step `between`, cannot be swapped or would be worse for it."""
    one, other, clock = grid.jobs[first], grid.jobs[second], grid.clock
    end = between + other.duration
    if end - one.duration < other.first_end or end > one.last_end:
        return True
    kept = _cost(one, clock[between]) + _cost(other, clock[end])
    swapped = _cost(other, clock[end - one.duration]) + _cost(one, clock[end])
    return kept < swapped or (kept == swapped and first < second)


@kernel
def list_predecessors(grid: TimeGrid, second: int, spans: Indices2) -> int:
    """Write the spans of one job, and return how many they are. `spans` has room for `SPANS_PER_PAIR` for each job."""
    job, count = grid.jobs[second], 0
    for first in range(len(grid.jobs)):
        before, full = grid.jobs[first], count + SPANS_PER_PAIR
        if first == second or before.family != job.family:
            continue
        was_in_order = False
        earliest = max(before.first_end, job.first_end - job.duration)
        for between in range(earliest, min(before.last_end, job.last_end - job.duration) + 1):
            in_order = _is_in_order(grid, first, second, between)
            if in_order:
                if not was_in_order and count < full:  # else the last span grows, which only allows more paths
                    spans[count, 0], spans[count, 1] = first, between
                    count += 1
                spans[count - 1, 2] = between
            was_in_order = in_order
    return count


@inlined
def _last_gainful_end(job: Any, clock: Floats, prize: float) -> int:
    low, high = job.first_end - 1, job.last_end
    while low < high:
        middle = (low + high + 1) // 2
        if _cost(job, clock[middle]) < prize:
            low = middle
        else:
            high = middle - 1
    return low  # type: ignore[no-any-return]


@inlined
def _lower(values: Floats, others: Floats) -> None:
    for index in range(len(values)):
        values[index] = min(values[index], others[index])


@inlined
def _value_ends(grid: TimeGrid, before: Predecessors, tables: PathTables, index: int, prize: float, stop: int) -> None:
    """Fill a job's row of `ending` up to the step `stop`. Whole stretches at once let the processor use vectors."""
    job, begin = grid.jobs[index], tables.progress[index].next_end
    values, shift = tables.ending[index, begin:stop], job.duration
    entered = tables.entered[job.family, begin - shift : stop - shift]
    for step in range(len(values)):
        values[step] = entered[step]
    if begin == job.first_end:  # only here may it have waited, for its release
        values[0] = min(values[0], tables.ended[job.family, begin - shift])
    for span in range(before.offset[index], before.offset[index + 1]):
        other = before.spans[span, 0]
        low = max(begin - shift, before.spans[span, 1])
        high = min(stop - shift, before.spans[span, 2] + 1, tables.progress[other].last_end + 1)
        if low < high:
            _lower(tables.ending[index, low + shift : high + shift], tables.ending[other, low:high])
    clock = grid.clock[begin:stop]
    rate, due, fine, late_after = job.rate, job.due, job.fine, job.late_after
    for step in range(len(values)):
        values[step] += (np.floor(rate * (clock[step] - due) + fine) if clock[step] > late_after else 0.0) - prize
    _lower(tables.ended[job.family, begin:stop], values)
    tables.progress[index].next_end = stop


@inlined
def _change_family(grid: TimeGrid, tables: PathTables, step: int, steps: int) -> None:
    """Complete `ended` and `entered` at a step at which all jobs' ends are valued."""
    ended, entered, families = tables.ended, tables.entered, len(grid.setup)
    for family in range(families):
        value = ended[family, step]
        if value < ended[family, step - 1]:
            for target in range(families):
                ready = step + grid.setup[family, target]
                if ready < steps and target != family:
                    entered[target, ready] = min(entered[target, ready], value)
        else:
            ended[family, step] = ended[family, step - 1]
    for family in range(families):
        entered[family, step] = min(entered[family, step], entered[family, step - 1])


@inlined
def _ends_at(grid: TimeGrid, tables: PathTables, index: int, step: int, value: float) -> bool:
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
def cheapest_path(grid: TimeGrid, before: Predecessors, prizes: Floats, tables: PathTables) -> tuple[float, int]:
    """Return its value and its number of jobs, and write them to `tables.path`. The empty path has the value 0."""
    jobs, progress = grid.jobs, tables.progress
    steps, stride = 1, len(grid.clock)
    for index in range(len(jobs)):
        job = jobs[index]
        last_end = _last_gainful_end(job, grid.clock, prizes[job.number])
        progress[index].next_end, progress[index].last_end = job.first_end, last_end
        if last_end >= job.first_end:
            steps, stride = max(steps, last_end + 1), min(stride, job.duration)
    for family in range(len(grid.setup)):
        tables.ended[family, :steps] = np.inf
        tables.entered[family, :steps] = np.inf
        if grid.initial_setup[family] < steps:
            tables.entered[family, grid.initial_setup[family]] = 0.0

    for now in range(1, steps, stride):  # all before `now` is final, and so decides each job's ends for its duration
        for index in range(len(jobs)):
            last_end = progress[index].last_end
            if progress[index].next_end <= min(last_end, now + stride - 1):
                stop = min(now + jobs[index].duration, last_end + 1)
                _value_ends(grid, before, tables, index, prizes[jobs[index].number], stop)
        for step in range(now, min(now + stride, steps)):
            _change_family(grid, tables, step, steps)

    best, index, end, length = 0.0, _NO_JOB, 0, 0
    for family in range(len(grid.setup)):
        if tables.ended[family, steps - 1] < best:
            best = tables.ended[family, steps - 1]
            index, end = _last_job(grid, tables, family, steps - 1)
    while index != _NO_JOB:
        job = jobs[index]
        tables.path[length, 0], tables.path[length, 1] = job.number, end
        length += 1
        value = tables.ending[index, end] - _cost(job, grid.clock[end]) + prizes[job.number]
        index, end = _job_before(grid, before, tables, index, end - job.duration, value)
    return best, length
