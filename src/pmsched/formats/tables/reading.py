"""Running the three stages on the files of one plan."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Integral

from pmsched.formats.display import counted
from pmsched.formats.source import Source
from pmsched.formats.tables.assembly.instance import assemble
from pmsched.formats.tables.assembly.jobs import Jobs, read_jobs
from pmsched.formats.tables.assembly.machines.columns import column_machines
from pmsched.formats.tables.assembly.machines.eligibility import check_unused_columns, eligible_column, eligible_names
from pmsched.formats.tables.assembly.machines.listing import read_machines
from pmsched.formats.tables.assembly.machines.machines import Machines, numbered_machines
from pmsched.formats.tables.assembly.processing import Processing
from pmsched.formats.tables.assembly.setups.scopes import machines_named_by
from pmsched.formats.tables.cells.grid import Grid
from pmsched.formats.tables.cells.sources import load_grids
from pmsched.formats.tables.messages import listed, quote
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.layouts.choice import read_setup_tables
from pmsched.formats.tables.roles.layouts.setup_table import SetupTable
from pmsched.formats.tables.roles.sheets import Workbook, sheet_label
from pmsched.formats.tables.roles.table import Column, is_named
from pmsched.formats.tables.roles.table_finder import TITLE_ROWS
from pmsched.problem import InputError, Instance


@dataclass(frozen=True)
class Reading:
    """An instance, and sentences on how it was read. Those not to be missed start with "Warning: "."""

    instance: Instance
    notes: tuple[str, ...]


def read_tables(
    jobs: Source,
    setups: "Source | None" = None,
    machines: "Source | int | None" = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheets: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    default_setup: float | str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    objective: str | Sequence[str] | None = None,
    plan_start: str | datetime | None = None,
    date_order: str | None = None,
    shifts: "Source | None" = None,
    downtime: "Source | None" = None,
) -> Reading:
    """Read a plan from CSV, TSV or XLSX files, or from pandas frames.

    Parameters
    ----------
    jobs, setups, machines
        A path or a frame each; `machines` may be a number. A workbook given as `jobs` supplies the others.
    columns, sheets
        The header or the sheet that plays a role, as in ``{"duration": "Run"}``; ``""`` for none.
    units
        The unit of time of ``"duration"``, ``"setup"`` or ``"rate"``.
    default_setup
        For pairs that the setups lack: a time, ``"forbidden"``, or ``"reverse"`` for the opposite pair's.
    decimal
        ``"."`` or ``","``: the decimal mark in numbers such as 1.234.
    encoding
        Of text files that are not UTF-8.
    objective, plan_start
        With either, due dates, releases, weights, calendars and frozen jobs are read. `plan_start` is time 0.
    date_order
        ``"dmy"`` or ``"mdy"``, for dates such as 03/04/2027.
    shifts, downtime
        Their tables, unless the workbook holds them.
    """
    options = TableOptions(
        columns or {}, sheets or {}, units or {}, default_setup, decimal, encoding,
        objective, plan_start, date_order, shifts, downtime,
    )  # fmt: skip
    return _Reader(options).read(jobs, setups, machines)


class _Reader:
    def __init__(self, options: TableOptions) -> None:
        self.options = options
        self.notes: list[str] = []
        self.books: dict[object, Workbook] = {}

    def read(self, source: Source, setups: "Source | None", count: "Source | int | None") -> Reading:
        book = self._open(source, "jobs")
        book.split()
        grid = book.require("jobs")[0]
        setup_grids = book.find("setups") if setups is None else self._open(setups, "setups").require("setups")
        if isinstance(count, bool):
            raise InputError(f"--machines takes a number or a table, got {count}.")
        if count is None or isinstance(count, int | Integral):
            machine_grids, number = book.find("machines"), None if count is None else int(count)
        else:
            machine_grids, number = self._open(count, "machines").require("machines"), None
        lookups = book.find("products")
        self._check_columns_exist()

        jobs = read_jobs(grid, lookups, self.options, self.notes)
        if not setup_grids:
            self._check_no_setups_overlooked(book)
        setup_tables = [table for own in setup_grids for table in read_setup_tables(own, jobs.table, self.notes)]
        eligible = eligible_column(jobs)
        machines = self._machines(machine_grids, number, jobs, eligible, setup_tables)
        instance = assemble(Processing(jobs, machines, eligible, self.notes), setup_tables, self.notes)
        check_unused_columns(jobs, machines)
        return Reading(instance, self._all_notes(jobs, machines))

    def _open(self, source: Source, role: str) -> Workbook:
        key = os.fspath(source) if isinstance(source, str | os.PathLike) else role
        if key not in self.books:
            self.books[key] = Workbook(load_grids(source, self.options.encoding, role), self.options)
        return self.books[key]

    def _check_columns_exist(self) -> None:
        grids = [grid for book in self.books.values() for grid in book.grids if grid in book.taken]
        for role, name in self.options.columns.items():
            if name and (role, name) not in (("from", "rows"), ("from", "columns")):
                texts = (text for grid in grids for row in grid.filled[:TITLE_ROWS] for text in grid.texts(row, 200))
                if not any(is_named(text, name) for text in texts):
                    where = " or ".join(grid.name for grid in grids[:5])
                    raise InputError(f"--column {role}: there is no header {quote(name)} in {where}.")

    def _check_no_setups_overlooked(self, book: Workbook) -> None:
        if "setups" not in self.options.sheets and (unknown := book.unexplained()):
            raise InputError(
                f"{unknown[0].name} has numbers, but it is not clear whether they are setups. "
                "Name the sheet of setups with --sheet setups=NAME, or say that there is none with --sheet setups="
            )

    def _machines(
        self,
        grids: list[Grid],
        number: int | None,
        jobs: Jobs,
        eligible: Column | None,
        setup_tables: Sequence[SetupTable],
    ) -> Machines:
        if grids:
            machines = read_machines(grids, self.options)
            if number in (None, len(machines.names)):
                return machines
            if machines.differ():
                raise InputError(
                    f"--machines is {number}, but {grids[0].name} describes {len(machines.names)} machines. "
                    "Edit that sheet, or leave it out with --sheet machines="
                )
            self.notes.append(f"Warning: --machines {number} replaces the {len(machines.names)} in {grids[0].name}.")
        own = column_machines(jobs)
        if number is not None:
            names = own or machines_named_by(setup_tables) or (eligible_names(eligible) if eligible else [])
            return numbered_machines(number, names, "--machines")
        if not own:
            raise InputError(
                f"{jobs.table.grid.name} does not say how many machines there are. Give their number with "
                "--machines N, their table with --machines FILE, or their sheet with --sheet machines=NAME."
            )
        return Machines(own)

    def _all_notes(self, jobs: Jobs, machines: Machines) -> tuple[str, ...]:
        notes = jobs.table.describe(counted(len(jobs.names), "job"))
        count = counted(len(machines.names), "machine")
        notes += machines.table.describe(count) if machines.table else [f"Using {count}: {listed(machines.names)}."]
        for book in self.books.values():
            if rest := book.left_over():
                lead = "Warning: ignored" if book.overlooked() else "Ignored"
                notes.append(f"{lead} sheets of {book.name}: {listed(map(sheet_label, rest))}.")
        return (*notes, *self.notes)
