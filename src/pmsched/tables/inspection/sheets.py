"""Telling which sheets of a workbook hold the jobs, the setups, the machines and the products."""

from pmsched.problem import InputError
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_money, parse_header
from pmsched.tables.inspection.layouts.matrix import has_matrix
from pmsched.tables.inspection.layouts.pairs import half_named_list, has_list_header, list_by_next
from pmsched.tables.inspection.layouts.tiers import find_tiers
from pmsched.tables.inspection.left_over import may_matter
from pmsched.tables.inspection.table_finder import find_header, roles_in
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.regions import split_tables
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.names import loose
from pmsched.tables.values.text import has_word

_ORDERS = {"job": words.JOB[:1]}


class Workbook:
    """The grids of one source. A text file or a frame is a workbook whose only sheet is what it was given as."""

    def __init__(self, grids: list[Grid], options: TableOptions) -> None:
        self.grids, self.options = [grid for grid in grids if grid.filled] or grids[:1], options
        if not self.grids:
            raise InputError("The workbook has no sheet with cells.")
        self.name = self.grids[0].name.partition(", sheet ")[0]
        self.taken: set[Grid] = set()
        self._roles: dict[Grid, str | None] = {}

    def split(self) -> None:
        """Let the tables of a lone sheet count as sheets."""
        if len(self.grids) == 1:
            self.grids = split_tables(self.grids[0], self._part_role)

    def _part_role(self, part: Grid) -> str | None:
        role = _content_role(part, self.options)
        top = find_header(part, words.MACHINES_TABLE, self.options) if role == "machines" else None
        is_data = top is not None and any(text[:1].isdigit() for text in part.texts(top))  # a job called "Press"
        return None if is_data else role

    def find(self, role: str) -> list[Grid]:
        """The sheets that play the role: by option, else by name or content, the visible before the hidden."""
        found = self._chosen(role)
        if found is None:
            claimed = set(map(loose, self.options.sheets.values()))
            free = [grid for grid in self.grids if grid not in self.taken and loose(grid.sheet or "?") not in claimed]
            found = [grid for grid in free if self._role(grid) == role]
            found = [grid for grid in found if not grid.hidden] or found
            details = [grid for grid in found if role == "machines" and _adds_to_machines(grid)]
            if role == "setups":  # what changeovers cost is often kept beside how long they take
                found = [grid for grid in found if not is_money(grid.sheet or "")] or found
            else:
                found = [grid for grid in found if _named_role(grid) == role] or found
            if role == "jobs":  # a table of products has times too, but no orders
                found = [grid for grid in found if "job" in _roles(grid, _ORDERS, self.options)] or found
            if len(found) == 1 and len(details) == 1 and details != found:
                self.taken.update(found + details)
                return found + details
        if len(found) > 1 and role in ("jobs", "machines"):
            raise InputError(
                f"{self.name}: the sheets {listed(map(sheet_label, found))} could each hold the {role}. "
                f"Choose with --sheet {role}=NAME."
            )
        self.taken.update(found)
        return found

    def require(self, role: str) -> list[Grid]:
        if len(self.grids) == 1 and self._chosen(role) in (None, self.grids, []):
            self.taken.update(self.grids)
            return self.grids
        found = self.find(role)
        if not found and role == "jobs" and len(products := self.find("products")) == 1:
            return products
        if found:
            return found
        raise InputError(
            f"{self.name}: none of the sheets {listed(map(sheet_label, self.grids))} looks like the {role}. "
            f"Name it with --sheet {role}=NAME."
        )

    def left_over(self) -> list[Grid]:
        return [grid for grid in self.grids if grid not in self.taken]

    def unexplained(self) -> list[Grid]:
        """Sheets full of numbers that play no role that we know."""
        return [grid for grid in self.left_over() if not grid.hidden and not self._role(grid) and _has_numbers(grid)]

    def may_matter(self, grid: Grid) -> bool:
        """Whether a sheet that was not read looks as if it should have been."""
        if grid.hidden or not grid.filled:
            return False
        if has_word(grid.sheet or "", cell_words.REMARKS) and not _has_numbers(grid):
            return bool(self._role(grid))
        texts = [grid.sheet or "", *(text for row in grid.filled[:5] for text in grid.texts(row, 30) if text)]
        return _has_numbers(grid) or bool(self._role(grid)) or any(may_matter(text, [text]) for text in texts)

    def _chosen(self, role: str) -> list[Grid] | None:
        name = self.options.sheets.get(role)
        if name is None or (name and self.grids[0].sheet is None):
            return None
        found = [grid for grid in self.grids if name and loose(grid.sheet or "") == loose(name)]
        if name and not found:
            raise InputError(
                f"{self.name} has no sheet {quote(name)} with cells, only {listed(g.sheet or '' for g in self.grids)}."
            )
        return found

    def _role(self, grid: Grid) -> str | None:
        if grid not in self._roles:
            self._roles[grid] = _sheet_role(grid, self.options)
        return self._roles[grid]


