"""Building the Instance from the files and a mapping, and reporting every error that can be found on the way.

The stages are `find_tables`, `read_values` and `assemble`. What the mapping leaves open and a cell needs is an error,
so between them `inspect` proposes it.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pmsched.problem import Instance, Objective
from pmsched.tables.building.common_unit import common_unit
from pmsched.tables.building.dates import due_by_day, job_dates, until_available
from pmsched.tables.building.eligibility import allowed_machines, machine_rows
from pmsched.tables.building.jobs import Jobs, order_count, read_jobs
from pmsched.tables.building.machines import Machines, read_machines
from pmsched.tables.building.orders import order_details
from pmsched.tables.building.processing.times import Processing, processing_times
from pmsched.tables.building.setups.changeovers import Changeovers, read_changeovers
from pmsched.tables.building.setups.layouts import find_setups
from pmsched.tables.building.sheets import grid_of
from pmsched.tables.building.table import MappedTable, find_mapped
from pmsched.tables.cells.grid import Grid
from pmsched.tables.details import OrderDetails
from pmsched.tables.files import CALENDARS, InputFiles
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.mapping import PlantMapping, TableMapping
from pmsched.tables.messages import listed
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Mask, StatedTimes
from pmsched.tables.values.clock import PlanClock, parse_plan_start


@dataclass
class BuiltPlan:
    """As much as could be built by the `mapping`. There is an `instance` only if no error was found."""

    mapping: PlantMapping
    options: TableOptions = field(default_factory=TableOptions)
    tables: list[MappedTable] = field(default_factory=list)
    jobs: Jobs | None = None
    machines: Machines | None = None
    allowed: Mask | None = None  # by machine and job
    processing: Processing | None = None
    changeovers: Changeovers | None = None
    instance: Instance | None = None
    details: OrderDetails = field(default_factory=OrderDetails)

    def holding(self, *kinds: str) -> list[MappedTable]:
        return [table for table in self.tables if table.mapping.holds in kinds]

    def has_found(self, *kinds: str) -> bool:
        """Whether all the mapping's tables of these kinds were found."""
        return len(self.holding(*kinds)) == sum(table.holds in kinds for table in self.mapping.tables)


def find_tables(files: InputFiles, mapping: PlantMapping, dates: TableOptions, findings: Findings) -> BuiltPlan:
    """Of `dates`, only the objective and the plan start count. All other options are in the mapping."""
    options = TableOptions(
        where=mapping.where, default_setup=mapping.default_setup, decimal=mapping.decimal,
        date_order=mapping.date_order, objective=dates.objective, plan_start=dates.plan_start,
    )  # fmt: skip
    plan = BuiltPlan(mapping, options)
    for table in mapping.tables:
        if table.holds != "setups" and (options.is_dated or table.holds not in CALENDARS):
            with findings.step():
                plan.tables.append(find_mapped(grid_of(table, files, mapping), table))
    count = sum(map(order_count, plan.holding("jobs")))
    by_sheet: dict[tuple[str, str | None], list[TableMapping]] = {}
    for table in mapping.holding("setups"):
        if count or table.layout != "bare matrix":
            by_sheet.setdefault((table.file, table.sheet), []).append(table)
    for tables in by_sheet.values():
        with findings.step():
            plan.tables += find_setups(grid_of(tables[0], files, mapping), tables, count)
    return plan


def read_values(plan: BuiltPlan, machine_count: int | None, findings: Findings) -> None:
    """The jobs and the machines, and their times and setups as the tables state them."""
    with findings.step():
        if len(plan.mapping.holding("jobs")) != 1:
            raise refuse("incomplete", None, "The mapping must have one table that holds the jobs.")
        if plan.has_found("jobs", "products"):
            plan.jobs = read_jobs(plan.holding("jobs")[0], plan.holding("products"), plan.options, findings)
    with findings.step():
        if plan.has_found("machines"):
            plan.machines = _machines(plan, machine_count, findings)
    if not (plan.jobs and plan.machines and len(plan.jobs.unknown) < len(plan.jobs.names)):
        return
    jobs, machines = plan.jobs.known(), plan.machines
    plan.allowed = np.ones((len(machines.names), len(jobs.names)), dtype=bool)
    with findings.step(jobs.table.grid):
        rows = machine_rows(jobs, machines, findings)
        plan.allowed = allowed_machines(jobs, machines, rows, findings)
        plan.processing = processing_times(jobs, machines, rows, plan.allowed, findings)
    with findings.step(jobs.table.grid):
        if plan.has_found("setups"):
            plan.changeovers = read_changeovers(plan.holding("setups"), jobs, machines, findings)


