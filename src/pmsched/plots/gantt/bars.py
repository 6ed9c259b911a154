"""What both kinds of chart draw: bars that break at each pause, and a colour for each family."""

import bisect
import colorsys
from collections.abc import Iterator
from typing import NamedTuple

from pmsched.problem import Instance, Schedule

LATE, SETUP, SETUP_EDGE, EDGE = "#c81e1e", "#ffffff", "#666666", "#55606b"
OFF_SHIFT, DOWNTIME = "#e9e9e9", "#b8b8b8"
# Light enough for black names, and with no red or grey, which mean late and standing still.
_PALETTE = (
    *("#a9d0ee", "#ffc880", "#a8dda0", "#cdb9ec", "#fbf08a", "#8fdcd4"),
    *("#f5c0e0", "#cfb497", "#7fa8e0", "#c6cf6e", "#6fbf9a", "#b58fd0"),
)
_BY_NAME = {  # a family called Red must not be drawn blue
    **{"white": "#fdfdf8", "black": "#8d97a5", "red": "#f4a6a0", "blue": "#a9d0ee", "green": "#a8dda0"},
    **{"yellow": "#fbf08a", "orange": "#ffc880", "purple": "#cdb9ec", "pink": "#f5c0e0", "brown": "#cfb497"},
}
_GOLDEN_TURN = 0.381966  # each further hue lies far from those just before it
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


def family_colours(instance: Instance) -> dict[str, str]:
    """Of the families that have jobs."""
    names = instance.family_names
    used = [] if names is None else [names[family] for family in sorted(set(instance.setup_row.tolist()))]
    if len({name.lower() for name in used} & _BY_NAME.keys()) == len(used):
        return {name: _BY_NAME[name.lower()] for name in used}
    return {name: _colour(number) for number, name in enumerate(used)}


def job_colours(instance: Instance) -> list[str]:
    if (names := instance.family_names) is None:
        return [_PALETTE[0]] * instance.num_jobs
    colours = family_colours(instance)
    return [colours[names[family]] for family in instance.setup_row.tolist()]


def _colour(number: int) -> str:
    if number < len(_PALETTE):
        return _PALETTE[number]
    hue = 0.07 + 0.85 * (number * _GOLDEN_TURN % 1)
    shares = colorsys.hls_to_rgb(hue, (0.66, 0.76, 0.85)[number % 3], 0.55)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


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
