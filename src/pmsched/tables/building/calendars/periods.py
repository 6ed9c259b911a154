"""Tables whose rows are periods, each from a date to a date. Maintenance, holidays and overtime mostly are."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pmsched.tables.building.calendars.entries import Effect, effects_by_row, machines_by_row
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import refuse
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats, Mask
from pmsched.tables.values.clock import PlanClock, about_cell, is_blank, is_padded, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times
from pmsched.tables.values.spelling import DAY

_NOUNS = {"stop": "stop", "overtime": "period of overtime", "work": "shift", "break": "break"}


class Period(NamedTuple):
    """Its times are in the instance's unit, from the plan's start."""

    machines: list[int]
    effect: Effect
    begin: float
    end: float
    cell: tuple[Column, int]


def read_periods(table: MappedTable, machines: Machines, clock: PlanClock) -> Iterator[Period]:
    optional = table.having("stop_from", "overtime_from")
    first = optional[0] if optional else table.require("from")
    last = next(iter(table.having("stop_to", "overtime_to")), None) if optional else table.column("to")
    begins, ends, are_whole_days = _times(table, first, last, clock)
    for at, (owners, effect) in enumerate(zip(machines_by_row(table, machines), effects_by_row(table), strict=True)):
        begin, end, noun = float(begins[at]), float(ends[at]), _NOUNS[effect]
        if optional and np.isnan(begin) and np.isnan(end):
            continue
        if np.isnan(begin):
            raise refuse("incomplete", (first, at), f"{first.where(at)}: the {noun} has no beginning.")
        if np.isnan(end):
            raise refusal(first, at, f"begins a {noun} that has no end. Give it one.")
        if end < begin:
            raise refusal(first, at, f"begins a {noun} that ends before it.")
        if effect == "overtime" and are_whole_days[at]:
            cause = "has no time of day, so the overtime runs around the clock. If it does not, add its hours."
            clock.findings.warn("whole-day", (first, at), about_cell(first, at, cause))
        yield Period(owners, effect, begin, end, (first, at))


def _times(table: MappedTable, day: Column, last_day: Column | None, clock: PlanClock) -> tuple[Floats, Floats, Mask]:
    """Each row's beginning and end, and whether it begins with a bare day. A day and its time may stand apart."""
    hour, last_hour = (_filled(table.column(role)) for role in ("from_time", "to_time"))
    begins = clock.times(day, "release", day_end=False, hours=hour)
    ends = np.full(len(begins), np.nan)
    if last_day := _filled(last_day):
        is_midnight = is_padded(last_day) and not is_padded(day)
        ends = clock.times(last_day, "release", day_end=not is_midnight, hours=last_hour)
    elif last_hour is not None:
        ends = clock.times(day, "release", day_end=True, hours=last_hour)
        ends = np.where(ends <= begins, ends + clock.time_of(DAY), ends)  # past midnight
    elif lengths := table.column("duration"):
        stated = read_times(lengths, replace(clock.options, units={}), "duration", lengths.where)
        if stated.unit is None:
            message = f"{table.grid.name}: give the unit of {quote(lengths.label)} in its header, as in (h)."
            raise refuse("no-unit", lengths, message)
        ends = begins + stated.to(clock.require_unit())
        if table.mapping.holds == "overtime" and (bare := np.flatnonzero(clock.bare_days(day, hour))).size:
            raise refusal(day, int(bare[0]), "does not say at what time the overtime begins. Add it.")
    is_bare = clock.bare_days(day, hour)
    if (np.isnan(ends) & is_bare).any():  # a bare day alone is that whole day
        ends = np.where(np.isnan(ends) & is_bare, clock.times(day, "release", day_end=True, hours=hour), ends)
    return begins, ends, is_bare


def _filled(column: Column | None) -> Column | None:
    return column if column and not all(map(is_blank, column.values)) else None
