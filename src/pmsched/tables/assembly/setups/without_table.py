"""Setups when there is no table of them: a column of the jobs or of the machines, --default-setup, or none."""

import numpy as np

from pmsched.problem import InputError
from pmsched.problem.limits import check_size
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.assembly.setups.setups import PlanSetups
from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import match_names
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import has_word, is_word

_MANY = 2_000  # jobs from which a matrix by job costs more than families that the planner never named


def without_table(
    jobs: Jobs, machines: Machines, own: Floats | None, default: float | None, notes: list[str]
) -> PlanSetups:
    """`own` is each job's time in the jobs' column of setups."""
    table = jobs.table
    family = next(iter(table.candidates("family")), None)
    totals = [c for c, role in table.used.items() if role == "duration" and has_word(c.label, cell_words.TOTALS)]
    if own is not None and totals:
        notes.append(
            f"Warning: setups are paid on top of {quote(totals[0].label)}. If it includes them, take them out."
        )
    if own is not None and family and _is_by_family(table, family):
        family = _filled(jobs, table.require("family"))
        notes.append(f"A job pays its setup on a change of {quote(family.label)}, but not as a machine's first.")
    elif own is not None:
        notes.append("Each job pays its own setup after any other job, but not as a machine's first.")
        if family and not family.is_unique and len(set(zip(family.texts, own, strict=True))) == len(family.values):
            notes.append(
                f"Warning: the setup is the same within each {quote(family.label)}, and is paid before every job. "
                f"If it is paid only on a change, use --column {quote('family=' + family.label)}."
            )
        return _by_next_job(family, own, saved_within=False)
    elif default is not None:
        family, own = table.column("family"), np.full(len(jobs.names), default)
        notes.append(f"Every change of {quote(family.label) if family else 'job'} takes the default setup.")
    else:
        notes.append("Warning: no setups were given, so changing over takes no time. Add them with --setups.")
        if family and len(family.values) > _MANY and not table.named("family"):
            family = None
        return _by_next_job(family and table.use(family, "family, for display"), np.zeros(len(jobs.names)), False)
    setups = _by_next_job(family, own, saved_within=family is not None)
    if family and (current := machines.state_column("current")):
        states = machines.texts(current)
        found = match_names(states, family.values)
        initial = np.array([np.where(family.codes == at, 0.0, own) for at in found])
        initial[[state.lower() in EMPTY or is_word(state, cell_words.IDLE) for state in states]] = np.nan
        return setups._replace(initial=initial)
    return setups


def by_machine(jobs: Jobs, machines: Machines, times: Floats, label: str, notes: list[str]) -> PlanSetups:
    """`times` are each machine's one setup time, which it pays as it would --default-setup."""
    once = without_table(jobs, machines, None, 1.0, [])
    family = jobs.table.column("family")
    notes.append(f"Every change of {quote(family.label) if family else 'job'} takes the machine's {quote(label)}.")
    distinct, index = np.unique(times, return_inverse=True)
    check_size(len(jobs.names), len(times), len(distinct), None if once.family is None else len(once.matrices[0]))
    matrices = [np.where(once.matrices[0] > 0, time, 0.0) for time in distinct]
    initial = np.where(np.asarray(once.initial) > 0, times[:, None], once.initial)
    return once._replace(matrices=matrices, machine_matrix=index.tolist(), initial=initial)


def _is_by_family(table: Table, family: Column) -> bool:
    """Whether an option, a header or a table of families says that the setup belongs to the family."""
    setup = table.require("setup")
    said = has_word(family.label, *words.SETUP, "rustfamilie rustgruppe setupfamily setupgroup")
    is_key = table.used.get(family) == "family" and family.header.tier(words.FAMILY) == 0
    said |= is_key and setup.grid is not family.grid and family.determines(setup)
    said |= "<change>" in setup.header.keys and has_word(setup.label, *family.header.keys)  # "Mould change"
    return bool(table.named("family")) or said or has_word(setup.label, words.FAMILY[0])


def _filled(jobs: Jobs, column: Column) -> Column:
    if "" in column.values:
        raise InputError(
            f"{jobs.where(column, column.texts.index(''))}: the cell is empty, and the setups depend on it."
        )
    return column


def _by_next_job(family: Column | None, own: Floats, saved_within: bool) -> PlanSetups:
    """Setups that depend only on the later job. Jobs of one family with different setups are families of their own."""
    codes = family.codes if family else np.zeros(len(own), dtype=np.int64)
    kinds = {kind: at for at, kind in enumerate(dict.fromkeys(zip(codes.tolist(), own.tolist(), strict=True)))}
    is_split = family is None or len(kinds) > len(family.values)
    by_job = len(own) <= _MANY and (is_split or len(kinds) == len(own))
    families, times = (codes, own) if by_job else map(np.array, zip(*kinds, strict=True))
    check_size(len(own), 1, families=None if by_job else len(kinds))
    matrix = np.where((families[:, None] == families) & saved_within, 0.0, times)
    if by_job:
        return PlanSetups([matrix])
    names = [family.values[code] or "(none)" if family else "Setup" for code, _ in kinds]
    names = [f"{name} ({time!r})" for name, (_, time) in zip(names, kinds, strict=True)] if is_split else names
    of_job = np.array([kinds[kind] for kind in zip(codes.tolist(), own.tolist(), strict=True)])
    return PlanSetups([matrix], family=of_job, family_names=names)
