"""Reading a plan that pmsched wrote, without the input that it was made for."""

import os
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pmsched.formats import json_object
from pmsched.formats.schedules import handover
from pmsched.formats.schedules.columns import END_AT, SETUP_AT, START_AT
from pmsched.formats.schedules.dates import (
    JsonEntries,
    headed,
    order_of_dates,
    with_typed_dates,
)
from pmsched.formats.schedules.ordering import check_order, in_running_order
from pmsched.formats.schedules.reading import parse_document
from pmsched.formats.schedules.record import PlannedOrder, PlanRecord
from pmsched.formats.schedules.record_times import RowTimes, read_dates
from pmsched.formats.schedules.rows import Placement
from pmsched.formats.schedules.tabular import VOCABULARY, read_names, read_numbers, schedule_table
from pmsched.formats.schedules.workbook import SUMMARY_SHEET
from pmsched.formats.source import Source
from pmsched.formats.text import naming, read_if
from pmsched.problem import InputError
from pmsched.problem.limits import MAX_HORIZON
from pmsched.tables.cells.grid import as_cell
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose

_OWN_NUMBERS = ("lateness", handover.WEIGHT, handover.DURATION)
_KEYS = ("job", "machine", "setup", "start", "end", "family", SETUP_AT, START_AT, END_AT, "lateness", *handover.HEADERS)
_STATED = {"makespan": "makespan", "total setup": "setup", "tardiness": "tardiness", "late-jobs": "late-jobs"}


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
    base, dates = read_dates(table, starts, ends, unit)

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

    times = RowTimes(base, dates, setups, starts, ends, typed)
    rows, reasons = in_running_order(rows, times, order)
    notes += [f"{name}: {reason}" for reason in reasons]
    orders = {order.name: order for order in _orders(table, placements, times)}
    by_line: dict[str, list[PlannedOrder]] = {}
    spellings = {loose(line): line for line in lines}
    for row in rows:
        line = row.machine if row.machine in lines else spellings.setdefault(loose(row.machine), row.machine)
        own = by_line.setdefault(line, [])
        own.append(replace(orders[row.job], line=line, setup_start=times.setup_start(orders[row.job], own[-1:])))
    in_order = {line: tuple(own) for line, own in by_line.items()}
    return PlanRecord(name, in_order, base.unit, base.plan_start, _set_up_for(table), _stated(facts))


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


def _orders(table: Table, placements: list[Placement], times: RowTimes) -> list[PlannedOrder]:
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


def _stated(facts: Mapping[str, Any]) -> dict[str, float]:
    values = {measure: facts.get(label) for label, measure in _STATED.items()}
    return {
        name: float(own) for name, own in values.items() if isinstance(own, int | float) and 0 <= own <= MAX_HORIZON
    }
