"""The machines: their table, or else the names that the other tables use for them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from pmsched.tables.building.machines import Machines, listed_machines, lone_count, numbered_machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name
from pmsched.tables.inspection.jobs import JobsDraft, without_ignored
from pmsched.tables.inspection.keys import find_key
from pmsched.tables.inspection.products import product_table
from pmsched.tables.inspection.roles import MACHINES_TABLE
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.inspection.table_finder import find_header, find_table
from pmsched.tables.issues import Ask, Fix, refuse
from pmsched.tables.mapping import ColumnMapping, TableMapping
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import area_without_header
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import split_names
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import has_word, is_word


@dataclass
class MachinesDraft:
    """`table` is that of the `sources` together. In `machines`, any of its columns of text can be a group."""

    machines: Machines
    table: Table | None = None
    sources: list[Table] = field(default_factory=list)
    counted_in: Grid | None = None  # a sheet that only says how many there are

    def candidates(self, role: str) -> list[Column]:
        return self.table.candidates(role) if self.table else []

    def mappings(self) -> list[tuple[TableMapping, Grid]]:
        found = [(source.mapping("machines", self.table), source.grid) for source in self.sources]
        count = TableMapping("machines", "", layout="count", header="none")
        return [(count, self.counted_in), *found] if self.counted_in else found

    def use_groups(self, mentions: Iterable[str]) -> None:
        """A column is the machines' group if its header says so, or if another table names one of its values."""
        if self.table is None:
            return
        machines = self.machines
        names = {
            name for text in set(mentions) for name in machines.listed_in(text) if machines.one_named(name) is None
        }
        hits = {next((c for c in machines.groups if machines.in_group(c, name)), None) for name in names}
        places = {(column.grid, column.index) for column in hits if column}
        for column in self.table.columns:
            if (column.grid, column.index) in places or column in self.table.candidates("group"):
                self.table.use(column, "group")


def draft_listed_machines(grids: Sequence[Grid], options: TableOptions) -> MachinesDraft:
    """From the first grid. A second one has their rates or products, in a row or more for each machine."""
    counted_in = grids[0] if _is_count(grids[0]) else None
    if counted_in and len(grids) == 1:
        return MachinesDraft(numbered_machines(lone_count(counted_in) or 0, []), counted_in=counted_in)
    sources = [_machines_table(grid, options) for grid in grids[bool(counted_in) :][:2]]
    for source in sources:
        _settle_products(source)
        source.column("count")
    machines = listed_machines([source.as_mapped() for source in sources], options)
    joined = machines.table or sources[0].as_mapped()
    used = {column: column.mapped for column in joined.columns if column.mapped.role}
    table = Table(joined.grid, list(joined.columns), joined.rows, MACHINES_TABLE, options, used=used)
    groups = _possible_groups(table)
    others = [column for column in joined.columns if column not in groups]
    columns = [*(column.understood(mapped=ColumnMapping("group")) for column in groups), *others]
    return MachinesDraft(replace(machines, table=replace(joined, columns=columns)), table, sources, counted_in)


def is_by_product(grid: Grid, jobs: JobsDraft) -> bool:
    """Whether a table that was given for the machines has a row for each product or job instead."""
    table = find_table(grid, MACHINES_TABLE, jobs.table.options)
    names = [column for column in table.columns if column.header.tier(words.MACHINE) is not None] if table else []
    if table and (
        table.named("machine") or any(c.is_unique for c in names) or (names and table.candidates("products"))
    ):
        return False
    found = product_table(jobs, grid)
    if found is None or found.layout == "pairs":
        return False
    return found.names.header.tier((*words.FAMILY, words.JOB[0])) is not None and found.key.share > 0.5


def lists_machines(grid: Grid, jobs: JobsDraft) -> bool:
    """Whether a table that was given for the products has a row for each machine, and a column for each product."""
    table = find_table(grid, MACHINES_TABLE, jobs.table.options)
    if table is None or table.columns[0].header.tier(words.MACHINE) is None:
        return False
    key = find_key(jobs.table, [bare_name(column.label) for column in table.columns[1:]], grid.name)
    return key is not None and key.share > 0.5


def settle_state(table: Table) -> None:
    """Give out "current" and "initial": below "Initial setup" there may be families, or times."""
    for column in [c for c in table.candidates("current") if c in table.candidates("initial")]:
        is_time = all(text[0].isdigit() for text in column.texts if text.lower() not in EMPTY)
        if is_time and not column.header.unit:
            raise refuse(
                "two-meanings",
                column,
                f"{column.grid.name}: {quote(column.label)} can hold times or families.",
                Fix("take them for times", columns={"initial": column.name}),
                Fix("take them for what the machines are set up for", columns={"current": column.name}),
            )
        table.reserved.add(table.use(column, "initial" if is_time else "current"))
    for role in ("initial", "current"):
        if not table.having(role):
            table.column(role)


