"""A schedule, and how good it is, in plain words."""

import math
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR

from pmsched.formats.display import counted, decimal, printable, rounded, with_unit
from pmsched.problem import Result, Schedule, Status

_WIDEST_NAME = 48  # a longer name pushes its own row out, and no other


def plan(schedule: Schedule) -> Iterator[str]:
    """A table per machine, and the totals."""
    from rich.cells import cell_len

    instance = schedule.instance
    decimals = _decimals(schedule)
    names = [printable(name) for name in instance.job_names]
    name_width = min(
        _WIDEST_NAME, max(map(cell_len, [*names, "(final setup)" if instance.final_setup.any() else "job"]))
    )
    width = max(5, len(f"{schedule.makespan:.{decimals}f}"))

    def row(name: str, *cells: float | str) -> str:
        texts = (cell if isinstance(cell, str) else f"{cell:.{decimals}f}" for cell in cells)
        return f"  {name}{' ' * (name_width - cell_len(name))}" + "".join(f"  {text:>{width}}" for text in texts)

    times = {slot.job: (slot.setup, slot.start, slot.end) for slot in schedule.slots}
    for machine, (sequence, load) in enumerate(zip(schedule.sequences, schedule.loads, strict=True)):
        name = instance.machine_names[machine]
        if sequence:
            yield f"{name}: {counted(len(sequence), 'job')}, done at {with_unit(f'{load:.{decimals}f}', instance.unit)}"
            yield row("job", "setup", "start", "end")
            yield from (row(names[job], *times[job]) for job in sequence)
            if final := instance.final_setup[machine, sequence[-1]]:
                yield row("(final setup)", final, "", load)
        else:
            yield f"{name}: no jobs"
        yield ""
    yield f"Makespan: {with_unit(rounded(schedule.makespan), instance.unit)}"
    yield f"Total setup: {with_unit(rounded(schedule.total_setup), instance.unit)}"


def quality(result: Result, schedule: Schedule) -> str:
    """How far from optimal the schedule can be. Every figure is rounded to the cautious side."""
    if result.status is Status.OPTIMAL:
        return "This schedule is optimal: it is proved that none finishes sooner."
    gap = gap_percent(schedule.makespan, result.lower_bound)
    if gap is None:
        return "How far this schedule is from optimal is not known: no lower bound was proved."
    unit = schedule.instance.unit
    excess = rounded(decimal(schedule.makespan) - decimal(result.lower_bound), 3, ROUND_CEILING)
    return (
        f"This schedule is at most {with_unit(excess, unit)} ({gap}%) longer than optimal: "
        f"none can finish before {with_unit(rounded(result.lower_bound, rounding=ROUND_FLOOR), unit)}."
    )


def gap_percent(makespan: float, bound: float) -> str | None:
    if bound <= 0:
        return None
    return rounded(max(100 * (decimal(makespan) - decimal(bound)) / decimal(bound), decimal(0)), 2, ROUND_CEILING)


def saving(start: Schedule, found: Schedule) -> str:
    unit = start.instance.unit
    before, after = (with_unit(rounded(schedule.makespan), unit) for schedule in (start, found))
    saved = decimal(start.makespan) - decimal(found.makespan)
    if saved <= 0:
        return f"Nothing saved: no schedule was found that beats the starting plan's {before}."
    percent = rounded(100 * saved / decimal(start.makespan), 3)
    return (
        f"Saved {with_unit(rounded(saved), unit)} ({percent}%) on the starting plan: makespan {before} -> {after}, "
        f"total setup {' -> '.join(with_unit(rounded(plan.total_setup), unit) for plan in (start, found))}."
    )


def _decimals(schedule: Schedule) -> int:
    """As few decimals as show every time exactly, within about five digits of the makespan."""
    most = max(2, 4 - math.floor(math.log10(schedule.makespan or 1)))
    times = {*schedule.loads, *(time for slot in schedule.slots for time in (slot.setup, slot.start, slot.end))}
    return min(most, max(len(rounded(time, 12).partition(".")[2]) for time in times))