def assemble(plan: BuiltPlan, findings: Findings) -> None:
    """Each step goes on with what the earlier ones could give, but there is no instance after an error."""
    if plan.jobs is None or plan.machines is None or plan.allowed is None:
        return
    jobs, machines, grid = plan.jobs.known(), plan.machines, plan.jobs.table.grid
    markers = {"start": plan.mapping.start_labels or (), "end": plan.mapping.end_labels or ()}
    changeovers, setups = plan.changeovers and plan.changeovers._replace(markers=markers), None
    times = _common_times(plan, plan.allowed, grid, findings)
    # Without the times, which jobs share a machine is known only if no column is for one machine or product.
    is_known = plan.processing or not any(c.mapped.machine or c.mapped.product for t in plan.tables for c in t.columns)
    with findings.step(grid):
        if changeovers and is_known:
            setups = changeovers.between_jobs(times, changeovers.states(), findings)
    dated: dict[str, Any] = {}
    details: dict[str, Any] = {}
    if jobs.options.is_dated:
        with findings.step(grid):
            dated, details = _dates(plan, jobs, machines, times, findings)
    if findings.errors or changeovers is None or setups is None:
        return
    try:
        plan.instance = Instance(
            len(machines.names), times.values, setups.matrices, setups.initial, setups.final,
            setup_index=setups.machine_matrix, family=setups.family, family_names=setups.family_names,
            job_names=jobs.names, machine_names=machines.names, unit=times.unit, **dated,
        )  # fmt: skip
    except ValueError as error:
        findings.error("unusable", grid, f"{grid.name}: {error}")
        return
    plan.details = replace(order_details(changeovers, setups, times), **details)


def _machines(plan: BuiltPlan, count: int | None, findings: Findings) -> Machines | None:
    """Where nothing says how many there are, one stands in, so that the rest can still be checked."""
    own = [column.mapped.machine for column in plan.jobs.table.columns] if plan.jobs else []
    names = plan.mapping.machines or list(dict.fromkeys(filter(None, own)))
    if machines := read_machines(plan.holding("machines"), names, count, plan.options, findings):
        return machines
    findings.error("incomplete", None, "The mapping has no machines.", Fix("give their number", machines=Ask("N")))
    by_machine = any(
        table.having("machine", "eligible", "excluded", "frozen") or table.mapping.machines for table in plan.tables
    )
    return None if by_machine or len(plan.holding("setups")) > 1 else Machines(["M1"])


def _common_times(plan: BuiltPlan, allowed: Mask, grid: Grid, findings: Findings) -> StatedTimes:
    """The processing times in the instance's unit. After an error, times of 1 stand in for them."""
    setups = plan.changeovers.stated if plan.changeovers else []
    if plan.processing is None:
        return StatedTimes(np.where(allowed, 1.0, np.inf), next((own.unit for own in setups if own.unit), "min"))
    unit = common_unit(plan.processing, setups, plan.mapping.assumed_units, grid, findings)
    return StatedTimes(plan.processing.times.to(unit), unit)


def _dates(
    plan: BuiltPlan, jobs: Jobs, machines: Machines, times: StatedTimes, findings: Findings
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The dated keywords of `Instance`, and those of `OrderDetails`."""
    from pmsched.tables.building.calendars import build_calendars  # a plan without dates is spared its import

    options, grid = jobs.options, jobs.table.grid
    start = None if options.plan_start is None else parse_plan_start(options.plan_start, options.date_order)
    clock = PlanClock(start, times.unit, options, findings)
    if start is not None and plan.processing:
        clock.require_unit()
    if not jobs.table.having("due") and {"tardiness", "late-jobs"} & set(
        Objective(options.objective or "makespan").ranking
    ):
        columns = listed(column.label for column in jobs.table.columns)
        message = f"{grid.name} has no due dates to be late for, among its columns {columns}."
        findings.error("no-due-dates", grid, message, Fix("name theirs", columns={"due": Ask("HEADER")}))
    fields = job_dates(jobs, machines, np.isfinite(times.values), clock, findings)
    stops = until_available(machines, clock)
    calendars, handovers = build_calendars(plan.holding(*CALENDARS), machines, clock, findings, stops)
    by_day = due_by_day(jobs, clock) if "due" in fields else frozenset()
    return fields | calendars | {"plan_start": start}, {"due_by_day": by_day, "handovers": handovers}
