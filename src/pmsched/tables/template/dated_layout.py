"""An instance's dates as the columns and sheets of the workbook that `template` and `convert` write."""

import datetime as dt
import math
from collections.abc import Iterable

from pmsched.problem import InputError, Instance
from pmsched.problem.calendars import Shifts
from pmsched.tables.dated.shifts import WEEK, Span, weekly
from pmsched.tables.units import SECONDS
from pmsched.tables.values.clock import START_EXAMPLE
from pmsched.tables.values.spelling import DAY

Value = str | float | dt.datetime | dt.date | dt.time | None
DatedColumn = tuple[str, str, list[Value]]  # header, note, values

EXAMPLE_START = dt.datetime(2027, 3, 1, 6)
_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_USED = "Used with --objective or --plan-start."
_NOTES = {
    "Due date": "When the order should be done: 2027-03-02 14:00, or a day alone for the end of that day. Empty for "
    f"none. Plan by it with --objective tardiness {START_EXAMPLE}.",
    "Release": f"Work starts no earlier, though its setup may. A day alone is its beginning. Empty for now. {_USED}",
    "Weight of lateness": f"With 3, being late costs three times as much as with 1. Empty is 1. {_USED}",
    "Frozen on": f"The machine on which the order stays. Frozen orders run first, in the order of their rows. {_USED}",
    "Frozen position": "The order of the frozen jobs on their machine, in place of that of the rows.",
    "Available from": f"Until then the machine is busy with other work. Empty for now. {_USED}",
    "Machine": "One machine, or several with semicolons between them. Empty means all.",
    "Days": "As in Mon-Fri, or Mon, Wed, Sat. A shift belongs to the day on which it begins, and repeats every week.",
    "shift From": "As in 06:00. Work pauses outside the shifts. For a break, write two rows. A machine with no row "
    f"works around the clock. {_USED}",
    "shift To": "As in 14:00. A time before From is on the next day.",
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
        downtime=[*others, [[0, 2 * hour], [26 * hour, 30 * hour]]],
    )


def with_weekly_shifts(instance: Instance) -> Instance:
    """The same working times with a week as their period, which is how a workbook gives them back."""
    if "shifts" not in instance.constraints:
        return instance
    weeks = (calendar.shifts and _week(calendar.shifts, instance) for calendar in instance.calendars)
    return instance.replace(shifts=[weekly(week, instance.unit or "") if week else None for week in weeks])


def job_columns(instance: Instance) -> list[DatedColumn]:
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


def machine_columns(instance: Instance) -> list[DatedColumn]:
    ends = [next((end for begin, end in own.downtime if begin == 0), math.inf) for own in instance.calendars]
    return [_moments("Available from", instance, ends)] if any(map(math.isfinite, ends)) else []


def calendar_sheets(instance: Instance) -> dict[str, list[DatedColumn]]:
    sheets = {}
    patterns = [calendar.shifts for calendar in instance.calendars]
    owners = [(None, patterns[0])] if len(set(patterns)) == 1 else zip(instance.machine_names, patterns, strict=True)
    if any(patterns):
        rows = [(name, *row) for name, shifts in owners for row in _shift_rows(shifts, instance)]
        keys = ("Machine", "Days", "shift From", "shift To")
        sheets["Shifts"] = [_column(key, values) for key, values in zip(keys, zip(*rows, strict=True), strict=True)]
    calendars = zip(instance.machine_names, instance.calendars, strict=True)
    if stops := [(name, begin, end) for name, own in calendars for begin, end in own.downtime if begin > 0]:
        sheets["Downtime"] = [
            _column("Machine", (stop[0] for stop in stops)),
            _moments("stop From", instance, [stop[1] for stop in stops]),
            _moments("stop To", instance, [stop[2] for stop in stops], day_end=True),
        ]
    return sheets


def _column(key: str, values: Iterable[Value]) -> DatedColumn:
    return key.removeprefix("shift ").removeprefix("stop "), _NOTES[key], list(values)


def _moments(key: str, instance: Instance, times: list[float], day_end: bool = False) -> DatedColumn:
    """Dates where they say the times exactly, and otherwise the numbers. Infinity is an empty cell."""
    spans = {time: _span(time, instance) for time in times if math.isfinite(time)}
    if instance.plan_start is None or None in spans.values():
        header, note, values = _column(key, (time if time in spans else None for time in times))
        unit = f" ({instance.unit})" if instance.unit in SECONDS else ""
        return header + unit, f"{note} A number counts from the plan's start.", values
    moments = {time: instance.plan_start + span for time, span in spans.items() if span is not None}
    days = {time: at.date() - DAY * day_end for time, at in moments.items() if at.time() == dt.time()}
    return _column(key, (days.get(time, moments.get(time)) for time in times))


def _span(time: float, instance: Instance) -> dt.timedelta | None:
    """None unless the time is whole seconds, within a lifetime."""
    if instance.unit not in SECONDS:
        return None
    seconds = round(time * SECONDS[instance.unit])
    return dt.timedelta(seconds=seconds) if seconds / SECONDS[instance.unit] == time and abs(seconds) < 1e9 else None


def _shift_rows(shifts: Shifts | None, instance: Instance) -> list[tuple[str, dt.time, dt.time]]:
    """Days, from and to: a row for each time of day, of 24 hours at most."""
    if shifts is None:
        return [("Mon-Sun", dt.time(), dt.time())]
    days: dict[tuple[dt.time, dt.time], list[int]] = {}
    for begin, end in _week(shifts, instance):
        while begin < end:
            stop = end if end - begin <= DAY else begin + DAY
            first, last = ((instance.plan_start or dt.datetime.min) + edge for edge in (begin, stop))
            days.setdefault((first.time(), last.time()), []).append(first.weekday())
            begin = stop
    return [(_day_list(sorted(own)), *hours) for hours, own in sorted(days.items())]


def _week(shifts: Shifts, instance: Instance) -> list[Span]:
    """The working times of one week, counted from the plan's start."""
    if instance.plan_start is None:
        raise InputError(f"A workbook has its shifts by the clock, so say when the plan begins, as in {START_EXAMPLE}.")
    period, *edges = (_span(time, instance) for time in (shifts.period, *(t for span in shifts.work for t in span)))
    exact = [edge for edge in edges if edge is not None]
    if period is None or WEEK % period or period < DAY / 24 or len(exact) < len(edges):
        raise InputError("A workbook holds only shifts that repeat every week, in whole seconds. Convert to JSON.")
    times = [edge + turn * period for turn in range(WEEK // period) for edge in exact]
    spans: list[Span] = []
    for begin, end in zip(times[::2], times[1::2], strict=True):
        spans.append((spans.pop()[0] if spans and spans[-1][1] == begin else begin, end))
    if len(spans) > 1 and spans[-1][1] == spans[0][0] + WEEK:  # the plan starts within this shift
        spans.append((spans.pop()[0], spans.pop(0)[1] + WEEK))
    return spans


def _day_list(days: list[int]) -> str:
    names = [_DAY_NAMES[day] for day in days]
    return f"{names[0]}-{names[-1]}" if len(days) > 2 and days[-1] - days[0] == len(days) - 1 else ", ".join(names)
