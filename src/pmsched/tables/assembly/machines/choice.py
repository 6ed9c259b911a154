"""Where the machines come from: their table, --machines N, or the names that the other tables use."""

from collections.abc import Sequence

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.columns import column_machines
from pmsched.tables.assembly.machines.eligibility import eligible_names
from pmsched.tables.assembly.machines.listing import read_machines
from pmsched.tables.assembly.machines.machines import Machines, numbered_machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.messages import MissingData
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_machine_name, means_all, split_names
from pmsched.tables.values.numbers import is_ticks


def choose_machines(
    grids: Sequence[Grid],
    number: int | None,
    jobs: Jobs,
    eligible: Column | None,
    setup_tables: Sequence[SetupTable],
    notes: list[str],
) -> Machines:
    if grids:
        machines = read_machines(grids, jobs.table.options)
        if number in (None, len(machines.names)):
            return machines
        if machines.differ():
            raise InputError(
                f"--machines is {number}, but {grids[0].name} describes {len(machines.names)} machines. "
                "Edit that sheet, or leave it out with --sheet machines="
            )
        notes.append(f"Warning: --machines {number} replaces the {len(machines.names)} in {grids[0].name}.")
    own = column_machines(jobs)
    if number is not None:
        names = own or _named_by(setup_tables) or (eligible_names(eligible) if eligible else [])
        return numbered_machines(number, names, "--machines")
    if not own and _has_row_per_machine(setup_tables):
        own = _named_by(setup_tables)
    if not own:
        raise MissingData(
            f"{jobs.table.grid.name} does not say how many machines there are. Give their number with "
            "--machines N, their table with --machines FILE, or their sheet with --sheet machines=NAME."
        )
    return Machines(own)


def machines_across(jobs: Jobs, grid: Grid) -> Machines:
    """The machines of a table that has a row for each product, and that was joined to the jobs."""
    columns = [column for column in jobs.table.columns if column.grid is grid and column.header.text]
    roles = (*words.FAMILY, *words.JOB, *words.QUANTITY[:2], *words.SETUP)
    names = [
        bare_name(column.label)
        for column in columns
        if column.header.tier(roles) is None and (column.has_numbers or is_ticks(column.values))
    ]
    if not (names := column_machines(jobs) or list(filter(None, names))):
        raise InputError(f"{grid.name} lists products, and no machines. Pass it with --products, and use --machines N.")
    return Machines(names)


def _named_by(tables: Sequence[SetupTable]) -> list[str]:
    """The names that the tables use for machines, for when there is no table of them."""
    if any(table.scope for table in tables):
        return [name for table in tables if not means_all(table.scope) for name in split_names(table.scope)]
    names = [[name for name in map(bare_name, table.titles) if is_machine_name(name)] for table in tables]
    own = [[name for name in some if sum(name in other for other in names) == 1] for some in names]
    return [some[0] for some in own if some] if len(tables) > 1 else []


def _has_row_per_machine(setup_tables: Sequence[SetupTable]) -> bool:
    """A table of tiers with a row for each line lists the machines as well as their own table would."""
    source = setup_tables[0].source if setup_tables and setup_tables[0].key else None
    headers = [column.header for column, role in source.used.items() if role == "machine"] if source else []
    return any(header.tier(words.MACHINE) is not None for header in headers) and "*" not in (
        t.scope for t in setup_tables
    )
