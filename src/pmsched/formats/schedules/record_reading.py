"""Reading a plan that pmsched wrote, without the input that it was made for."""

import math
import os
import statistics
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from pmsched.formats import json_object
from pmsched.formats.schedules import handover
from pmsched.formats.schedules.columns import END_AT, SETUP_AT, START_AT
from pmsched.formats.schedules.dates import (
    JsonEntries,
    Numbers,
    headed,
    in_seconds,
    misfits,
    order_of_dates,
    read_seconds,
    with_typed_dates,
)
from pmsched.formats.schedules.ordering import check_order, in_running_order
from pmsched.formats.schedules.reading import parse_document
from pmsched.formats.schedules.record import PlannedOrder, PlanRecord
from pmsched.formats.schedules.rows import Placement
from pmsched.formats.schedules.tabular import VOCABULARY, read_names, read_numbers, schedule_table
from pmsched.formats.schedules.workbook import SUMMARY_SHEET
from pmsched.formats.source import Source
from pmsched.formats.text import naming, read_if
from pmsched.problem import InputError
from pmsched.problem.dates import UNIT_SECONDS
from pmsched.problem.limits import MAX_HORIZON
from pmsched.tables.cells.grid import as_cell
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Findings
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import PlanClock
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.spelling import ORDERS

_MINUTE = 60  # a spreadsheet drops the seconds when it saves a CSV file
_OWN_NUMBERS = ("lateness", handover.WEIGHT, handover.DURATION)
_KEYS = ("job", "machine", "setup", "start", "end", "family", SETUP_AT, START_AT, END_AT, "lateness", *handover.HEADERS)
_STATED = {"makespan": "makespan", "total setup": "setup", "tardiness": "tardiness", "late-jobs": "late-jobs"}


@dataclass(frozen=True)
class _Timebase:
    unit: str | None
    plan_start: datetime | None = None


def read_record(
    source: Source, notes: list[str], order: str | None = None, *, lines: Collection[str] = (), **table_options: Any
) -> PlanRecord:
    """As `read_plan`. How it was read is added to `notes`.

    Names of lines that differ only in case or spacing are one line, unless both are among the known `lines`.
    """
    check_order(order)
    table, facts = _open(source, TableOptions(**table_options))
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else table.grid.name
    numbers = {role: read_numbers(table, role) for role in ("setup", "start", "end", "position")}
    blank = [None] * len(table.rows)
    setups, starts, ends, positions = (values or blank for values in numbers.values())
    unit = facts.get("unit") if isinstance(facts.get("unit"), str) else None
    base, dates = _dates(table, starts, unit)

    names, machines = (read_names(table.require(role), ()) for role in ("job", "machine"))
    typed = starts
    if order != "rows" and numbers["position"] is None:
        if numbers["start"] is None:
            positions = order_of_dates(table, base) or blank
        else:
            typed = with_typed_dates(table, base, starts, ends)
    places = (f"{name}: Row {row + 1}" for row in table.rows)
    placements = list(map(Placement, places, names, machines, setups, typed, ends, positions))
    _check_names(rows := [row for row in placements if row.job or row.machine])

    times = _Times(base, dates, setups, starts, ends, typed)
    rows, reasons = in_running_order(rows, times, order)
    notes += [f"{name}: {reason}" for reason in reasons]
    orders = {order.name: order for order in _orders(table, placements, times)}
    by_line: dict[str, list[PlannedOrder]] = {}
    spellings = {loose(line): line for line in lines}
    for row in rows:
        line = row.machine if row.machine in lines else spellings.setdefault(loose(row.machine), row.machine)
        own = by_line.setdefault(line, [])
        own.append(replace(orders[row.job], line=line, setup_start=times.setup_start(orders[row.job], own[-1:])))
    stated = {
        measure: float(value)
        for key, measure in _STATED.items()
        if type(value := facts.get(key)) in (int, float) and 0 <= value <= MAX_HORIZON  # type: ignore[operator]
    }
    in_order = {line: tuple(own) for line, own in by_line.items()}
    return PlanRecord(name, in_order, base.unit, base.plan_start, _set_up_for(table), stated)


