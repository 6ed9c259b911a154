"""Telling which sheets hold the jobs, the setups, the machines, the products and the calendars."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pmsched.tables.cells.grid import Grid
from pmsched.tables.files import CALENDARS, InputFiles, book_name
from pmsched.tables.inspection import words
from pmsched.tables.inspection.calendars.detection import has_grid_of_days, kind_of_sheet
from pmsched.tables.inspection.headers import is_money
from pmsched.tables.inspection.setups.tiers import find_tiers
from pmsched.tables.inspection.sheet_roles import (
    has_numbers,
    has_orders,
    named_role,
    part_role,
    sheet_label,
    sheet_role,
)
from pmsched.tables.issues import Ask, Findings, Fix, Location, refuse
from pmsched.tables.mapping import TableMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.regions import split_tables
from pmsched.tables.values.names import loose
from pmsched.tables.values.text import has_word


class Origin(NamedTuple):
    file: str
    sheet: str | None
    shares_sheet: bool


class Sheets(NamedTuple):
    """The grids by what they hold. The `spare` ones have no role, and those `unexplained` are full of numbers too."""

    holding: dict[str, list[Grid]]
    spare: list[Grid]
    unexplained: list[Grid]
    origins: dict[Grid, Origin]

    def placed(self, mapping: TableMapping, grid: Grid) -> TableMapping:
        return replace(mapping, **self.origins[grid]._asdict())


def sort_sheets(files: InputFiles, options: TableOptions, findings: Findings) -> Sheets:
    """A file that is given for a role has it. Other roles are looked for in the jobs' workbook and the plant's."""
    sorter = _Sorter(files, options)
    holding: dict[str, list[Grid]] = {}
    for role in (*CALENDARS, "jobs", "setups", "machines", "products"):
        holding[role] = []
        with findings.step():
            holding[role] = sorter.find(role)
            # A calendar's own file takes the place of the workbook's sheets.
            sorter.taken.update(holding[role], sorter.fitting(role, sorter.common) if role in CALENDARS else ())
    if not holding["setups"] and options.sheets.get("setups") != "":
        holding["setups"] = [grid for grid in holding["machines"][:1] if find_tiers(grid, options)]
    left = [grid for grid in sorter.free(sorter.common) if not grid.hidden]
    unexplained = [
        grid
        for grid in left
        if has_numbers(grid) and not (sheet_role(grid, options) or has_grid_of_days(grid, options))
    ]
    is_settled = "products" in files.sources or "products" in options.sheets
    return Sheets(holding, [] if is_settled else left, unexplained, sorter.origins)


class _Sorter:
    def __init__(self, files: InputFiles, options: TableOptions) -> None:
        self.options = options
        self.books = {file: files.grids(file) for file in files.sources}
        self.origins: dict[Grid, Origin] = {}
        for file in ("jobs", "plant"):  # the tables of a lone sheet count as sheets
            if len(whole := self.books.get(file, [])) == 1:
                parts = split_tables(whole[0], lambda part: part_role(part, options))
                self.books.update({name: parts for name, own in self.books.items() if own is whole})
                self.origins.update(dict.fromkeys(parts, Origin(file, whole[0].sheet, len(parts) > 1)))
        for file, grids in self.books.items():
            self.origins.update({grid: Origin(file, grid.sheet, False) for grid in grids if grid not in self.origins})
        self.common = list(dict.fromkeys((*self.books["jobs"], *self.books.get("plant", ()))))
        self.taken: set[Grid] = set()

    def free(self, grids: Sequence[Grid]) -> list[Grid]:
        claimed = {*map(loose, self.options.sheets.values()), *map(loose, self.options.ignore)}
        return [grid for grid in grids if grid not in self.taken and loose(grid.sheet or "?") not in claimed]

    def find(self, role: str) -> list[Grid]:
        """By option, else by name or content. The file that is given for a role must have it."""
        grids = self.books.get(role, self.common)
        chosen = self._chosen(role, grids)
        if role not in self.books:
            return self.fitting(role, grids) if chosen is None else chosen
        if len(grids) == 1:
            return grids
        found = self.fitting(role, grids) if chosen is None else chosen
        if not found and role == "jobs" and len(products := self.fitting("products", grids)) == 1:
            return products
        if not found:
            book = book_name(grids[0])
            message = f"{book}: none of the sheets {listed(map(sheet_label, grids))} looks like the {role}."
            raise refuse("no-sheet", Location(book), message, Fix("name it", sheets={role: Ask("NAME")}))
        return found

    def _chosen(self, role: str, grids: Sequence[Grid]) -> list[Grid] | None:
        if (name := self.options.sheets.get(role)) is None:
            return None
        found = [grid for grid in grids if name and loose(grid.sheet or "") == loose(name)]
        if name and not found:
            sheets = listed(filter(None, (grid.sheet for grid in grids)))
            fault = f"has no sheet {quote(name)} with cells, only {sheets}" if sheets else f"has no sheet {quote(name)}"
            book = book_name(grids[-1])
            raise refuse("no-sheet", Location(book), f"{book} {fault}. Leave the option out, or name another.")
        return found

    def fitting(self, role: str, grids: Sequence[Grid]) -> list[Grid]:
        """The visible before the hidden. The machines may have a second sheet that adds to the first."""
        if role in CALENDARS:
            must_read = self.options.is_dated
            found = [g for g in self.free(grids) if grids[1:] and kind_of_sheet(g, self.options, must_read) == role]
            return [grid for grid in found if not grid.hidden] or found
        found = [grid for grid in self.free(grids) if sheet_role(grid, self.options) == role]
        found = [g for g in found if grids is self.common or not kind_of_sheet(g, self.options, False)] or found
        found = [grid for grid in found if not grid.hidden] or found
        details = [grid for grid in found if role == "machines" and _adds_to_machines(grid)]
        if role == "setups":  # what changeovers cost is often kept beside how long they take
            found = [grid for grid in found if not is_money(grid.sheet or "")] or found
        else:
            found = [grid for grid in found if named_role(grid) == role] or found
        if role == "jobs":  # a table of products has times too, but no orders
            found = [grid for grid in found if has_orders(grid, self.options)] or found
        if len(found) == 1 and len(details) == 1 and details != found:
            return found + details
        if len(found) > 1 and role in ("jobs", "machines"):
            book = book_name(found[0])
            raise refuse(
                "several-sheets",
                Location(book),
                f"{book}: the sheets {listed(map(sheet_label, found))} could each hold the {role}.",
                *(Fix(f"take {quote(grid.sheet)}", sheets={role: grid.sheet}) for grid in found[:5] if grid.sheet),
            )
        return found


def _adds_to_machines(grid: Grid) -> bool:
    return named_role(grid) == "products" or has_word(grid.sheet or "", words.NOW, words.STATE)
