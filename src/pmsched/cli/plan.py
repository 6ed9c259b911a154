"""A schedule as the terminal shows it: a table per machine, the tight and the late jobs, and the measures."""

import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP

from pmsched.formats.display import counted, printable, rounded, wall_clock, with_unit
from pmsched.formats.schedules import columns
from pmsched.formats.schedules.explanation import explain, tight_below
from pmsched.problem import Schedule, ends_if_first

_WIDEST_NAME = 48  # a longer name pushes its own row out, and no other
_MOST_LISTED = 10
_LATE_LISTS = {
    columns.LATE: "Late",
    columns.LATE_IF_FIRST: "Late even if run first",
    columns.LATE_FROZEN: "Late where frozen",
}


def tables(schedule: Schedule) -> Iterator[str]:
    from rich.cells import cell_len

    instance, times = schedule.instance, _TimeTexts(schedule)
    names = {"job": [printable(name) for name in instance.job_names]}
    if columns.is_dated(instance) and (families := columns.family_names(instance)):
        names["family"] = list(map(printable, families))
    cells = _time_cells(schedule, times)
    extra = "(final setup)" if instance.final_setup.any() else ""
    name_widths = [
        min(_WIDEST_NAME, max(map(cell_len, [key, *own, extra * (key == "job")]))) for key, own in names.items()
    ]
    least = max(5, len(times.length(schedule.makespan)))
    widths = [max(least, len(key), *map(len, own.values())) for key, own in cells.items()]

    def row(labels: list[str], texts: list[str]) -> str:
        left = (
            f"  {label}{' ' * (width - cell_len(label))}" for label, width in zip(labels, name_widths, strict=False)
        )
        right = (f"  {text:>{width}}" for text, width in zip(texts, widths, strict=False))
        return "".join((*left, *right)).rstrip()

    for machine, (sequence, load) in enumerate(zip(schedule.sequences, schedule.loads, strict=True)):
        name = instance.machine_names[machine]
        if sequence:
            done = with_unit(times.moment(load, is_end=True), None if instance.plan_start else instance.unit)
            yield f"{name}: {counted(len(sequence), 'job')}, done at {done}"
            yield row(list(names), list(cells))
            for job in sequence:
                yield row([own[job] for own in names.values()], [own[job] for own in cells.values()])
            if final := instance.final_setup[machine, sequence[-1]]:
                yield row([extra, ""], [times.length(final), "", times.moment(load, is_end=True)])
        else:
            yield f"{name}: no jobs"
        yield ""
    if instance.has_due_dates and (lines := list(_at_risk(schedule))):
        yield from (*lines, "")


def _at_risk(schedule: Schedule) -> Iterator[str]:
    """The tightest jobs with their slack, and the latest with their reasons."""
    orders, unit = explain(schedule).values(), schedule.instance.unit
    if tight := sorted((order.slack or 0.0, order.order) for order in orders if order.tight):
        listed = [f"{name} ({with_unit(rounded(slack, 3, ROUND_DOWN), unit)})" for slack, name in tight[:_MOST_LISTED]]
        least = with_unit(rounded(tight_below(schedule), 3, ROUND_UP), unit)
        yield f"Tight, with under {least} of working time to spare: {_with_rest(listed, len(tight))}"
    if late := sorted((order for order in orders if order.reason), key=lambda order: -order.lateness):
        yield "Why late:"
        yield from (f"  {order.order} on {order.line}. {order.reason}" for order in late[:_MOST_LISTED])
        if len(late) > _MOST_LISTED:
            yield f"  --output has the reasons for {len(late) - _MOST_LISTED:,} more."