def _open(source: Source, options: TableOptions) -> tuple[Table, dict[str, Any]]:
    """The table of the orders, and the facts beside it by their labels in the workbook."""
    if isinstance(source, str | os.PathLike):
        with naming(path := Path(source)):
            if (text := read_if(path, json_object.OPENING)) is not None:
                return _from_json(path, parse_document(text, None), options)
    grids = load_grids(source, options.encoding, "plan")
    summaries = [grid for grid in grids if grid.sheet == SUMMARY_SHEET]
    facts = {grid.text(row, 0): grid.cell(row, 1) for grid in summaries for row in grid.filled}
    table = schedule_table(grids, options)
    table.vocabulary = {**VOCABULARY, **{header: (header,) for header in _OWN_NUMBERS}}
    return table, facts


def _from_json(path: Path, document: dict[str, Any], options: TableOptions) -> tuple[Table, dict[str, Any]]:
    if not (entries := document.get("schedule")):
        raise InputError('It has no "schedule" with the names of the orders. Write the plan with --output, not --json.')
    keys = [key for key in _KEYS if any(entry.get(key) is not None for entry in entries)]
    grid = JsonEntries(str(path), [tuple(as_cell(entry.get(key)) for key in keys) for entry in entries])
    every = range(len(entries))
    columns = [Column(grid, at, parse_header(key), every) for at, key in enumerate(keys)]
    measures = document["measures"] if isinstance(document.get("measures"), dict) else {}
    facts = {**document, **measures, "total setup": document.get("total_setup")}
    return Table(grid, columns, every, {**VOCABULARY, **{key: (key,) for key in _OWN_NUMBERS}}, options), facts


def _check_names(rows: list[Placement]) -> None:
    counts = Counter(row.job for row in rows)
    for row in reversed(rows):
        if not row.job or not row.machine:
            raise InputError(f"{row.place} has no {'machine' if row.job else 'job'}. Fill it in, or delete the row.")
        if counts[row.job] > 1:
            raise InputError(f"{row.place}: the plan has {row.job!r} {counts[row.job]} times. Keep one row of it.")


def _dates(table: Table, starts: Numbers, unit: str | None) -> tuple[_Timebase, dict[str, dict[int, float]]]:
    """The plan's unit and start, which a CSV file shows only by having each start twice, and its dates in seconds."""
    columns = {header: column for header in (SETUP_AT, START_AT, END_AT) for column in headed(table, header)}
    if START_AT not in columns or not any(columns[START_AT].texts):
        return _Timebase(unit), {}
    readings = []  # a spreadsheet may have saved the dates with the day or the month first
    for order in ORDERS:
        dates = {header: read_seconds(column, table, _Timebase(unit), order) for header, column in columns.items()}
        if None not in dates.values() and dates[START_AT]:
            readings.append({header: own or {} for header, own in dates.items()})
    units = [unit] if unit in UNIT_SECONDS else ["min", "h", "s", "d"]
    ends = read_numbers(table, "end") or [None] * len(starts)
    fits = [(_count_misfits(dates, starts, ends, unit), unit, dates) for dates in readings for unit in units]
    best = [(unit, dates) for count, unit, dates in fits if count == min(fit[0] for fit in fits)]
    if not best or any(dates != best[0][1] for _, dates in best):
        clock = PlanClock(None, None, table.options, Findings())  # takes --date-order, or names the cell at fault
        clock.survey(*columns.values())
        dates = {
            header: {at: in_seconds(moment) for at, moment in clock.dates(column, day_end=False).items()}
            for header, column in columns.items()
        }
        if not dates[START_AT]:
            return _Timebase(unit), {}
        best = [(best[0][0] if best else units[0], dates)]
    unit, dates = best[0]
    return _Timebase(unit, datetime.min + timedelta(seconds=_origin(dates, starts, UNIT_SECONDS[unit]))), dates


def _count_misfits(dates: Mapping[str, dict[int, float]], starts: Numbers, ends: Numbers, unit: str) -> int:
    moments = dates[START_AT] | {len(starts) + at: moment for at, moment in dates.get(END_AT, {}).items()}
    seconds = [None if time is None else time * UNIT_SECONDS[unit] for time in (*starts, *ends)]
    return len(misfits(moments, seconds, None)[1])


