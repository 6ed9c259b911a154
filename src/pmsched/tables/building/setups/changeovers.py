"""All the setups of a plan, from whichever tables and columns the mapping has for them."""

from collections.abc import Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from pmsched.tables.building.eligibility import machine_columns
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.setups import without_table
from pmsched.tables.building.setups.attributes import ATTRIBUTE_ROLES, AttributeSetups, read_attributes
from pmsched.tables.building.setups.layouts import read_setups
from pmsched.tables.building.setups.own_times import with_minor_setup, with_teardown
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.setups.setups import Markers, PlanSetups, default_setup, from_tables
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.messages import quote
from pmsched.tables.units import StatedTimes, stacked
from pmsched.tables.values.numbers import read_times


class Changeovers(NamedTuple):
    """The setups as they are stated: in `tables`, and in `columns` of the jobs or machines by what they are for."""

    jobs: Jobs
    machines: Machines
    tables: Sequence[SetupTable]
    columns: dict[str, StatedTimes]
    by_attribute: AttributeSetups | None = None
    markers: Markers = MappingProxyType({})  # from the mapping

    @property
    def stated(self) -> list[StatedTimes]:
        return [*(table.times for table in self.tables), *self.columns.values()]

    def states(self) -> list[str]:
        """What each machine is stated to be set up for."""
        column = self.machines.column("current")
        return self.machines.texts(column) if column else [""] * len(self.machines.names)

    def between_jobs(self, times: StatedTimes, states: Sequence[str], findings: Findings) -> PlanSetups:
        """In the unit of the processing `times`, with the initial and final setups by machine and job."""
        jobs, own_unit = self.jobs, next((times.unit for times in self.stated if times.unit), None)
        given = {role: own.to(times.unit, own_unit) for role, own in self.columns.items()}
        if self.by_attribute:
            setups = self.by_attribute.between_jobs(jobs, given["attributes"], states, findings)
        elif self.tables:
            setups = from_tables(self.tables, jobs, self.machines, times, states, self.markers, findings)
        elif column := jobs.table.column("setup"):
            setups = without_table.by_job(jobs, given["setup"], column.mapped.on_change, states, findings)
        elif (column := self.machines.column("setup")) and jobs.options.default_setup is None:
            setups = without_table.by_machine(
                jobs, given["machine"], given.get("machine minor", 0.0), column, states, findings
            )
        else:
            default = default_setup(jobs.options, own_unit, times.unit)
            has_own = jobs.table.having("teardown") and default is None
            setups = without_table.by_default(jobs, default, states, Findings() if has_own else findings)
        if "minor_setup" in given and jobs.family:
            setups = with_minor_setup(setups, given["minor_setup"], jobs.family)
        if "teardown" in given:
            on_change = any(column.mapped.on_change for column in jobs.table.having("setup", "teardown"))
            setups = with_teardown(setups, given["teardown"], jobs.family if on_change else None)
        ends = {}
        for role, found in (("initial", setups.initial), ("final", setups.final)):
            if role in given and not np.isnan(found).all():
                message = f"Where the setups give a machine's {role} setup, the column of those is ignored. Keep one."
                findings.warn("setup-twice", None, message)
            ends[role] = np.broadcast_to(np.where(np.isnan(found), given.get(role, 0.0), found), times.values.shape)
        moments = {"before their first job": ends["initial"].any(), "after their last": ends["final"].any()}
        if paid := " and ".join(moment for moment, is_paid in moments.items() if is_paid):
            findings.note("setups", None, f"Machines pay a setup {paid}.")
        return setups._replace(initial=ends["initial"], final=ends["final"] + given.get("teardown", 0.0))


def read_changeovers(tables: Sequence[MappedTable], jobs: Jobs, machines: Machines, findings: Findings) -> Changeovers:
    columns = {}
    for role in ("initial", "final"):
        if own := machine_columns(jobs, machines, role, findings):
            columns[role] = stacked([jobs.times(column, "setup") for column in own])
        elif column := jobs.table.column(role):
            columns[role] = jobs.times(column, "setup")
    firsts = np.array([rows[0] for rows in machines.rows])
    for role in ("setup", "minor_setup", "teardown"):
        if column := jobs.table.column(role):
            columns[role] = jobs.times(column, "setup")
    if column := machines.column("initial"):
        if "initial" in columns:
            message = f"Both {column.grid.name} and the jobs give an initial setup. Keep one of the columns."
            raise refuse("setup-twice", column, message)
        columns["initial"] = read_times(column, jobs.options, "setup", column.where)[firsts[:, None]]
    if column := machines.column("setup"):
        columns["machine"] = read_times(column, jobs.options, "setup", column.where)[firsts]
    if column := machines.column("minor_setup"):
        columns["machine minor"] = read_times(column, jobs.options, "setup", column.where)[firsts]
    by_attribute = _attributes(tables, jobs, machines)
    if by_attribute:
        columns["attributes"], tables = by_attribute.times, []
    rivals = [*filter(None, (jobs.table.column("setup"), machines.column("setup")))]
    if len(rivals) + bool(tables or by_attribute) > 1:
        message = f"The mapping has setups both in {quote(rivals[0].label)} and elsewhere. Keep one."
        raise refuse("setup-twice", rivals[0], message)
    # An empty cell is no setup.
    columns = {role: replace(own, values=np.nan_to_num(own.values, posinf=np.inf)) for role, own in columns.items()}
    setup_tables = [own for table in tables for own in read_setups(table, jobs, findings)]
    return Changeovers(jobs, machines, setup_tables, columns, by_attribute)


def _attributes(tables: Sequence[MappedTable], jobs: Jobs, machines: Machines) -> AttributeSetups | None:
    found = [table for table in (*tables, machines.table) if table and table.having(*ATTRIBUTE_ROLES)]
    if others := [table for table in (*found, *tables) if found and table is not found[0]]:
        message = f"The setups are both by attribute, in {found[0].grid.name}, and in {others[0].grid.name}. Keep one."
        raise refuse("setup-twice", others[0].grid, message)
    return read_attributes(found[0], jobs, machines) if found else None
