"""What a line does, shift by shift: work, changeovers, waiting for a release, and stops."""

import bisect
import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from pmsched.formats.schedules.floor.shifts import ShiftStart, shifts_until
from pmsched.problem import Calendar, Schedule
from pmsched.problem.arguments import Times
from pmsched.problem.clock import WorkingTime
from pmsched.problem.dates import UNIT_SECONDS

MAX_LINE_DAYS = 20_000  # lines times days: a longer plan is not divided, or it would have millions of rows
_NOISE = 1e-11  # of a time: a shift's edge and a job's end may differ in their last digits


class Doing(Enum):
    WORK, SETUP, FINAL_SETUP, WAITING, STOP = range(5)


class Activity(NamedTuple):
    """`length` is in working time. A stop has no job. A part that another shift has begun `is_continued`."""

    doing: Doing
    job: int
    begin: float
    end: float
    length: float
    is_continued: bool = False
    goes_on_at: float | None = None


class ShiftPlan(NamedTuple):
    """`open_time` is its working time, up to the end of the whole plan."""

    begin: float
    end: float
    open_time: float
    activities: list[Activity]

    def total(self, *doings: Doing) -> float:
        return sum(activity.length for activity in self.activities if activity.doing in doings)


class LineTimeline(NamedTuple):
    """Unless it `is_by_shift`, the whole plan is its one shift."""

    shifts: list[ShiftPlan]
    is_by_shift: bool

    def total(self, *doings: Doing) -> float:
        return sum(shift.total(*doings) for shift in self.shifts)


def line_timelines(schedule: Schedule, handovers: Mapping[str, Sequence[ShiftStart]]) -> list[LineTimeline]:
    instance, until = schedule.instance, schedule.makespan
    start, unit = instance.plan_start, UNIT_SECONDS.get(instance.unit or "", 1)
    is_by_shift = start is not None and instance.num_machines * until * unit / 86_400 <= MAX_LINE_DAYS

    @functools.cache
    def working_time(calendar: Calendar) -> WorkingTime:
        return WorkingTime(calendar.spells(until), _NOISE)

    @functools.cache
    def edges(calendar: Calendar, own: tuple[ShiftStart, ...]) -> Times:
        shifts = shifts_until(calendar, unit, start, until * unit, own) if start and is_by_shift else []
        return np.array(shifts) / unit if shifts else np.array([[0.0, until]])

    timelines = []
    for name, calendar, activities in zip(instance.machine_names, instance.calendars, _whole(schedule), strict=True):
        bare = replace(calendar, downtime=())
        shifts, own_time = edges(bare, tuple(handovers.get(name, ()))), working_time(calendar)
        open_times = np.diff(own_time.at(shifts)).ravel().tolist()
        plans = [ShiftPlan(a, b, time, []) for (a, b), time in zip(shifts.tolist(), open_times, strict=True)]
        stops = [
            Activity(Doing.STOP, -1, begin, min(end, until), 0.0) for begin, end in calendar.downtime if begin < until
        ]
        _share_out(activities, own_time, plans)
        _share_out(stops, working_time(bare), plans)
        for plan in plans:
            plan.activities.sort(key=lambda activity: activity.begin)
        timelines.append(LineTimeline(plans, is_by_shift))
    return timelines


def _whole(schedule: Schedule) -> list[list[Activity]]:
    """By machine, before any is divided. A wait's length is yet to be found, and may be nothing."""
    instance = schedule.instance
    lines: list[list[Activity]] = [[] for _ in schedule.sequences]
    for slot, (setup_start, setup_end) in zip(schedule.slots, schedule.setup_spans, strict=True):
        line, work = lines[slot.machine], float(instance.processing[slot.machine, slot.job])
        if slot.setup:
            line.append(Activity(Doing.SETUP, slot.job, setup_start, setup_end, slot.setup))
        if instance.release[slot.job] > setup_end:
            line.append(Activity(Doing.WAITING, slot.job, setup_end, slot.start, 0.0))
        line.append(Activity(Doing.WORK, slot.job, slot.start, slot.end, work))
    for machine, line in enumerate(lines):
        if line and (length := float(instance.final_setup[machine, line[-1].job])):
            line.append(Activity(Doing.FINAL_SETUP, line[-1].job, line[-1].end, schedule.loads[machine], length))
    return lines


def _share_out(activities: list[Activity], own_time: WorkingTime, shifts: list[ShiftPlan]) -> None:
    """Give each shift its part of each activity, from the first moment at which the line works on it to the last."""
    if not activities:
        return
    begins = [shift.begin for shift in shifts]
    worked_by = own_time.at(np.array([shift.end for shift in shifts])).tolist()
    worked_by[-1] = np.inf
    spans = own_time.at(np.array([(activity.begin, activity.end) for activity in activities])).tolist()
    for activity, (first, last) in zip(activities, spans, strict=True):
        noise, parts = _NOISE * activity.end, []
        at = bisect.bisect_right(worked_by, first + noise)
        while last - first > noise:
            if (reached := min(last, worked_by[at])) - first > noise:
                parts.append((at, first, reached))
            first, at = reached, at + 1
        if not parts:
            if activity.doing not in (Doing.WAITING, Doing.STOP):  # a job of no length has its row all the same
                shifts[max(0, bisect.bisect_right(begins, activity.end) - 1)].activities.append(activity)
            continue
        _, firsts, lasts = np.array(parts).T
        starts, ends = own_time.start(firsts).tolist(), own_time.end(lasts).tolist()
        for (at, first, last), begin, end, next_begin in zip(parts, starts, ends, [*starts[1:], None], strict=True):
            part = Activity(activity.doing, activity.job, begin, end, last - first, at != parts[0][0], next_begin)
            shifts[at].activities.append(part)