def _origin(dates: Mapping[str, dict[int, float]], starts: Numbers, unit: int) -> float:
    origins = [moment - start * unit for at, moment in dates[START_AT].items() if (start := starts[at]) is not None]
    origins = [origin for origin in origins if origin > 0]
    if not origins:
        return min(moment for own in dates.values() for moment in own.values())
    usual = statistics.median_low(origins)
    if any(moment % _MINUTE for moment in dates[START_AT].values()):
        return round(usual)
    return math.ceil((usual - 0.501) / _MINUTE) * _MINUTE  # dates are rounded to the second, and may have lost it


class _Times:
    """Each row's times as they were written. A start that was typed over ours gives the order, and no time."""

    def __init__(
        self,
        base: _Timebase,
        dates: Mapping[str, dict[int, float]],
        setups: Numbers,
        starts: Numbers,
        ends: Numbers,
        typed: Numbers,
    ) -> None:
        self.minute = _MINUTE / UNIT_SECONDS.get(base.unit or "", _MINUTE)
        origin = 0.0 if base.plan_start is None else in_seconds(base.plan_start)

        def dated(header: str) -> list[float | None]:
            own = dates.get(header, {})
            return [(own[at] - origin) / _MINUTE * self.minute if at in own else None for at in range(len(starts))]

        self.setups, self.setup_starts = setups, dated(SETUP_AT)
        self.ends = [date if end is None else end for end, date in zip(ends, dated(END_AT), strict=True)]
        self.starts: list[float | None] = []
        self._untouched = None not in starts
        for start, date, preferred in zip(starts, dated(START_AT), typed, strict=True):
            differ = start is not None and date is not None and abs(start - date) >= self.minute
            self._untouched &= not differ
            self.starts.append(date if start is None or (differ and preferred == start) else start)

    def setup_start(self, order: PlannedOrder, before: Sequence[PlannedOrder]) -> float | None:
        """It is written only as a date, which is less exact than the end of the order before."""
        if not order.setup or order.start is None:
            return order.start
        begun = order.start - order.setup if order.setup_start is None else order.setup_start
        free = before[0].end if before else 0.0
        return free if free is not None and abs(begun - free) < self.minute else begun

    def machine(self, row: Placement) -> str:
        return loose(row.machine)

    def times_are_untouched(self, rows: Sequence[Placement]) -> bool:
        return self._untouched

    def outcome(self, rows: Sequence[Placement]) -> str:
        return "the other order"


def _orders(table: Table, placements: list[Placement], times: _Times) -> list[PlannedOrder]:
    blank = [None] * len(placements)
    lateness, weights, durations = (read_numbers(table, header) or blank for header in _OWN_NUMBERS)
    families, pauses, under_way = (_texts(table, key) for key in ("family", handover.PAUSES, handover.UNDER_WAY))
    orders = []
    for at, row in enumerate(placements):
        own_pauses, weight = handover.parse_pauses(pauses[at]), weights[at]
        order = PlannedOrder(
            name=row.job,
            line=row.machine,
            family=families[at] or None,
            setup=times.setups[at],
            setup_start=times.setup_starts[at],
            start=times.starts[at],
            end=times.ends[at],
            lateness=lateness[at] or 0.0,
            weight=1.0 if weight is None else weight,
            duration=None if own_pauses is None else durations[at],
            pauses=own_pauses or (),
            under_way=bool(under_way[at]),
        )
        orders.append(order)
    return orders


def _texts(table: Table, header: str) -> list[str]:
    return next((read_names(column, ()) for column in headed(table, header)), [""] * len(table.rows))


def _set_up_for(table: Table) -> dict[str, str]:
    for column in headed(table, handover.SET_UP_FOR):
        for at, text in enumerate(column.texts):
            if text:
                if (by_line := handover.parse_set_up_for(text)) is None:
                    raise InputError(f'{column.where(at)}: it must be as in {{"Line 1": "Apple"}}, or empty.')
                return by_line
    return {}
