"""The calendars of all machines, from all their tables."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from pmsched.problem.calendars import as_rows, merged, without
from pmsched.tables.building.calendars.by_day import is_legend, named_hours, read_by_day
from pmsched.tables.building.calendars.cell_hours import ShiftLegend
from pmsched.tables.building.calendars.days import LONGEST_LIST
from pmsched.tables.building.calendars.entries import DAY_SECONDS, CalendarEntry, moment_at, seconds
from pmsched.tables.building.calendars.periods import Period, read_periods
from pmsched.tables.building.calendars.working_time import MachineHours, add_up, in_one_week
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import SECONDS, Floats
from pmsched.tables.values.clock import PlanClock, refusal
from pmsched.tables.values.working_hours import Hours

Stop = tuple[int, float, float]  # machine, from, to
Handovers = dict[str, list[dt.timedelta | dt.datetime]]
_WEEKEND = 2  # days before the first listed one that need no warning


def build_calendars(
    tables: Sequence[MappedTable],
    machines: Machines,
    clock: PlanClock,
    findings: Findings,
    stops: Iterable[Stop] = (),
) -> tuple[dict[str, Any], Handovers]:
    """The arguments `shifts`, `overtime` and `downtime` of `Instance`, with these `stops` among the last.

    Beside them, by machine, when its shifts begin: the time since Monday for a weekly one, and else its date.
    """
    entries, periods = _read(tables, machines, clock, findings)
    names = machines.names
    shifts: list[dict[str, Any] | None] = [None] * len(names)
    times: dict[str, list[list[Sequence[float]]]] = {own: [[] for _ in names] for own in ("overtime", "stop")}
    for machine, begin, end in stops:
        times["stop"][machine].append((begin, end))
    for period in periods:
        for machine in period.machines:
            times[period.effect][machine].append((period.begin, period.end))
    by_machine: list[list[CalendarEntry]] = [[] for _ in names]
    for entry in entries:
        for machine in entry.machines:
            by_machine[machine].append(entry)
    if entries:
        start, unit = seconds(clock.require_start(entries[0].cell[0].grid, "shifts")), SECONDS[clock.require_unit()]
        for machine, hours in enumerate(_add_up(by_machine, names, start, findings)):
            shifts[machine] = hours.as_shifts(start, unit)
            times["overtime"][machine] += ((hours.overtime - start) / unit).tolist()
            times["stop"][machine] += ((hours.stops - start) / unit).tolist()
            if len(hours.cancelled):
                extra = as_rows(times["overtime"][machine])
                times["stop"][machine] += without((hours.cancelled - start) / unit, extra).tolist()
    overtime, downtime = ([merged(np.maximum(as_rows(own), 0.0)) for own in times[key]] for key in ("overtime", "stop"))
    for machine, name in enumerate(names):
        if len(overtime[machine]) and shifts[machine] and len(downtime[machine]):
            _doubt_stopped_overtime(name, overtime[machine], downtime[machine], clock, findings)
    if not any(shifts) and any(map(len, overtime)):
        message = "The overtime adds nothing: no machine has shifts, so all work around the clock. Give the shifts too."
        findings.warn("idle-overtime", None, message)
    keywords = {
        "shifts": shifts,
        "overtime": [own.tolist() for own in overtime],
        "downtime": [own.tolist() for own in downtime],
    }
    return keywords, _handovers(names, by_machine, overtime, clock)


def _read(
    tables: Sequence[MappedTable], machines: Machines, clock: PlanClock, findings: Findings
) -> tuple[list[CalendarEntry], list[Period]]:
    """What is given by the day, and the periods of overtime and downtime."""
    entries: list[CalendarEntry] = []
    periods: list[Period] = []
    legends: dict[MappedTable, dict[str, list[Hours]]] = {}
    for table in filter(is_legend, tables):
        with findings.step(table.grid):
            legends[table] = named_hours(table, clock)
    legend = ShiftLegend({name: hours for own in legends.values() for name, hours in own.items()})
    for table in sorted(tables, key=is_legend):
        with findings.step(table.grid):
            if not table.rows:
                if table.mapping.holds == "shifts":
                    message = f"{table.grid.name} has no rows. A machine with no shift works around the clock."
                    findings.warn("no-shifts", table.grid, message)
            elif table.mapping.layout == "periods":
                own = list(read_periods(table, machines, clock))
                periods += [period for period in own if period.effect in ("overtime", "stop")]
                entries += _as_entries([period for period in own if period.effect in ("work", "break")], clock)
            elif not is_legend(table) or (table in legends and legend.used.isdisjoint(legends[table])):
                clock.require_start(table.grid, table.mapping.holds)
                entries += list(read_by_day(table, machines, clock, legend))
    return entries, periods


def _as_entries(periods: Iterable[Period], clock: PlanClock) -> Iterator[CalendarEntry]:
    for period in periods:
        start, unit = seconds(clock.require_start(period.cell[0].grid, "shifts")), SECONDS[clock.require_unit()]
        begin, end = (start + round(time * unit) for time in (period.begin, period.end))
        if end - begin > LONGEST_LIST * DAY_SECONDS or not 8 * DAY_SECONDS < begin < seconds(dt.datetime(9000, 1, 1)):
            raise refusal(*period.cell, "begins a shift that is too long, or too far away.")
        for first in np.arange(begin, end, DAY_SECONDS).tolist():
            span = first, min(first + DAY_SECONDS, end)
            yield CalendarEntry(period.machines, period.effect, int(first // DAY_SECONDS), [span], period.cell)


def _add_up(
    by_machine: Sequence[Sequence[CalendarEntry]], names: Sequence[str], start: float, findings: Findings
) -> list[MachineHours]:
    dated = [entry for own in by_machine for entry in own if entry.effect == "work" and not entry.is_weekly]
    days = {entry.day for entry in dated} | {int(begin // DAY_SECONDS) for e in dated for begin, _ in e.spans or ()}
    first, last = min(days, default=0), max(days, default=0)
    hours = [add_up(own, (last + 1.0) * DAY_SECONDS) for own in by_machine]
    # One that is off on every date listed goes on as the others do.
    usual = in_one_week(np.concatenate([as_rows([]), *(own.week for own in hours if own.until is not None)]))
    hours = [own._replace(week=usual) if own.until is not None and not len(own.week) else own for own in hours]
    for name, entries, own in zip(names, by_machine, hours, strict=True):
        if not len(own.week):
            column, at = entries[-1].cell
            raise refuse(
                "never-works", (column, at), f"{column.where(at)}: {quote(name)} never works. Give it a shift."
            )
    has_shifts = [any(entry.effect in ("work", "break") for entry in own) for own in by_machine]
    if any(has_shifts) and (others := [name for name, has in zip(names, has_shifts, strict=True) if not has]):
        message = f"No shift is given for {listed(others)}, which can thus work around the clock. Add their rows."
        findings.warn("no-shifts", None, message)
    if dated:
        grid, today = dated[0].cell[0].grid, start // DAY_SECONDS
        dates = f"from {_date(first)} to {_date(last)}"
        if all(own.until is None for own in hours):
            findings.note("shifts-by-date", grid, f"On the dates listed, {dates}, their hours replace the weekly ones.")
        elif last < today:
            message = f"{grid.name} lists shifts {dates}, before the plan begins. Its last week is taken to repeat."
            findings.warn("shifts-by-date", grid, message)
        elif first > today + _WEEKEND:
            message = f"{grid.name} lists shifts {dates}, so there is no work until then. Add the earlier dates."
            findings.warn("shifts-by-date", grid, message)
        else:
            findings.note("shifts-by-date", grid, f"Shifts are listed {dates}. A date that is not listed is off.")
    return hours


def _doubt_stopped_overtime(
    name: str, overtime: Floats, downtime: Floats, clock: PlanClock, findings: Findings
) -> None:
    if len(stopped := without(overtime, without(overtime, downtime))):
        begin = float(stopped[0, 0])
        when = f"{clock.moment(begin):%Y-%m-%d %H:%M}" if clock.start else f"{begin:g}"
        message = (
            f"{quote(name)} has both overtime and downtime at {when}, and stands still. To work, shorten the stop."
        )
        findings.warn("stopped-overtime", None, message)


def _handovers(
    names: Sequence[str], by_machine: Sequence[Sequence[CalendarEntry]], overtime: Sequence[Floats], clock: PlanClock
) -> Handovers:
    found: Handovers = {}
    for name, entries, extra in zip(names, by_machine, overtime, strict=True):
        begins = sorted({e.spans[0][0] for e in entries if e.spans and e.effect in ("work", "overtime")})
        weekly = [dt.timedelta(seconds=begin) for begin in begins if begin < 8 * DAY_SECONDS]
        dated = {moment_at(begin) for begin in begins[len(weekly) :]}
        dated |= {clock.moment(begin) for begin in extra[:, 0].tolist() if clock.start and entries}
        if begins:
            found[name] = [*weekly, *sorted(dated)]
    return found


def _date(day: int) -> str:
    return f"{moment_at(day * DAY_SECONDS):%a %d %b %Y}"