def sheet_label(grid: Grid) -> str:
    return grid.sheet or grid.line(grid.filled[0])


def _adds_to_machines(grid: Grid) -> bool:
    return _named_role(grid) == "products" or has_word(grid.sheet or "", words.NOW, words.STATE)


def _sheet_role(grid: Grid, options: TableOptions) -> str | None:
    named, content = _named_role(grid), _content_role(grid, options)
    if named == "setups":
        if find_tiers(grid, options) or half_named_list(grid, options) or list_by_next(grid, options):
            return named
        return content if content == "machines" else named if content or _has_numbers(grid) else None
    if named == "products":
        # Times of numbered jobs on numbered machines look like a setup matrix.
        is_setups = content == "setups" and not has_word(grid.sheet or "", *words.DURATION[:2])
        return content if content == "machines" or is_setups else named
    return content or named


def _named_role(grid: Grid) -> str | None:
    name = grid.sheet or ""
    if has_word(name, cell_words.REMARKS):
        return None
    header = parse_header(name)
    if header.tier((words.DURATION[0], *words.INITIAL)) is not None or has_word(name, "processing"):
        return "products"
    for role, tiers in words.SHEETS.items():
        # "Line 1" and "Press 2" are sheets about one machine, not the list of them.
        if header.tier(tiers) is not None or (role != "machines" and has_word(name, *tiers)):
            return role
    return None


def _content_role(grid: Grid, options: TableOptions) -> str | None:
    jobs, machines = _roles(grid, words.JOBS_TABLE, options), _roles(grid, words.MACHINES_TABLE, options)
    is_jobs = "job" in jobs and bool(jobs & {"duration", "quantity"})
    if not is_jobs and (has_list_header(grid, options) or (_named_role(grid) != "machines" and has_matrix(grid))):
        return "setups"
    if _named_role(grid) in ("jobs", "machines"):
        return _named_role(grid)
    if not is_jobs and (half_named_list(grid, options) or ("machine" not in machines and find_tiers(grid, options))):
        return "setups"
    if "machine" in machines and not is_jobs and "machine" in jobs and not _starts_with_product(grid, options):
        return "machines"
    return "jobs" if is_jobs or len(jobs & {"job", "family", "duration", "quantity"}) > 1 else None


def _starts_with_product(grid: Grid, options: TableOptions) -> bool:
    top = find_header(grid, words.JOBS_TABLE, options)
    first = [] if top is None else [text for text in grid.texts(top) if text][:1]
    return bool(roles_in(first, {"family": words.FAMILY, **_ORDERS}, options))


def _roles(grid: Grid, vocabulary: words.Vocabulary, options: TableOptions) -> set[str]:
    top = find_header(grid, vocabulary, options)
    return set() if top is None else roles_in(grid.texts(top), vocabulary, options)


def _has_numbers(grid: Grid) -> bool:
    return (
        sum(not isinstance(cell, str) or cell[:1].isdigit() for row in grid.filled[:50] for cell in grid.rows[row]) > 3
    )
