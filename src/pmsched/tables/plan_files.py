"""Opening the files of one plan, and telling which grid holds its jobs, setups, machines and products."""

import os
from numbers import Integral

from pmsched.formats.source import Source
from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import check_job_count, jobs_table
from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.inspection import words
from pmsched.tables.inspection.layouts.tiers import find_tiers
from pmsched.tables.inspection.sheets import Workbook
from pmsched.tables.inspection.table import is_named
from pmsched.tables.inspection.table_finder import TITLE_ROWS
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.names import loose


class PlanFiles:
    """`book` is the one that holds the `jobs`. The machines are `machines`, a `machine_count`, or both."""

    def __init__(self, jobs: Source, options: TableOptions) -> None:
        self.options = options
        self.books: dict[object, Workbook] = {}
        self.book = self._open(jobs, "jobs")
        self.book.split()

    def give_roles(self, setups: "Source | None", machines: "Source | int | None") -> None:
        self.jobs = self.book.require("jobs")[0]
        self.setups = self._grids(setups, "setups")
        if isinstance(machines, bool):
            raise InputError(f"--machines takes a number or a table, got {machines}.")
        self.machine_count = int(machines) if isinstance(machines, int | Integral) else None
        self.machines = self._grids(None if isinstance(machines, int | Integral) else machines, "machines")
        self.products = self._grids(self.options.products, "products")
        if not self.setups and self.options.sheets.get("setups") != "":
            self.setups = [grid for grid in self.machines[:1] if find_tiers(grid, self.options)]

    def spare(self) -> list[Grid]:
        """The sheets that have no role yet, but may be about the products."""
        is_settled = self.options.products is not None or "products" in self.options.sheets
        return [] if is_settled else [grid for grid in self.book.left_over() if not grid.hidden]

    def _grids(self, source: "Source | None", role: str) -> list[Grid]:
        return self.book.find(role) if source is None else self._open(source, role).require(role)

    def _open(self, source: Source, role: str) -> Workbook:
        key = os.fspath(source) if isinstance(source, str | os.PathLike) else role
        if key not in self.books:
            grids = load_grids(source, self.options.encoding, role, self._preview if role == "jobs" else None)
            self.books[key] = Workbook(grids, self.options)
        return self.books[key]

    def _preview(self, grids: list[Grid]) -> None:
        try:
            table = jobs_table(Workbook(grids, self.options).require("jobs")[0], self.options)
        except InputError:
            return  # the whole file will tell
        check_job_count(table)

    def check_names_exist(self, calendars: list[Grid]) -> None:
        """Refuse an option that names a sheet or a header which is neither here nor in the `calendars`."""
        for role, name in self.options.sheets.items():
            own = [*self.setups, *self.machines, *self.products, self.jobs]
            if name and role in words.SHEETS and not any(loose(grid.sheet or "") == loose(name) for grid in own):
                raise InputError(
                    f"--sheet {role}={name} has no effect, as the {role} are not read from a workbook with that sheet. "
                    "Leave the option out."
                )
        grids = [grid for book in self.books.values() for grid in book.grids] + calendars
        for role, name in self.options.columns.items():
            is_header = name and (role, name) not in (("from", "rows"), ("from", "columns"))
            if is_header and not any(has_header(grid, name) for grid in grids):
                where = " or ".join(grid.name for grid in grids[:5])
                raise InputError(f"--column {role}: there is no header {quote(name)} in {where}.")


def has_header(grid: Grid, name: str) -> bool:
    return any(is_named(text, name) for row in grid.filled[:TITLE_ROWS] for text in grid.texts(row, 200))
