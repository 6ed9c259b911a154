"""Running the three stages on the files of one plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from pmsched.formats.source import Source
from pmsched.problem import Instance
from pmsched.tables.accounts import account_for
from pmsched.tables.assembly.instance import assemble
from pmsched.tables.assembly.jobs import jobs_table, read_jobs
from pmsched.tables.assembly.machines.choice import choose_machines, machines_across
from pmsched.tables.assembly.machines.eligibility import eligible_column
from pmsched.tables.assembly.machines.listing import is_by_product, lists_machines
from pmsched.tables.assembly.processing.times import processing_times
from pmsched.tables.assembly.products import look_up
from pmsched.tables.dated.reading import DatedTables
from pmsched.tables.details import OrderDetails
from pmsched.tables.inspection.layouts.choice import read_setup_tables
from pmsched.tables.messages import MissingData
from pmsched.tables.options import TableOptions
from pmsched.tables.plan_files import PlanFiles


@dataclass(frozen=True)
class Reading:
    """An instance, and sentences on how it was read. Those not to be missed start with "Warning: "."""

    instance: Instance
    notes: tuple[str, ...]
    details: OrderDetails


def read_tables(
    jobs: Source,
    setups: "Source | None" = None,
    machines: "Source | int | None" = None,
    *,
    products: "Source | None" = None,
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
    jobs, setups, machines, products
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
        columns or {}, sheets or {}, units or {}, default_setup, decimal, encoding, products,
        objective, plan_start, date_order, shifts, downtime,
    )  # fmt: skip
    files = PlanFiles(jobs, options)
    dated = DatedTables(options, [])
    files.book.taken |= dated.claim_sheets(files.book.grids)
    files.give_roles(setups, machines)
    files.check_names_exist([grid for grids in dated.calendars.values() for grid in grids])
    try:
        return _read(files, dated, needs_spare_sheets=False)
    except MissingData:
        if not files.spare():
            raise
    return _read(files, dated, needs_spare_sheets=True)


def _read(files: PlanFiles, dated: DatedTables, needs_spare_sheets: bool) -> Reading:
    notes: list[str] = []
    jobs = read_jobs(jobs_table(files.jobs, files.options))
    by_product = [grid for grid in files.machines[:1] if is_by_product(grid, jobs)]
    needed = files.spare() if needs_spare_sheets else []
    by_machine = [
        grid for grid in (*files.products, *needed) if grid not in files.machines and lists_machines(grid, jobs)
    ]
    products = [grid for grid in (*files.products, *by_product) if grid not in by_machine]
    look_up(jobs, products, [grid for grid in files.spare() if grid not in by_machine], needs_spare_sheets, notes)
    dated.claim_columns(jobs.table)
    setup_tables = [table for grid in files.setups for table in read_setup_tables(grid, jobs.table, notes)]
    eligible = eligible_column(jobs)
    if by_product and files.machine_count is None:
        machines = machines_across(jobs, by_product[0])
    else:
        grids = [grid for grid in (*files.machines, *by_machine) if grid not in by_product]
        machines = choose_machines(grids, files.machine_count, jobs, eligible, setup_tables, notes)
    instance = assemble(processing_times(jobs, machines, eligible, notes), setup_tables, notes)
    instance = dated.add_to(instance, jobs, machines)
    notes = [*account_for(files, jobs, machines, setup_tables), *notes, *dated.notes]
    cells = {column.label: column.cells for column in jobs.table.columns}
    roles = {column.label: role for column, role in jobs.table.used.items()}
    return Reading(instance, tuple(dict.fromkeys(notes)), OrderDetails(cells, roles))
