"""The columns of a schedule's file. The first five are in every one; a plan with dates has more after them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from pmsched.formats.display import decimal
from pmsched.formats.schedules.explanation import explain
from pmsched.formats.schedules.handover import handover_columns
from pmsched.problem import Instance, Schedule
from pmsched.problem.result import plain_number
from pmsched.problem.timing import late_even_if_first

SETUP_AT, START_AT, END_AT, DUE_AT = "setup_at", "start_at", "end_at", "due_at"
# Not missed in reading.
COMPUTED = ("family", SETUP_AT, START_AT, END_AT, DUE_AT, "due", "lateness", "late", "slack", "reason")
LATE, LATE_IF_FIRST, LATE_FROZEN = "late", "late even if first", "late and frozen"


def is_dated(instance: Instance) -> bool:
    return bool(instance.has_due_dates or instance.constraints or instance.plan_start)


def tidy(time: float) -> float:
    return int(time) if float(time).is_integer() else plain_number(float(decimal(time)))


def family_names(instance: Instance) -> list[str] | None:
    """By job."""
    names = instance.family_names
    return None if names is None else [names[family] for family in instance.setup_row.tolist()]


def late_marks(schedule: Schedule) -> dict[int, str]:
    """The late jobs, the latest first, each with whether another order of the jobs could help it."""
    late = sorted((job for job, time in enumerate(schedule.lateness) if time), key=lambda job: -schedule.lateness[job])
    if not late:
        return {}
    hopeless, frozen = late_even_if_first(schedule.instance), set().union(*schedule.instance.frozen)
    return {job: LATE_FROZEN if job in frozen else LATE_IF_FIRST if hopeless[job] else LATE for job in late}


def schedule_columns(schedule: Schedule) -> dict[str, list[Any]]:
    """By header, a value for each job in running order. None is an empty cell."""
    instance, slots = schedule.instance, schedule.slots
    jobs = [slot.job for slot in slots]
    columns: dict[str, list[Any]] = {
        "job": [instance.job_names[job] for job in jobs],
        "machine": [instance.machine_names[slot.machine] for slot in slots],
        "setup": [tidy(slot.setup) for slot in slots],
        "start": [tidy(slot.start) for slot in slots],
        "end": [tidy(slot.end) for slot in slots],
    }
    if not is_dated(instance):
        return columns
    if families := family_names(instance):
        columns["family"] = [families[job] for job in jobs]
    due = [tidy(time) if time < float("inf") else None for time in instance.due[jobs].tolist()]
    if instance.plan_start:
        setups = zip(slots, schedule.setup_spans, strict=True)
        columns[SETUP_AT] = _dates(instance, (span[0] if slot.setup else slot.start for slot, span in setups))
        columns[START_AT] = _dates(instance, (slot.start for slot in slots))
        columns[END_AT] = _dates(instance, (slot.end for slot in slots))
        if instance.has_due_dates:
            columns[DUE_AT] = _dates(instance, due)
    if instance.has_due_dates:
        marks = late_marks(schedule)
        columns["due"] = due
        columns["lateness"] = [tidy(schedule.lateness[job]) for job in jobs]
        columns["late"] = [marks.get(job) for job in jobs]
        orders = list(map(explain(schedule).__getitem__, columns["job"]))
        columns["slack"] = [None if order.slack is None else tidy(order.slack) for order in orders]
        columns["reason"] = [order.reason for order in orders]
    if instance.plan_start:
        columns |= handover_columns(schedule, tidy)
    return columns


def _dates(instance: Instance, times: Iterable[float | None]) -> list[datetime | None]:
    return [None if time is None else instance.to_datetime(time) for time in times]
