"""A schedule as the terminal shows it: a table per machine, the measures, and the late jobs."""

import math
from collections.abc import Iterator

from pmsched.formats.display import counted, printable, rounded, wall_clock, with_unit
from pmsched.formats.schedules import columns
from pmsched.problem import Schedule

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


def measures(schedule: Schedule, all_four: bool) -> Iterator[str]:
    instance, unit = schedule.instance, schedule.instance.unit
    end = instance.plan_start and wall_clock(instance.to_datetime(schedule.makespan), is_end=True, year=True)
    yield f"Makespan: {with_unit(rounded(schedule.makespan), unit)}" + (f" (until {end})" if end else "")
    yield f"Total setup: {with_unit(rounded(schedule.total_setup), unit)}"
    if not (all_four or columns.is_dated(instance)):
        return
    marks, weighted = columns.late_marks(schedule), (instance.weight != 1).any()
    count = f"{len(marks):,} of {instance.num_jobs:,}"
    yield f"Tardiness: {with_unit(rounded(schedule.tardiness), unit)}" + (" (weighted)" if weighted else "")
    by_weight = f"{rounded(schedule.late_jobs)} by weight ({count})"
    yield f"Late jobs: {count if schedule.late_jobs == len(marks) else by_weight}"
    for kind, lead in _LATE_LISTS.items():
        if jobs := [job for job, mark in marks.items() if mark == kind]:
            late = [
                f"{instance.job_names[job]} by {with_unit(rounded(schedule.lateness[job], 4), unit)}"
                for job in jobs[:_MOST_LISTED]
            ]
            more = f" and {len(jobs) - len(late):,} more" if len(jobs) > len(late) else ""
            yield f"  {lead}: {', '.join(late)}{more}"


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
    return cells
