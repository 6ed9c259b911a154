"""Setups when there is no table of them: a column of the jobs or of the machines, the default setup, or none."""

from collections.abc import Sequence

import numpy as np

from pmsched.problem.limits import check_size
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.setups.setups import PlanSetups
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats
from pmsched.tables.values import words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import match_names
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import is_word

MANY = 2_000  # jobs from which a matrix by job costs more than families that the planner never named


def by_job(jobs: Jobs, own: Floats, on_change: bool, states: Sequence[str], findings: Findings) -> PlanSetups:
    """`own` is each job's time in the jobs' column of setups."""
    if not on_change or jobs.family is None:
        findings.note("setups", None, "Each job pays its own setup after any other job, but not as a machine's first.")
        return _by_next_job(jobs.family, own, saved_within=False)
    message = f"A job pays its setup on a change of {quote(jobs.family.label)}, but not as a machine's first."
    findings.note("setups", jobs.family, message)
    return _on_change(jobs.labels(jobs.family), own, states)


def by_default(jobs: Jobs, default: float | None, states: Sequence[str], findings: Findings) -> PlanSetups:
    if default is None:
        fixes = Fix("give their table", setups=Ask("FILE")), Fix("confirm that there are none", default_setup=0)
        findings.warn("no-setups", None, "No setups were given, so changing over takes no time.", *fixes)
        return _by_next_job(jobs.family, np.zeros(len(jobs.names)), saved_within=False)
    findings.note("setups", None, f"Every change of {_subject(jobs)} takes the default setup.")
    return _on_change(jobs.family, np.full(len(jobs.names), default), states)


def by_machine(
    jobs: Jobs, times: Floats, minor: Floats | float, column: Column, states: Sequence[str], findings: Findings
) -> PlanSetups:
    """`times` are each machine's setup, which it pays as it would the default one. Within a family it pays `minor`."""
    once = _on_change(jobs.family, np.ones(len(jobs.names)), states)
    findings.note("setups", column, f"Every change of {_subject(jobs)} takes the machine's {quote(column.label)}.")
    pairs = np.column_stack(np.broadcast_arrays(times, minor))
    distinct, index = np.unique(pairs, axis=0, return_inverse=True)
    check_size(len(jobs.names), len(times), len(distinct), None if once.family is None else len(once.matrices[0]))
    matrices = [np.where(once.matrices[0] > 0, between, within) for between, within in distinct]
    initial = np.where(
        np.isnan(once.initial), np.nan, np.where(np.greater(once.initial, 0), pairs[:, :1], pairs[:, 1:])
    )
    return once._replace(matrices=matrices, machine_matrix=index.ravel().tolist(), initial=initial)


def _subject(jobs: Jobs) -> str:
    return quote(jobs.family.label) if jobs.family else "job"


def _on_change(family: Column | None, own: Floats, states: Sequence[str]) -> PlanSetups:
    """Setups that are saved within a family, also after the one that a machine is set up for."""
    setups = _by_next_job(family, own, saved_within=family is not None)
    if family is None:
        return setups
    initial = np.array([np.where(family.codes == at, 0.0, own) for at in match_names(states, family.values)])
    initial[[state.lower() in EMPTY or is_word(state, words.IDLE) for state in states]] = np.nan
    return setups._replace(initial=initial, labels=family.texts, states=states)


def _by_next_job(family: Column | None, own: Floats, saved_within: bool) -> PlanSetups:
    """Setups that depend only on the later job. Jobs of one family with different setups are families of their own."""
    codes = family.codes if family else np.zeros(len(own), dtype=np.int64)
    kinds = {kind: at for at, kind in enumerate(dict.fromkeys(zip(codes.tolist(), own.tolist(), strict=True)))}
    is_split = family is None or len(kinds) > len(family.values)
    by_job = len(own) <= MANY and (is_split or len(kinds) == len(own))
    families, times = (codes, own) if by_job else map(np.array, zip(*kinds, strict=True))
    check_size(len(own), 1, families=None if by_job else len(kinds))
    matrix = np.where((families[:, None] == families) & saved_within, 0.0, times)
    if by_job:
        return PlanSetups([matrix])
    names = [family.values[code] or "(none)" if family else "Setup" for code, _ in kinds]
    names = [f"{name} ({time!r})" for name, (_, time) in zip(names, kinds, strict=True)] if is_split else names
    of_job = np.array([kinds[kind] for kind in zip(codes.tolist(), own.tolist(), strict=True)])
    return PlanSetups([matrix], family=of_job, family_names=names)
