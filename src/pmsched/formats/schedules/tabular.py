"""Finding a schedule's rows in a CSV file, a workbook or a data frame."""

import contextlib
import math
import re
from collections.abc import Sequence

from pmsched.formats.schedules import handover
from pmsched.formats.schedules.columns import COMPUTED
from pmsched.formats.schedules.dates import Numbers, order_of_dates, with_typed_dates
from pmsched.formats.schedules.rows import Placement
from pmsched.formats.schedules.workbook import SHEET, SUMMARY_SHEET
from pmsched.formats.schedules.writing import FORMAT, FORMULA
from pmsched.formats.source import Source
from pmsched.problem import InputError, Instance
from pmsched.problem.limits import MAX_JOBS_IN_FAMILIES
from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection import words
from pmsched.tables.inspection.notation import with_decimal
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import find_table
from pmsched.tables.messages import check_limit, listed
from pmsched.tables.options import TableOptions
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_amounts

VOCABULARY = {
    "job": words.JOB,
    "machine": words.MACHINE,
    "setup": words.SETUP[:1],
    "start": (
        "start starttime startdate begin inicio horainicio comeco comienzo beginn startzeit anfang debut inizio",
    ),
    "end": ("end endtime enddate finish finishtime completion fim termino fin ende endzeit fine",),
    "position": ("position pos sequence seq rank posicao sequencia posicion secuencia reihenfolge posizione",),
}


def read_rows(
    source: Source, instance: Instance, options: TableOptions, order: str | None, notes: list[str]
) -> list[Placement]:
    table = schedule_table(load_grids(source, options.encoding, "schedule"), options)
    job = table.require("job")
    machine = table.require("machine") if instance.num_machines > 1 else table.column("machine")
    numbers = {role: read_numbers(table, role) for role in ("setup", "start", "end", "position")}
    blank = [None] * len(table.rows)
    if order != "rows" and numbers["position"] is None:
        if numbers["start"] is not None:
            numbers["start"] = with_typed_dates(table, instance, numbers["start"], numbers["end"] or blank)
        else:
            numbers["position"] = order_of_dates(table, instance)
    ours = (*COMPUTED, *handover.HEADERS)
    table.columns = [column for column in table.columns if column in table.used or column.label not in ours]
    notes += table.describe("the schedule")
    machines = read_names(machine, instance.machine_names) if machine else [""] * len(blank)
    columns = (read_names(job, instance.job_names), machines, *(values or blank for values in numbers.values()))
    places = (f"Row {row + 1}" for row in table.rows)
    return [row for cells in zip(places, *columns, strict=True) if (row := Placement(*cells)).job or row.machine]


def schedule_table(grids: list[Grid], options: TableOptions) -> Table:
    _check_version(grids)
    grids = [grid for grid in grids if grid.sheet == SHEET] or [grid for grid in grids if not grid.hidden]
    tables = [table for grid in grids if (table := find_table(grid, VOCABULARY, options))]
    if len(grids) > 1:
        tables = [table for table in tables if table.candidates("job") and table.candidates("machine")]
    if len(tables) > 1:
        sheets = listed(table.grid.sheet or "" for table in tables)
        raise InputError(f"{tables[0].grid.name}: the sheets {sheets} could each be the schedule. Name it {SHEET!r}.")
    if not tables:
        raise InputError(
            f"{grids[0].name if grids else 'The workbook'} holds no schedule: it needs the headers job and machine, "
            "or --column job=HEADER and --column machine=HEADER."
        )
    table = tables[0]
    if not table.rows:
        raise InputError(f"{table.grid.name} has a header but no jobs.")
    check_limit(table.grid.name, "rows", len(table.rows), 2 * MAX_JOBS_IN_FAMILIES)
    return table


def _check_version(grids: list[Grid]) -> None:
    for grid in (grid for grid in grids if grid.sheet == SUMMARY_SHEET):
        for row in grid.filled:
            if grid.text(row, 0) == "format" and isinstance(version := grid.cell(row, 1), float) and version > FORMAT:
                raise InputError(f"{grid.name} has format {version:g}, which is too new. Upgrade pmsched.")


def read_names(column: Column, known: Sequence[str]) -> list[str]:
    """Without the apostrophe that keeps a name from being a formula. Only a CSV file always has it."""
    literal = set(() if column.grid.separator else known)
    return [text.removeprefix("'") if FORMULA.match(text) and text not in literal else text for text in column.texts]


def read_numbers(table: Table, role: str) -> Numbers | None:
    """None without a column of plain numbers. Times are computed again anyway, so others are only reported."""
    columns = table.candidates(role)
    if len(columns) != 1:
        return None
    column = with_decimal(columns[0])
    # The file's own signs come first: --decimal may be meant for the input, and ours has points.
    for options in (TableOptions(), table.options):
        with contextlib.suppress(InputError):
            values = read_amounts(column, options).tolist()
            table.use(columns[0], role)
            return [value if math.isfinite(value) else None for value in values]
    if role == "position" or (role == "start" and any(re.fullmatch(r"[\d.,]+", text) for text in columns[0].texts)):
        read_amounts(column, table.options)  # the order depends on it, so its error stands
    return None
