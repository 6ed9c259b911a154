"""What both kinds of chart draw: bars that break at each pause, and marks for the jobs that are new or have moved."""

import bisect
from collections.abc import Iterator
from typing import NamedTuple

from pmsched.formats.schedules.comparison import Comparison
from pmsched.problem import Schedule

LATE, SETUP, SETUP_EDGE, EDGE = "#c81e1e", "#ffffff", "#666666", "#55606b"
OFF_SHIFT, DOWNTIME = "#e9e9e9", "#b8b8b8"
MOVED, NEW = "Moved", "New"  # marked with a black diamond, and a white circle
_MAX_PAUSES = 50_000  # more cannot be told apart on a page, so none is drawn

Span = tuple[float, float]


class Bar(NamedTuple):
    job: int
    begin: float
    end: float


class MachineBars(NamedTuple):
    work: list[Bar]
    setups: list[Bar]
    pauses: list[Span]
    downtime: list[Span]


def machine_bars(schedule: Schedule) -> list[MachineBars]:
    instance, until = schedule.instance, schedule.makespan
    pauses = {calendar: calendar.pauses(until) for calendar in set(instance.calendars)}
    are_drawn = sum(len(pauses[calendar]) for calendar in instance.calendars) <= _MAX_PAUSES
    rows = [
        MachineBars(
            work=[],
            setups=[],
            pauses=[(begin, end) for begin, end in pauses[calendar].tolist()] if are_drawn else [],
            downtime=[(begin, min(end, until)) for begin, end in calendar.downtime if begin < until],
        )
        for calendar in instance.calendars
    ]
    for slot, setup in zip(schedule.slots, schedule.setup_spans, strict=True):
        row = rows[slot.machine]
        row.work.extend(
            list(_pieces(slot.job, slot.start, slot.end, row.pauses)) or [Bar(slot.job, slot.end, slot.end)]
        )
        if slot.setup:
            row.setups.extend(_pieces(slot.job, *setup, row.pauses))
    for machine, (row, load) in enumerate(zip(rows, schedule.loads, strict=True)):
        if row.work and instance.final_setup[machine, row.work[-1].job]:
            row.setups.extend(_pieces(row.work[-1].job, row.work[-1].end, load, row.pauses))
    return rows


def change_marks(schedule: Schedule, comparison: Comparison | None) -> dict[int, str]:
    """`MOVED` or `NEW`, by job."""
    marks = {} if comparison is None else dict.fromkeys(comparison.moved, MOVED) | dict.fromkeys(comparison.new, NEW)
    return {job: marks[name] for job, name in enumerate(schedule.instance.job_names) if name in marks}


def _pieces(job: int, begin: float, end: float, pauses: list[Span]) -> Iterator[Bar]:
    noise = 1e-9 * end  # a pause's edge and a job's end may differ in their last digit
    for at in range(bisect.bisect_right(pauses, begin, key=lambda pause: pause[1]), len(pauses)):
        if pauses[at][0] >= end:
            break
        if pauses[at][0] - begin > noise:
            yield Bar(job, begin, pauses[at][0])
        begin = pauses[at][1]
    if end - begin > noise:
        yield Bar(job, begin, end)