def _possible_groups(table: Table) -> list[Column]:
    texts = [c for c in table.unused() if not any(text[:1].isdigit() for text in c.values)]
    others = [c for c in texts if all(c.header.tier(tiers) is None for tiers in MACHINES_TABLE.values())]
    wider = [column for column in table.candidates("machine") if column not in table.used]
    return list(dict.fromkeys((*table.candidates("group"), *wider, *others)))


def _settle_products(table: Table) -> None:
    """Where a machine has several rows, a "Recipe" or a "Colour" is what tells them apart.

    One "Product" for each machine can be all that it runs, or what it is set up for now.
    """
    names, found = table.having("machine")[0], table.candidates("products")
    if "products" not in table.options.columns:
        if not found and not names.is_unique:
            found = [c for c in table.unused() if c.header.tier(words.FAMILY) is not None and not names.determines(c)]
            found = found if len(found) == 1 else []
        elif names.is_unique and len(found) == 1 and found[0].header.tier((*words.PRODUCTS, "<capable>")) is None:
            if has_word(table.grid.sheet or "", words.NOW, words.STATE):
                table.use(found[0], "current")
                return
            if all(len(split_names(text)) == 1 for text in found[0].texts) and not table.candidates("current"):
                raise refuse(
                    "two-meanings",
                    found[0],
                    f"{table.grid.name}: {quote(found[0].label)} can be all that a machine runs, or what it is set up "
                    "for now.",
                    Fix("let it run only that", columns={"products": found[0].name}),
                    Fix("start it from that", columns={"current": found[0].name}),
                )
    if column := only(found, "products"):
        table.use(column, "products")


def _machines_table(grid: Grid, options: TableOptions) -> Table:
    """The table with its column of names, which is the first one unless a header says otherwise."""
    table = _plain_names(grid, options) or find_table(grid, MACHINES_TABLE, options)
    if table is None or not table.rows:
        raise refuse(
            "no-machines",
            grid,
            f"{grid.name} has no machines below a header such as 'machine'.",
            Fix("name another header", columns={"machine": Ask("HEADER")}),
            Fix("give their number", machines=Ask("N")),
        )
    table = without_ignored(table)
    first = [c for c in table.columns if any(c.texts) and c.texts[0] != "0"][:1]
    found = table.candidates("machine") or first
    if not found or found[0].header.tier((*words.RATE, *words.SPEED, *words.CURRENT, *words.PRODUCTS)) is not None:
        found = [table.require("machine")]
    # A column that repeats, such as the work centre, is no name where another tells the machines apart.
    if not found[0].is_unique and "machine" not in options.columns:
        tiers = MACHINES_TABLE["machine"][: len(words.MACHINE) + (not table.candidates("products"))]
        rivals = [c for c in table.columns if c.header.tier(tiers) is not None and all(c.values)]
        # Beside a machine that is listed twice, a row number is unique too.
        rivals = [c for c in rivals if c.header.tier(words.MACHINE) is not None or not c.has_numbers]
        if found[0].has_numbers:  # and names under an unknown header go before numbers that repeat
            known = (*words.FAMILY, *(tier for own in MACHINES_TABLE.values() for tier in own))
            rivals += [c for c in first if c.header.tier(known) is None and all(c.values) and not c.has_numbers]
        found = [max([found[0], *rivals], key=lambda column: len(column.values))]
    table.use(found[0], "machine")
    return table


def _is_count(grid: Grid) -> bool:
    plural = "machines lines maquinas linhas lineas maschinen linien anzahl count"
    return bool(lone_count(grid)) and has_word(grid.line(grid.filled[0]), plural)


def _plain_names(grid: Grid, options: TableOptions) -> Table | None:
    """A single column of names such as "Line 1", "Line 2", with no header."""
    rows = grid.filled
    if not rows or any(len(grid.rows[row]) != 1 for row in rows):
        return None
    stems = {re.subn(r"\d+|\b\w$", "", grid.text(row, 0)) for row in rows}
    if len(stems) > 1 or not stems.pop()[1]:
        top = find_header(grid, MACHINES_TABLE, options)
        if top and grid.rows[top - 1] and not is_word(grid.text(top, 0), words.MACHINE[0]):
            message = f"{grid.name}: the list of machines needs the header 'machine' above its first name."
            raise refuse("no-machines", grid, message)
        return None
    return Table(grid, list(area_without_header(grid).columns), rows, MACHINES_TABLE, options, header="none")
