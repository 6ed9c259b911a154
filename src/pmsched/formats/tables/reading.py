"""Putting jobs, setups and machines together as an instance."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from pmsched.formats.display import counted
from pmsched.formats.source import Source
from pmsched.formats.tables.block import Block
from pmsched.formats.tables.common_unit import common_unit
from pmsched.formats.tables.eligibility import check_unused_columns, eligible_column, eligible_names
from pmsched.formats.tables.grid import Grid
from pmsched.formats.tables.jobs import Jobs, read_jobs
from pmsched.formats.tables.layouts import read_blocks
from pmsched.formats.tables.machine_columns import column_machines
from pmsched.formats.tables.machines import Machines, numbered_machines
from pmsched.formats.tables.machines_table import read_machines
from pmsched.formats.tables.messages import listed, quote
from pmsched.formats.tables.numbers import read_times
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.processing import Processing
from pmsched.formats.tables.scopes import block_machines
from pmsched.formats.tables.setups import Setups, default_setup
from pmsched.formats.tables.sheets import Workbook, sheet_label
from pmsched.formats.tables.sources import load_grids
from pmsched.formats.tables.table import Column, is_named
from pmsched.formats.tables.table_finder import TITLE_ROWS
from pmsched.formats.tables.units import Floats, Times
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
    """
    options = TableOptions(columns or {}, sheets or {}, units or {}, default_setup, decimal, encoding)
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
        blocks = [block for own in setup_grids for block in read_blocks(own, jobs, self.options, self.notes)]
        eligible = eligible_column(jobs)
        machines = self._machines(machine_grids, number, jobs, eligible, blocks)
        instance = self._instance(jobs, machines, Processing(jobs, machines, eligible, self.notes), blocks)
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
        self, grids: list[Grid], number: int | None, jobs: Jobs, eligible: Column | None, blocks: Sequence[Block]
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
            names = own or block_machines(blocks) or (eligible_names(eligible) if eligible else [])
            return numbered_machines(number, names, "--machines")
        if not own:
            raise InputError(
                f"{jobs.table.grid.name} does not say how many machines there are. Give their number with "
                "--machines N, their table with --machines FILE, or their sheet with --sheet machines=NAME."
            )
        return Machines(own)

    def _instance(self, jobs: Jobs, machines: Machines, processing: Processing, blocks: Sequence[Block]) -> Instance:
        extras = _setup_columns(jobs, machines, with_own_setup=not blocks)
        stated = [*(block.times for block in blocks), *extras.values()]
        unit = common_unit(processing, stated, self.notes)
        setup_unit = next((times.unit for times in stated if times.unit), None)
        given = {role: Times(times.values, times.unit or setup_unit).to(unit) for role, times in extras.items()}
        times = processing.times.to(unit)
        initial, final = given.get("initial", np.zeros(1)), given.get("final", np.zeros(1))
        matrices: list[Floats] | None = None
        index = None
        if blocks:
            setups = Setups(blocks, jobs, machines, np.isfinite(times), unit, self.notes)
            matrices, index = setups.matrices, setups.index
            initial = np.where(np.isnan(setups.initial), initial, setups.initial)
            final = np.where(np.isnan(setups.final), final, setups.final)
        else:
            matrices = self._without_table(jobs, given.get("setup"), default_setup(self.options, setup_unit, unit))
        initial, final = (np.broadcast_to(ends, times.shape) for ends in (initial, final))
        if initial.any() or final.any():
            ends = " and ".join(
                ["before their first job"] * int(initial.any()) + ["after their last"] * int(final.any())
            )
            self.notes.append(f"Machines pay a setup {ends}.")
        try:
            return Instance(
                len(machines.names), times, matrices, initial, final,
                setup_index=index, job_names=jobs.names, machine_names=machines.names, unit=unit,
            )  # fmt: skip
        except InputError as error:
            raise InputError(f"{jobs.table.grid.name}: {error}") from None

    def _without_table(self, jobs: Jobs, own: Floats | None, default: float | None) -> list[Floats] | None:
        size = len(jobs.names)
        if own is not None:
            self.notes.append("Each job pays its own setup after any other job, but not as a machine's first.")
            return [np.broadcast_to(own, (size, size))]
        if default is None:
            self.notes.append("Warning: no setups were given, so changing over takes no time. Add them with --setups.")
            return None
        family = jobs.table.column("family")
        keys = np.unique(family.texts if family else jobs.names, return_inverse=True)[1]
        self.notes.append(f"Every change of {quote(family.label) if family else 'job'} takes the default setup.")
        return [np.where(keys[:, None] == keys, 0.0, default)]

    def _all_notes(self, jobs: Jobs, machines: Machines) -> tuple[str, ...]:
        notes = jobs.table.describe(counted(len(jobs.names), "job"))
        count = counted(len(machines.names), "machine")
        notes += machines.table.describe(count) if machines.table else [f"Using {count}: {listed(machines.names)}."]
        for book in self.books.values():
            if rest := book.left_over():
                lead = "Warning: ignored" if book.overlooked() else "Ignored"
                notes.append(f"{lead} sheets of {book.name}: {listed(map(sheet_label, rest))}.")
        return (*notes, *self.notes)


def _setup_columns(jobs: Jobs, machines: Machines, with_own_setup: bool) -> dict[str, Times]:
    """The setups that are columns of the jobs or of the machines. An empty cell is no setup."""
    found = {}
    for role in ("initial", "final", "setup")[: 2 + with_own_setup]:
        if column := jobs.table.column(role):
            found[role] = jobs.times(column, "setup")
    if column := machines.state_column("initial"):
        if "initial" in found:
            raise InputError(f"Both {column.grid.name} and the jobs give an initial setup. Keep one of the columns.")
        times = read_times(column, jobs.table.options, "setup", column.where)
        found["initial"] = Times(times.values[[[rows[0]] for rows in machines.rows]], times.unit)
    return {role: Times(np.nan_to_num(times.values, posinf=np.inf), times.unit) for role, times in found.items()}
