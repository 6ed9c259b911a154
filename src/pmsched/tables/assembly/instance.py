"""Putting jobs, machines and setups together as an Instance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmsched.problem import InputError, Instance
from pmsched.tables.assembly.common_unit import common_unit
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.columns import end_columns
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.assembly.processing.times import Processing
from pmsched.tables.assembly.setups.setups import default_setup, from_tables
from pmsched.tables.assembly.setups.without_table import by_machine, without_table
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_money
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.messages import quote
from pmsched.tables.units import StatedTimes, stacked
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times
from pmsched.tables.values.text import has_word


def assemble(processing: Processing, setup_tables: Sequence[SetupTable], notes: list[str]) -> Instance:
    jobs, machines = processing.jobs, processing.machines
    _check_not_shares(setup_tables, jobs, machines)
    for table in setup_tables:
        if table.times.unit is None and any(map(is_money, table.titles)):
            notes.append(f"Warning: took the numbers in {table.grid.name} for times, though they are called costs.")
    extras = _setup_columns(jobs, machines, with_own_setup=not setup_tables)
    own = None if setup_tables or "setup" in extras else _machines_setup(machines)
    if own:
        by_row = read_times(own, jobs.table.options, "setup", own.where)
        extras["machine"] = replace(by_row, values=np.nan_to_num(by_row.values, posinf=np.inf))[
            [r[0] for r in machines.rows]
        ]
    stated = [*(table.times for table in setup_tables), *extras.values()]
    unit = common_unit(processing, stated, notes)
    setup_unit = next((times.unit for times in stated if times.unit), None)
    given = {role: times.to(unit, setup_unit) for role, times in extras.items()}
    times = processing.times.to(unit)
    if setup_tables:
        setups = from_tables(setup_tables, jobs, machines, times, unit, notes)
    elif own:
        setups = by_machine(jobs, machines, given["machine"], own.label, notes)
    else:
        default = default_setup(jobs.table.options, setup_unit, unit)
        setups = without_table(jobs, machines, given.get("setup"), default, notes)
    initial, final = (
        np.broadcast_to(np.where(np.isnan(ends), given.get(role, 0.0), ends), times.shape)
        for role, ends in (("initial", setups.initial), ("final", setups.final))
    )
    for role, ends in (("initial", setups.initial), ("final", setups.final)):
        if role in given and not np.isnan(ends).all():
            notes.append(f"Warning: where the setups give a machine's {role} setup, the column of those is ignored.")
    if initial.any() or final.any():
        paid = " and ".join(["before their first job"] * int(initial.any()) + ["after their last"] * int(final.any()))
        notes.append(f"Machines pay a setup {paid}.")
    try:
        return Instance(
            len(machines.names), times, setups.matrices, initial, final,
            setup_index=setups.machine_matrix, family=setups.family, family_names=setups.family_names,
            job_names=jobs.names, machine_names=machines.names, unit=unit,
        )  # fmt: skip
    except InputError as error:
        raise InputError(f"{jobs.table.grid.name}: {error}") from None


def _check_not_shares(setup_tables: Sequence[SetupTable], jobs: Jobs, machines: Machines) -> None:
    """Beside a column of setup times, a table of factors, or with nothing above 1, says how much of them is paid."""
    per_machine = (
        [c for c in machines.table.unused() if c.header.tier(words.SETUP) is not None] if machines.table else []
    )
    per_machine = [column for column in per_machine if "setup" not in column.header.keys or column.header.unit]
    columns = [column for column in (*jobs.table.candidates("setup"), *per_machine) if column.has_numbers]
    for table in setup_tables if columns else ():
        times = table.times.values[np.isfinite(table.times.values)]
        is_called_so = any("%" in title or has_word(title, words.FACTOR, "percent") for title in table.titles)
        if table.times.unit is None and times.any() and (times.max() <= 1 or is_called_so):
            without = "--sheet setups=" if table.grid.sheet else "no --setups"
            alone = f"; to pay the column alone, use {without}" if columns[0] not in per_machine else "."
            raise InputError(
                f"{table.grid.name} holds only numbers from 0 to {max(times.max(), 1):g}, which look like shares of "
                f"{quote(columns[0].label)} in {columns[0].grid.name}. Replace them by the times that they stand for. "
                f"If they are times, give their unit with --unit setup=h{alone}"
            )


def _machines_setup(machines: Machines) -> Column | None:
    """A column such as "Changeover (min)" in a table with one row for each machine."""
    table = machines.table
    if table is None or table.options.default_setup is not None or any(len(rows) > 1 for rows in machines.rows):
        return None
    # A bare "Setup" is what the machine is set up for.
    found = [c for c in replace(table, vocabulary=words.JOBS_TABLE).candidates("setup") if c.has_numbers]
    found = [c for c in found if c.header.unit or c.header.tier(words.CURRENT) is None]
    if len(found) != 1 or has_word(found[0].label, "cleaning limpeza limpieza"):  # that may as well be weekly
        return None
    table.reserved.add(found[0])
    return table.use(found[0], "setup")


def _setup_columns(jobs: Jobs, machines: Machines, with_own_setup: bool) -> dict[str, StatedTimes]:
    """The setups that are columns of the jobs or of the machines. An empty cell is no setup."""
    found = {}
    for role in ("initial", "final", "setup")[: 2 + with_own_setup]:
        if role != "setup" and (columns := end_columns(jobs, machines, role)):
            found[role] = stacked([jobs.times(column, "setup") for column in columns])
        elif column := jobs.table.column(role):
            found[role] = jobs.times(column, "setup")
    if column := machines.state_column("initial"):
        if "initial" in found:
            raise InputError(f"Both {column.grid.name} and the jobs give an initial setup. Keep one of the columns.")
        times = read_times(column, jobs.table.options, "setup", column.where)
        found["initial"] = times[np.array([[rows[0]] for rows in machines.rows])]
    return {role: replace(times, values=np.nan_to_num(times.values, posinf=np.inf)) for role, times in found.items()}
