"""Setups that are columns of the jobs or of the machines, and the family that they go by."""

from collections.abc import Sequence
from dataclasses import replace

from pmsched.tables.building.setups.without_table import MANY
from pmsched.tables.inspection import words
from pmsched.tables.inspection.keys import is_label_column
from pmsched.tables.inspection.machine_columns import use_end_columns
from pmsched.tables.inspection.machines import MachinesDraft
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.inspection.setups.attributes import attribute_columns, use_attribute_times
from pmsched.tables.inspection.setups.own_times import doubt_setups_on_top, use_minor_and_major, use_teardown
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word


def use_first_and_last(jobs: Table, draft: MachinesDraft, findings: Findings) -> None:
    use_teardown(jobs, findings)
    for role in ("initial", "final"):
        if not use_end_columns(jobs, draft.machines, role):
            jobs.column(role)


def use_setup_columns(jobs: Table, draft: MachinesDraft, findings: Findings) -> None:
    """For a plan with no table of setups."""
    families = jobs.candidates("family")
    if use_minor_and_major(jobs, jobs):
        return
    if setup := only(jobs.candidates("setup"), "setup"):
        _use_own_setup(jobs, setup, families, findings)
    elif _use_machines_setups(jobs, draft, findings):
        return
    elif jobs.options.default_setup not in (None, 0, "0"):
        jobs.column("family")
    elif families and (len(families[0].values) <= MANY or jobs.named("family")):
        jobs.use(families[0], "family")  # it only colours the plan


def use_products_of_states(jobs: Table, draft: MachinesDraft) -> None:
    """A machine may be set up for a product, whose family a column beside the families then tells."""
    families = jobs.having("family")
    for column in jobs.unused() if families and draft.table and draft.table.having("current") else ():
        if column.grid is families[0].grid and is_label_column(jobs, column):
            jobs.refer(column)


def _use_own_setup(jobs: Table, setup: Column, families: Sequence[Column], findings: Findings) -> None:
    on_change = bool(families) and _is_by_family(jobs, setup, families[0])
    jobs.use(setup, "setup", on_change=on_change)
    doubt_setups_on_top(jobs, setup, findings)
    if on_change:
        jobs.require("family")
    elif families:
        family = jobs.use(families[0], "family")
        if not family.is_unique and family.determines(setup) and not jobs.named("setup"):
            findings.warn(
                "two-meanings",
                setup,
                f"The setup is the same within each {quote(family.label)}, and is paid before every job.",
                Fix("pay it only on a change", columns={"family": family.name}),
                Fix("confirm it", columns={"setup": setup.name}),
            )


def _is_by_family(jobs: Table, setup: Column, family: Column) -> bool:
    """Whether an option, a header or a table of families says that the setup belongs to the family."""
    said = has_word(family.label, *words.SETUP, "rustfamilie rustgruppe setupfamily setupgroup")
    is_key = jobs.role_of(family) == "key" and family.header.tier(words.FAMILY) == 0
    said |= is_key and setup.grid is not family.grid and family.determines(setup)
    said |= "<change>" in setup.header.keys and has_word(setup.label, *family.header.keys)  # "Mould change"
    return bool(jobs.named("family")) or said or has_word(setup.label, words.FAMILY[0])


def _use_machines_setups(jobs: Table, draft: MachinesDraft, findings: Findings) -> bool:
    """With one row for each machine: a column for each attribute, a minor and a major one, or "Changeover (min)"."""
    table = draft.table
    if table is None or table.options.default_setup is not None or any(len(rows) > 1 for rows in draft.machines.rows):
        return False
    if timed := attribute_columns(table, jobs):
        use_attribute_times(table, timed, jobs, len(timed), findings)
    if timed or use_minor_and_major(table, jobs):
        return True
    # A bare "Setup" is what the machine is set up for, and a cleaning may as well be weekly.
    found = [c for c in replace(table, vocabulary=JOBS_TABLE).candidates("setup") if c.has_numbers]
    found = table.named("setup") or [c for c in found if c.header.unit or c.header.tier(words.CURRENT) is None]
    if len(found) != 1 or (has_word(found[0].label, "cleaning limpeza limpieza") and not table.named("setup")):
        return False
    table.reserved.add(table.use(found[0], "setup"))
    jobs.column("family")
    return True
