"""An instance's dates as the columns and sheets of the workbook that `template` and `convert` write."""

import datetime as dt
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pmsched.problem import InputError, Instance
from pmsched.problem.calendars import Shifts, merged
from pmsched.tables.building.calendars.entries import DAY_SECONDS, WEEK_SECONDS
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.issues import refuse
from pmsched.tables.template.writing import SheetColumn, Sheets, Value
from pmsched.tables.units import SECONDS, Floats
from pmsched.tables.values.clock import NEEDS_START
from pmsched.tables.values.spelling import DAY

EXAMPLE_START = dt.datetime(2027, 3, 1, 6)
START_EXAMPLE = f'--plan-start "{EXAMPLE_START:%Y-%m-%d %H:%M}"'
_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_ONLY_WEEKS = "A workbook holds only shifts that repeat every week, in whole seconds. Convert to JSON."
_USED = "Used with --objective or --plan-start."
_DUE = ROLES["jobs"]["due"]
_NOTES = {
    **{role.header: f"{role.help} {_USED}" for own in ROLES.values() for role in own.values() if role.is_dated},
    _DUE.header: f"{_DUE.help} Plan by it with --objective tardiness {START_EXAMPLE}.",
    "Machine": "One machine, or several with semicolons between them. Empty means all.",
    "Days": "As in Mon-Fri, or Mon, Wed, Sat, for every week; or a date, whose rows replace that day's weekly hours. "
    "A machine with only dates is off on all others. A shift belongs to the day on which it begins.",
    "shift From": "As in 06:00. Work pauses outside the shifts. For a break, write two rows. A machine with no row "
    f"works around the clock. {_USED}",
    "shift To": "As in 14:00. A time before From is on the next day. For a day off, write off here and under From.",
    "overtime From": f"As in 2027-03-06 08:00: work beyond the shifts. Downtime stops it too. {_USED}",
    "overtime To": "As in 2027-03-06 12:00.",
    "stop From": f"As in 2027-03-02 08:00, or a day alone for its beginning. {_USED}",
    "stop To": "As in 2027-03-02 12:00, or a day alone for the end of that day.",
}


def with_example_dates(instance: Instance) -> Instance:
    """The template's jobs, with an example in every dated column that leaves the solver a choice."""
    hour, jobs = 3600 / SECONDS[instance.unit or "min"], range(instance.num_jobs)
    two_shifts = {"period": 168 * hour, "work": [[24 * day * hour, (24 * day + 16) * hour] for day in range(5)]}
    others = [[] for _ in range(instance.num_machines - 1)]  # type: ignore[var-annotated]
    return instance.replace(
        plan_start=EXAMPLE_START,
        due=[(8, 18, 42)[job % 3] * hour for job in jobs],
        release=[4 * hour * (job == 1) for job in jobs],
        weight=[3 if job == 0 else 1 for job in jobs],
        frozen=[[0], *others],
        shifts=[two_shifts] * instance.num_machines,
        overtime=[[[122 * hour, 126 * hour]], *others],
        downtime=[*others, [[0, 2 * hour], [26 * hour, 30 * hour]]],
    )


def with_weekly_shifts(instance: Instance) -> Instance:
    """The same working times with a week as their period, which is how a workbook gives them back."""
    if "shifts" not in instance.constraints:
        return instance
    return instance.replace(shifts=[own.shifts and _weekly(own.shifts, instance) for own in instance.calendars])


def _weekly(shifts: Shifts, instance: Instance) -> dict[str, Any] | None:
    week = _week(shifts, instance)
    if week.tolist() == [[0, WEEK_SECONDS]] and not shifts.listed_until:
        return None
    unit = SECONDS[instance.unit or ""]
    return shifts.fields() | {"period": WEEK_SECONDS / unit, "work": week / unit}


def job_columns(instance: Instance) -> list[SheetColumn]:
    columns = []
    if any(map(math.isfinite, instance.due)):
        columns.append(_moments("Due date", instance, instance.due.tolist(), day_end=True))
    if instance.release.any():
        columns.append(_moments("Release", instance, [time or math.inf for time in instance.release.tolist()]))
    if (instance.weight != 1).any():
        columns.append(_column("Weight of lateness", instance.weight.tolist()))
    if any(instance.frozen):
        jobs, by_machine = range(instance.num_jobs), zip(instance.machine_names, instance.frozen, strict=True)
        columns.append(_column("Frozen on", map({j: name for name, own in by_machine for j in own}.get, jobs)))
        if any(list(own) != sorted(own) for own in instance.frozen):
            places = {job: at for own in instance.frozen for at, job in enumerate(own, start=1)}
            columns.append(_column("Frozen position", map(places.get, jobs)))
    return columns


def machine_columns(instance: Instance) -> list[SheetColumn]:
    ends = [next((end for begin, end in own.downtime if begin == 0), math.inf) for own in instance.calendars]
    return [_moments("Available from", instance, ends)] if any(map(math.isfinite, ends)) else []


def calendar_sheets(instance: Instance) -> Sheets:
    sheets = {}
    patterns = [calendar.shifts for calendar in instance.calendars]
    owners = [(None, patterns[0])] if len(set(patterns)) == 1 else zip(instance.machine_names, patterns, strict=True)
    if any(patterns):
        rows = [(name, *row) for name, shifts in owners for row in _shift_rows(shifts, instance)]
        keys = ("Machine", "Days", "shift From", "shift To")
        sheets["Shifts"] = [_column(key, values) for key, values in zip(keys, zip(*rows, strict=True), strict=True)]
    calendars = list(zip(instance.machine_names, instance.calendars, strict=True))
    if extras := [(name, begin, end) for name, own in calendars for begin, end in own.overtime]:
        sheets["Overtime"] = [
            _column("Machine", (extra[0] for extra in extras)),
            _moments("overtime From", instance, [extra[1] for extra in extras], day_end=None),
            _moments("overtime To", instance, [extra[2] for extra in extras], day_end=None),
        ]
    if stops := [(name, begin, end) for name, own in calendars for begin, end in own.downtime if begin > 0]:
        sheets["Downtime"] = [
            _column("Machine", (stop[0] for stop in stops)),
            _moments("stop From", instance, [stop[1] for stop in stops]),
            _moments("stop To", instance, [stop[2] for stop in stops], day_end=True),
        ]
    return sheets


