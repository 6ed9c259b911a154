"""Accounting for the labels of a setup table that are no job's, and for jobs that are only a label."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.issues import Findings, Location, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats
from pmsched.tables.values import words
from pmsched.tables.values.names import match_names
from pmsched.tables.values.numbers import EMPTY
from pmsched.tables.values.text import is_word


def is_placeholder(label: str) -> bool:
    """Such as "0", "J0" or "Idle", which models use for a machine that has run nothing yet."""
    is_zero = re.fullmatch(r"(?:[^\W\d]+[ -]?)?0+|-1", label) is not None
    return is_zero or label.lower() in EMPTY or is_word(label, words.PLACEHOLDERS, words.IDLE, words.START)


def report_spare_labels(
    table: SetupTable, families: Sequence[str], understood: Sequence[str], findings: Findings
) -> None:
    """Report the labels that no job has.

    Most are families without orders today. One whose setups lead only into it or out of it, or that is called like a
    placeholder, may be meant as a machine's start or end, and gets a warning.
    """
    spare = _spare(list(dict.fromkeys((*table.froms, *table.tos))), [*families, *understood])
    if not spare:
        return
    leaving, entering = ~np.isnan(table.between(spare, families)), ~np.isnan(table.between(families, spare)).T
    odd = [
        label
        for label, out, into in zip(spare, leaving, entering, strict=True)
        if is_placeholder(label) or out.any() != into.any() or not any(map(str.isalnum, label))
    ]
    if usual := _spare(spare, odd):
        findings.note("spare-labels", table.grid, f"No job has the labels {listed(usual)} of {table.place}.")
    if odd:
        findings.warn(
            "odd-labels",
            table.grid,
            f"Ignored the setups of {listed(odd)} in {table.place}, as no job has that label. For the setup "
            "before a machine's first job call it 'start', after its last 'end', and for any family *.",
        )


def doubt_dummy_jobs(jobs: Jobs, times: Floats, of_job: NDArray[np.int64], matrix: Floats, findings: Findings) -> None:
    """Report a job of no length that may be a model's start or end. Planned as a job, it would save a setup."""
    sizes = np.bincount(of_job)
    idle = np.flatnonzero(((times == 0) | np.isinf(times)).all(axis=0) & (sizes[of_job] == 1))
    for job in idle.tolist() if len(sizes) > 2 and 2 * len(idle) < len(of_job) else ():
        others = np.arange(len(sizes)) != of_job[job]
        leaves, enters = _has_times(matrix[of_job[job], others]), _has_times(matrix[others, of_job[job]])
        name = jobs.names[job]
        doubt = f"{jobs.table.grid.name}, row {jobs.table.rows[job] + 1}: the job {quote(name)} takes no time"
        advice = (
            "If it stands for the start or the end, delete its row here, and call it 'start' or 'end' in the setups."
        )
        place = Location(jobs.table.grid.name, row=jobs.table.rows[job] + 1)
        if is_placeholder(name) and leaves and not enters:
            raise refuse(
                "dummy-job", place, f"{doubt}, and no setup leads to it. {advice} If it is a real job, rename it."
            )
        if is_placeholder(name) or leaves != enters:
            findings.warn("dummy-job", place, f"{doubt}, and is planned like any other. {advice}")
            return


def _spare(labels: Sequence[str], known: Sequence[str]) -> list[str]:
    exact = set(known)
    rest = [label for label in labels if label not in exact]
    return [label for label, at in zip(rest, match_names(rest, known), strict=True) if at is None]


def _has_times(values: Floats) -> bool:
    return bool((np.isfinite(values) & (values > 0)).any())
