"""Setups that are columns of the jobs or of the machines, and the family that they go by."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pmsched.tables.building.setups.without_table import MANY
from pmsched.tables.inspection import words
from pmsched.tables.inspection.keys import is_label_column
from pmsched.tables.inspection.machine_columns import use_end_columns
from pmsched.tables.inspection.machines import MachinesDraft
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.inspection.setups.attributes import attribute_columns, use_attribute_times
from pmsched.tables.inspection.setups.tiers import setup_size
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, tokens, word_set
from pmsched.tables.values.words import TOTALS


def use_first_and_last(jobs: Table, draft: MachinesDraft, findings: Findings) -> None:
    _use_teardown(jobs, findings)
    for role in ("initial", "final"):
        if not use_end_columns(jobs, draft.machines, role):
            jobs.column(role)


def use_setup_columns(jobs: Table, draft: MachinesDraft, findings: Findings) -> None:
    """For a plan with no table of setups."""
    families = jobs.candidates("family")
    if _use_minor_and_major(jobs, jobs):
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
    if timed or _use_minor_and_major(table, jobs):
        return True
    # A bare "Setup" is what the machine is set up for, and a cleaning may as well be weekly.
    found = [c for c in replace(table, vocabulary=JOBS_TABLE).candidates("setup") if c.has_numbers]
    found = table.named("setup") or [c for c in found if c.header.unit or c.header.tier(words.CURRENT) is None]
    if len(found) != 1 or (has_word(found[0].label, "cleaning limpeza limpieza") and not table.named("setup")):
        return False
    table.reserved.add(table.use(found[0], "setup"))
    jobs.column("family")
    return True


def includes_setup(header: str) -> bool:
    """Such as "Duration incl. setup" or "Run + changeover", but not "Run time without setup"."""
    named = tokens(re.sub(r"[+&]|\bw/(?!o)", " plus ", header))
    rest = set(named) - word_set(*words.SETUP)
    is_joined = len(rest) < len(set(named)) and bool(rest & word_set(words.INCLUDING))
    return (
        is_joined
        and not rest & word_set(words.NOT, "excl exkl")
        and bool(rest & word_set(*words.DURATION, "run total"))
    )


def _use_teardown(jobs: Table, findings: Findings) -> None:
    guessed = [c for c in jobs.candidates("teardown") if c.has_numbers and c not in jobs.used]
    if (column := only(jobs.chosen("teardown", guessed), "teardown")) is None:
        return
    jobs.reserved.add(jobs.use(column, "teardown"))
    if not jobs.named("teardown"):
        findings.warn(
            "two-meanings",
            column,
            f"{quote(column.label)} in {column.grid.name} is paid after every job, though it may be meant only for a "
            "machine's last.",
            Fix("confirm it", columns={"teardown": column.name}),
            Fix("pay it only after the last", columns={"final": column.name}),
        )


def doubt_setups_on_top(jobs: Table, setup: Column | None, findings: Findings) -> None:
    """A duration may hold its setup already. `setup` is the jobs' own column of those, if there is no table."""
    for column in jobs.having("duration") if not jobs.named("setup") else ():
        is_said = includes_setup(column.label)
        if is_said or (setup and has_word(column.label, TOTALS, "gross brutto bruto")):
            fixes = [Fix("name durations without them", columns={"duration": Ask("HEADER")})]
            if setup:
                fixes = [Fix("leave them out", columns={"setup": ""}), Fix("confirm it", columns={"setup": setup.name})]
            report = findings.error if is_said and setup else findings.warn
            message = f"Setups are paid on top of {quote(column.label)}, which may include them."
            report("setup-twice", column, message, *fixes)


def _use_minor_and_major(table: Table, jobs: Table) -> bool:
    """A pair of columns, of the jobs or of the machines: the setups within a family, and between two."""
    sizes: dict[str, list[Column]] = {"minor": [], "major": []}
    for column in table.unused():
        if column.has_numbers and (size := setup_size(column.label)):
            sizes[size].append(column)
    minor = only(table.chosen("minor_setup", sizes["minor"]), "minor_setup")
    plain = replace(table, vocabulary=jobs.vocabulary).candidates("setup") if minor else []
    majors = [c for c in table.named("setup") or sizes["major"] or plain if c is not minor and c.has_numbers]
    if minor is None or (major := only(majors, "setup")) is None:
        return False
    if not jobs.column("family"):
        raise refuse(
            "no-family",
            minor,
            f"{quote(minor.label)} in {minor.grid.name} is paid within a family, and {quote(major.label)} between "
            f"two, but {jobs.grid.name} has no families.",
            Fix("name their column", columns={"family": Ask("HEADER")}),
        )
    table.reserved.update((table.use(minor, "minor_setup"), table.use(major, "setup", on_change=table is jobs)))
    return True