def _column(key: str, values: Iterable[Value]) -> SheetColumn:
    header = key.removeprefix("shift ").removeprefix("overtime ").removeprefix("stop ")
    return SheetColumn(header, _NOTES[key], list(values))


def _moments(key: str, instance: Instance, times: list[float], day_end: bool | None = False) -> SheetColumn:
    """Dates where they say the times exactly, and otherwise the numbers. Infinity is an empty cell.

    Midnight is written as the day that it ends or begins, unless `day_end` is None.
    """
    spans = {time: _span(time, instance) for time in times if math.isfinite(time)}
    if instance.plan_start is None or None in spans.values():
        header, note, values = _column(key, (time if time in spans else None for time in times))
        unit = f" ({instance.unit})" if instance.unit in SECONDS else ""
        return SheetColumn(header + unit, f"{note} A number counts from the plan's start.", values)
    moments = {time: instance.plan_start + span for time, span in spans.items() if span is not None}
    if day_end is None:
        return _column(key, map(moments.get, times))
    days = {time: at.date() - DAY * day_end for time, at in moments.items() if at.time() == dt.time()}
    return _column(key, (days.get(time, moments.get(time)) for time in times))


def _span(time: float, instance: Instance) -> dt.timedelta | None:
    """None unless the time is whole seconds, within a lifetime."""
    if instance.unit not in SECONDS:
        return None
    seconds = round(time * SECONDS[instance.unit])
    return dt.timedelta(seconds=seconds) if seconds / SECONDS[instance.unit] == time and abs(seconds) < 1e9 else None


def _shift_rows(shifts: Shifts | None, instance: Instance) -> list[tuple[Value, Value, Value]]:
    """Days, from and to: a row for each time of day, or for each shift by date, of 24 hours at most."""
    if shifts is None:
        return [("Mon-Sun", dt.time(), dt.time())]
    start = _start(instance)
    if shifts.listed_until:
        return _rows_by_date(shifts, instance)
    week = _week(shifts, instance).tolist()
    if len(week) > 1 and week[-1][1] == week[0][0] + WEEK_SECONDS:  # the plan starts within this shift
        week.append([week.pop()[0], week.pop(0)[1] + WEEK_SECONDS])
    days: dict[tuple[dt.time, dt.time], list[int]] = {}
    for first, last in _day_by_day(week, start):
        days.setdefault((first.time(), last.time()), []).append(first.weekday())
    return [(_day_list(sorted(own)), *hours) for hours, own in sorted(days.items())]


def _rows_by_date(shifts: Shifts, instance: Instance) -> list[tuple[Value, Value, Value]]:
    """A table's last week repeats, so the part of that week which lies before the plan's start is listed too."""
    start, until = _start(instance), _whole_seconds([shifts.listed_until], instance)[0]
    past = np.maximum(_week(shifts, instance) - WEEK_SECONDS, until - WEEK_SECONDS)
    spans = merged(np.concatenate([past, _whole_seconds(shifts.listed, instance).reshape(-1, 2)]))
    rows: list[tuple[Value, Value, Value]] = [
        (first.date(), first.time(), last.time()) for first, last in _day_by_day(spans.tolist(), start)
    ]
    last_day = (start + dt.timedelta(seconds=until) - DAY).date()
    return rows if rows and rows[-1][0] == last_day else [*rows, (last_day, "off", "off")]


def _day_by_day(spans: list[list[float]], start: dt.datetime) -> Iterator[tuple[dt.datetime, dt.datetime]]:
    """The spans in pieces of 24 hours, each with its remainder first."""
    for begin, end in spans:
        edges = [begin, *reversed(np.arange(end, begin, -DAY_SECONDS).tolist())]
        yield from itertools.pairwise(start + dt.timedelta(seconds=edge) for edge in edges)


def _week(shifts: Shifts, instance: Instance) -> Floats:
    """The working times of one week, in seconds from the plan's start."""
    period = _whole_seconds([shifts.period], instance)[0]
    if period < DAY_SECONDS / 24 or WEEK_SECONDS % period:
        raise InputError(_ONLY_WEEKS)
    work = _whole_seconds(shifts.work, instance)
    return merged(np.concatenate([work + turn * period for turn in range(int(WEEK_SECONDS / period))]))


def _whole_seconds(times: Any, instance: Instance) -> Floats:
    _start(instance)
    spans = [_span(time, instance) for time in np.ravel(times).tolist()]
    if None in spans:
        raise InputError(_ONLY_WEEKS)
    return np.reshape([span.total_seconds() for span in spans if span is not None], np.shape(times))


def _start(instance: Instance) -> dt.datetime:
    if instance.plan_start is None:
        raise refuse("no-plan-start", None, "A workbook has its shifts by the clock.", NEEDS_START)
    return instance.plan_start


def _day_list(days: list[int]) -> str:
    names = [_DAY_NAMES[day] for day in days]
    return f"{names[0]}-{names[-1]}" if len(days) > 2 and days[-1] - days[0] == len(days) - 1 else ", ".join(names)