def measures(schedule: Schedule, all_four: bool) -> Iterator[str]:
    instance, unit = schedule.instance, schedule.instance.unit
    end = instance.plan_start and wall_clock(instance.to_datetime(schedule.makespan), is_end=True, year=True)
    yield f"Makespan: {with_unit(rounded(schedule.makespan), unit)}" + (f" (until {end})" if end else "")
    yield f"Total setup: {with_unit(rounded(schedule.total_setup), unit)}"
    if "changes" in schedule.measures:
        yield f"Changes: {schedule.measures['changes']:,.0f}"
    if not (all_four or columns.is_dated(instance)):
        return
    marks, weighted = columns.late_marks(schedule), (instance.weight != 1).any()
    count = f"{len(marks):,} of {instance.num_jobs:,}"
    yield f"Tardiness: {with_unit(rounded(schedule.tardiness), unit)}" + (" (weighted)" if weighted else "")
    by_weight = f"{rounded(schedule.late_jobs)} by weight ({count})"
    yield f"Late jobs: {count if schedule.late_jobs == len(marks) else by_weight}"
    for kind, lead in _LATE_LISTS.items():
        if jobs := [job for job, mark in marks.items() if mark == kind]:
            least = ends_if_first(instance) - instance.due if kind == columns.LATE_IF_FIRST else schedule.lateness
            late = [_late_by(schedule, job, least[job]) for job in jobs[:_MOST_LISTED]]
            lead += " after the frozen orders" * (kind == columns.LATE_IF_FIRST and any(instance.frozen))
            yield f"  {lead}: {_with_rest(late, len(jobs))}"


def _late_by(schedule: Schedule, job: int, lateness: float) -> str:
    """With the job's lateness in the plan, if that is another."""
    instance = schedule.instance
    stated, planned = (with_unit(rounded(time, 4), instance.unit) for time in (lateness, schedule.lateness[job]))
    return f"{instance.job_names[job]} by {stated}" + f" ({planned} in this plan)" * (planned != stated)


def _with_rest(listed: list[str], count: int) -> str:
    return ", ".join(listed) + f" and {count - len(listed):,} more" * (count > len(listed))


class _TimeTexts:
    """As few decimals as show every time exactly, within about five digits of the makespan; or dates."""

    def __init__(self, schedule: Schedule) -> None:
        self.instance = instance = schedule.instance
        due = [time for time in instance.due.tolist() if time < math.inf]
        times = {
            *schedule.loads,
            *due,
            *(time for slot in schedule.slots for time in (slot.setup, slot.start, slot.end)),
        }
        most = max(2, 4 - math.floor(math.log10(schedule.makespan or 1)))
        fractions = (rounded(time, 12).partition(".")[2] for time in times if time % 1)
        self.decimals = min(most, max(map(len, fractions), default=0))
        edges = [instance.to_datetime(edge(times)) for edge in (min, max)] if instance.plan_start else []
        self.with_year = bool(edges) and (edges[1] - edges[0]).days > 300

    def length(self, time: float) -> str:
        return f"{time:.{self.decimals}f}"

    def moment(self, time: float, is_end: bool = False) -> str:
        if self.instance.plan_start is None:
            return self.length(time)
        return wall_clock(self.instance.to_datetime(time), is_end=is_end, year=self.with_year)


def _time_cells(schedule: Schedule, times: _TimeTexts) -> dict[str, dict[int, str]]:
    """By header and job."""
    slots, instance = schedule.slots, schedule.instance
    cells = {
        "setup": {slot.job: times.length(slot.setup) for slot in slots},
        "start": {slot.job: times.moment(slot.start) for slot in slots},
        "end": {slot.job: times.moment(slot.end, is_end=True) for slot in slots},
    }
    if instance.has_due_dates:
        due = enumerate(instance.due.tolist())
        cells["due"] = {job: times.moment(time, is_end=True) if time < math.inf else "" for job, time in due}
        cells["late by"] = {job: times.length(time) if time else "" for job, time in enumerate(schedule.lateness)}
        cells["slack"] = {
            job: "" if order.slack is None or order.lateness else "tight " * order.tight + times.length(order.slack)
            for job, order in enumerate(explain(schedule).values())
        }
    return cells
