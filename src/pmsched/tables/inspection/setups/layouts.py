"""Telling how a grid lays out its setups, and which machines they are for."""

from collections.abc import Sequence

from pmsched.problem.limits import MAX_MACHINES
from pmsched.tables.building.machines import Machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name
from pmsched.tables.inspection.jobs import JobsDraft
from pmsched.tables.inspection.setups.attributes import draft_attributes
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.setups.matrices import draft_matrices
from pmsched.tables.inspection.setups.pairs import draft_list, find_list, headless_list, list_by_next
from pmsched.tables.inspection.setups.tiers import draft_tiers, find_tiers
from pmsched.tables.issues import Ask, Findings, Fix, TableError, refuse
from pmsched.tables.messages import TEMPLATE_ADVICE, quote
from pmsched.tables.structure.matrix import has_matrix, is_entry
from pmsched.tables.values.names import is_machine_name, means_all, mentioned, split_names


def draft_setups(grid: Grid, jobs: JobsDraft, findings: Findings) -> list[SetupsDraft]:
    options = jobs.table.options
    is_wide = bool(grid.filled) and len(grid.rows[grid.filled[len(grid.filled) // 2]]) > MAX_MACHINES + 10
    if not is_wide:  # than any list
        if by_attribute := draft_attributes(grid, jobs.table, options):
            return [by_attribute]
        if table := find_list(grid, options) or headless_list(grid, jobs.listed, options):
            if not table.rows:
                raise refuse("no-setups", grid, f"{grid.name} lists no setups. If there are none, leave it out.")
            return [draft_list(table)]
        if (table := find_tiers(grid, options)) and not has_matrix(grid):
            return [draft_tiers(table)]
        if (table := list_by_next(grid, options)) and table.rows:
            return [draft_list(table, by_next=True)]
    if _is_list_without_sides(grid) or not (found := draft_matrices(grid, jobs, findings)):
        raise _no_layout(grid, jobs.listed)
    return found


def machines_named(drafts: Sequence[SetupsDraft]) -> list[str]:
    """The names that the setups use for machines, for when there is no table of them."""
    if scopes := [scope for draft in drafts for scope in draft.scopes]:
        return [name for scope in scopes if not means_all(scope) for name in split_names(scope)]
    names = [[name for name in map(bare_name, draft.titles) if is_machine_name(name)] for draft in drafts]
    own = [[name for name in some if sum(name in other for other in names) == 1] for some in names]
    return [some[0] for some in own if some] if len(drafts) > 1 else []


def lists_machines(drafts: Sequence[SetupsDraft]) -> bool:
    """Kinds of change with a row for each line list the machines as well as their own table would."""
    table = drafts[0].table if drafts and drafts[0].kinds else None
    is_headed = table and any(c.header.tier(words.MACHINE) is not None for c in table.having("machine"))
    return bool(is_headed) and all(scope not in ("", "*") for draft in drafts for scope in draft.scopes)


def name_owners(drafts: Sequence[SetupsDraft], machines: Machines) -> None:
    """Of several tables, each is for the machines or groups that its nearest title names."""
    for draft in drafts if len(drafts) > 1 else ():
        if not draft.scopes:
            draft.fields["machines"] = next(filter(None, (_named_in(title, machines) for title in draft.titles)), ())


def _named_in(title: str, machines: Machines) -> tuple[str, ...]:
    for names in (machines.names, *(column.values for column in machines.groups)):
        if found := mentioned(title, names):
            return tuple(names[at] for at in found)
    name = bare_name(title) or title
    return (name,) if name and machines.named(name) else ()


def _is_list_without_sides(grid: Grid) -> bool:
    """Such as "Product 1, Product 2, Setup": the same names stand in two columns, and nothing says which is first."""
    first, second = ([grid.text(row, column) for row in grid.filled[1:50]] for column in (0, 1))
    return len(set(first) & set(second)) > 1 and not any(map(is_entry, second))


def _no_layout(grid: Grid, size: int) -> TableError:
    if not grid.filled:
        return refuse("no-setups", grid, f"{grid.name} is empty. If there are no setups, leave it out.")
    width = max(len(grid.rows[row]) for row in grid.filled)
    return refuse(
        "unknown-layout",
        grid,
        f"{grid.name} has {len(grid.filled):,} rows of up to {width:,} cells, starting with "
        f"{quote(grid.line(grid.filled[0]))}. Setups must be a matrix with the same labels above and on the left, "
        f"a bare matrix of {size} x {size} numbers (one row for each job), or a list with the columns from, to and "
        f"setup. {TEMPLATE_ADVICE}",
        Fix("name a list's columns", columns=dict.fromkeys(("from", "to", "setup"), Ask("HEADER"))),
    )
