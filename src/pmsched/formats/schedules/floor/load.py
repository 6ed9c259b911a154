"""The sheet of the load: how each line's working time is spent, day by day."""

from collections.abc import Sequence
from itertools import groupby

from pmsched.formats.cells import shortened
from pmsched.formats.schedules.floor.activities import Doing, LineTimeline, ShiftPlan
from pmsched.formats.schedules.floor.page import Page, PageColumn, PageRow, RowGroup
from pmsched.formats.schedules.floor.values import Formatted, Shown, TimeValues, day_value
from pmsched.problem import Schedule
from pmsched.problem.dates import UNIT_SECONDS

LOAD_SHEET = "Load"


def load_page(schedule: Schedule, times: TimeValues, timelines: Sequence[LineTimeline]) -> Page:
    """In hours if the plan has dates, and else in its own unit. It has no row of totals, so that it can be summed."""
    instance, is_by_day = schedule.instance, timelines[0].is_by_shift
    has_stops = any(timeline.total(Doing.STOP) for timeline in timelines)

    def amount(time: float) -> Formatted:
        if not times.is_dated:
            return times.number(time)
        hours = time * UNIT_SECONDS[instance.unit or ""] / 3600
        return Formatted(round(hours, 6), '0.00;-0.00;"-"', f"{hours:.2f}")

    def figures(shifts: Sequence[ShiftPlan]) -> list[Shown]:
        work, setup, idle, stopped = _spent(shifts)
        busy = (
            Formatted(round((work + setup) / (work + setup + idle), 4), "0%", "100%") if work + setup + idle else None
        )
        return [amount(work), amount(setup), amount(idle), *[amount(stopped)] * has_stops, busy]

    groups = []
    for name, timeline in zip(instance.machine_names, timelines, strict=True):
        if is_by_day:
            days = groupby(timeline.shifts, lambda shift: instance.to_datetime(shift.begin).date())
            rows = [PageRow([name, day_value(day), *figures(list(shifts))]) for day, shifts in days]
            work, setup, idle, _ = map(times.length_text, _spent(timeline.shifts))
            groups.append(RowGroup(f"{shortened(name, 40)}: work {work}, setup {setup}, idle {idle}", rows))
        else:
            groups.append(RowGroup(None, [PageRow([name, *figures(timeline.shifts)])]))
    words = ["Work", "Setup", "Idle", *["Stopped"] * has_stops]
    headers = [*(f"{word} (h)" if times.is_dated else times.header(word) for word in words), "Busy"]
    columns = [
        PageColumn("Line", least=80),
        *[PageColumn("Day")] * is_by_day,
        *(PageColumn(header, least=72, align="right") for header in headers),
    ]
    remark = f"{times.plan_label} until {times.moment_text(schedule.makespan, is_end=True)}."
    return Page(
        "Load",
        [remark + " A shift counts for the day on which it begins." * is_by_day],
        columns,
        groups,
        is_upright=True,
    )


def _spent(shifts: Sequence[ShiftPlan]) -> tuple[float, float, float, float]:
    """The time of work, of setups, of idling, and of stops."""
    work, setup, stopped = (
        sum(shift.total(*doings) for shift in shifts)
        for doings in ([Doing.WORK], [Doing.SETUP, Doing.FINAL_SETUP], [Doing.STOP])
    )
    open_time = sum(shift.open_time for shift in shifts)
    idle = open_time - work - setup
    return work, setup, idle if idle > 1e-9 * open_time else 0.0, stopped
