"""Putting jobs, machines and setups together as an Instance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmsched.formats.tables.assembly.common_unit import common_unit
from pmsched.formats.tables.assembly.jobs import Jobs
from pmsched.formats.tables.assembly.machines.machines import Machines
from pmsched.formats.tables.assembly.processing import Processing
from pmsched.formats.tables.assembly.setups.setups import Setups, default_setup
from pmsched.formats.tables.messages import quote
from pmsched.formats.tables.roles.layouts.setup_table import SetupTable
from pmsched.formats.tables.roles.numbers import read_times
from pmsched.formats.tables.units import Floats, StatedTimes
from pmsched.problem import InputError, Instance


def assemble(processing: Processing, setup_tables: Sequence[SetupTable], notes: list[str]) -> Instance:
    jobs, machines = processing.jobs, processing.machines
    extras = _setup_columns(jobs, machines, with_own_setup=not setup_tables)
    stated = [*(setup_table.times for setup_table in setup_tables), *extras.values()]
    unit = common_unit(processing, stated, notes)
    setup_unit = next((times.unit for times in stated if times.unit), None)
    given = {role: times.to(unit, setup_unit) for role, times in extras.items()}
    times = processing.times.to(unit)
    initial, final = given.get("initial", np.zeros(1)), given.get("final", np.zeros(1))
    matrices: list[Floats] | None = None
    index = None
    if setup_tables:
        setups = Setups(setup_tables, jobs, machines, np.isfinite(times), unit, notes)
        matrices, index = setups.matrices, setups.index
        initial = np.where(np.isnan(setups.initial), initial, setups.initial)
        final = np.where(np.isnan(setups.final), final, setups.final)
    else:
        matrices = _without_table(jobs, given.get("setup"), default_setup(jobs.table.options, setup_unit, unit), notes)
    initial, final = (np.broadcast_to(ends, times.shape) for ends in (initial, final))
    if initial.any() or final.any():
        ends = " and ".join(["before their first job"] * int(initial.any()) + ["after their last"] * int(final.any()))
        notes.append(f"Machines pay a setup {ends}.")
    try:
        return Instance(
            len(machines.names), times, matrices, initial, final,
            setup_index=index, job_names=jobs.names, machine_names=machines.names, unit=unit,
        )  # fmt: skip
    except InputError as error:
        raise InputError(f"{jobs.table.grid.name}: {error}") from None


def _without_table(jobs: Jobs, own: Floats | None, default: float | None, notes: list[str]) -> list[Floats] | None:
    size = len(jobs.names)
    if own is not None:
        notes.append("Each job pays its own setup after any other job, but not as a machine's first.")
        return [np.broadcast_to(own, (size, size))]
    if default is None:
        notes.append("Warning: no setups were given, so changing over takes no time. Add them with --setups.")
        return None
    family = jobs.table.column("family")
    keys = np.unique(family.texts if family else jobs.names, return_inverse=True)[1]
    notes.append(f"Every change of {quote(family.label) if family else 'job'} takes the default setup.")
    return [np.where(keys[:, None] == keys, 0.0, default)]


def _setup_columns(jobs: Jobs, machines: Machines, with_own_setup: bool) -> dict[str, StatedTimes]:
    """The setups that are columns of the jobs or of the machines. An empty cell is no setup."""
    found = {}
    for role in ("initial", "final", "setup")[: 2 + with_own_setup]:
        if column := jobs.table.column(role):
            found[role] = jobs.times(column, "setup")
    if column := machines.state_column("initial"):
        if "initial" in found:
            raise InputError(f"Both {column.grid.name} and the jobs give an initial setup. Keep one of the columns.")
        times = read_times(column, jobs.table.options, "setup", column.where)
        found["initial"] = times[np.array([[rows[0]] for rows in machines.rows])]
    return {role: replace(times, values=np.nan_to_num(times.values, posinf=np.inf)) for role, times in found.items()}
