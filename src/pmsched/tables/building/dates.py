"""The jobs' due dates, releases, weights and frozen places, and when the machines become free."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats, Mask
from pmsched.tables.values.clock import PlanClock, is_blank, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import is_ticked, is_ticks, read_amounts

DATED_ROLES = ("due", "due_time", "release", "release_time", "weight", "frozen", "frozen_mark", "frozen_position")


def job_dates(jobs: Jobs, machines: Machines, runs: Mask, clock: PlanClock, findings: Findings) -> dict[str, Any]:
    """Keywords of `Instance`. `runs` says by machine and job whether it can run there."""
    table, fields = jobs.table, dict[str, Any]()
    for role in ("due", "release"):
        if column := table.column(role):
            with findings.step(column):
                times = _times(column, table.column(f"{role}_time"), clock)
                fields[role] = [None if t != t else t for t in times.tolist()] if role == "due" else np.fmax(times, 0)
    if column := table.column("weight"):
        with findings.step(column):
            fields["weight"] = _weights(column, jobs)
    if table.having("frozen", "frozen_mark"):
        with findings.step(table.grid):
            fields["frozen"] = _frozen(jobs, machines, runs)
    return fields


def due_by_day(jobs: Jobs, clock: PlanClock) -> frozenset[str]:
    """The jobs whose due date is a whole day: it has a beginning that is not its end."""
    if (column := jobs.table.column("due")) is None:
        return frozenset()
    hours = jobs.table.column("due_time")
    begins, ends = (clock.dates(column, day_end=day_end, hours=hours) for day_end in (False, True))
    return frozenset(jobs.names[at] for at in ends if begins[at] != ends[at])


def until_available(machines: Machines, clock: PlanClock) -> list[tuple[int, float, float]]:
    """A stop for each machine that is still busy when the plan starts."""
    if (column := machines.column("available")) is None:
        return []
    machines.texts(column)  # refuses two entries for one machine
    times = np.fmax(clock.times(column, "release", day_end=False), 0)
    return [(machine, 0.0, float(times[list(rows)].max())) for machine, rows in enumerate(machines.rows)]


def _times(column: Column, hours: Column | None, clock: PlanClock) -> Floats:
    for at, hour in enumerate(hours.cells) if hours else ():
        if hours and is_blank(column.cells[at]) and not is_blank(hour):
            raise refusal(hours, at, f"has no day in {quote(column.label)}.")
    return clock.times(column, column.mapped.role, day_end=column.mapped.role == "due", hours=hours)


def _weights(column: Column, jobs: Jobs) -> Floats:
    bare = [re.sub(r"R?\$|[€£]", "", cell).strip() if isinstance(cell, str) else cell for cell in column.cells]
    amounts = read_amounts(replace(column, given=bare), jobs.options)
    if np.isinf(amounts).any():
        raise refusal(column, int(np.isinf(amounts).argmax()), "is not a number.")
    return np.where(np.isnan(amounts), 1.0, amounts)


def _frozen(jobs: Jobs, machines: Machines, runs: Mask) -> list[list[int]]:
    """With a column of marks, only the marked jobs are frozen: on the machine named, or else on their only one."""
    named, marks = jobs.table.column("frozen"), jobs.table.column("frozen_mark")
    column = marks or jobs.table.require("frozen")
    chosen = [job for job, text in enumerate(column.texts) if not _is_free(text, None if marks else machines)]
    if position := jobs.table.column("frozen_position"):
        places = read_amounts(position, jobs.options)
        for job in (job for job in chosen if not np.isfinite(places[job])):
            message = f"{position.where(job)}: the job is frozen, so it needs a number here."
            raise refuse("no-number", (position, job), message)
        chosen.sort(key=lambda job: places[job])
    frozen: list[list[int]] = [[] for _ in machines.names]
    for job in chosen:
        found = machines.named(named.texts[job]) if named else np.flatnonzero(runs[:, job]).tolist()
        if len(found) != 1 or (marks and not is_ticked(marks.texts[job])):
            cause = f"must name the machine that the job is frozen on: one of {listed(machines.names)}."
            raise refusal(column, job, cause, Fix("if it means something else, leave it out", columns={"frozen": ""}))
        if not runs[found[0], job]:
            raise refusal(column, job, f"cannot run the job {quote(jobs.names[job])}.")
        frozen[found[0]].append(job)
    return frozen


def _is_free(text: str, machines: Machines | None) -> bool:
    """An empty cell, or a "no" that is not a machine's name."""
    return is_blank(text) or (is_ticks([text]) and not is_ticked(text) and not (machines and machines.named(text)))
