"""Which label each job has in the setup tables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard, loose, match_labels


class JobLabels(NamedTuple):
    """The plan's different labels, and each job's position among them.

    `groups` are the labels of a coarser column that a list of rules uses too, with the labels that each stands for.
    `alike` has, for a rule's label such as "same family", the family of each name.
    """

    names: list[str]
    of_job: NDArray[np.int64]
    groups: Mapping[str, Sequence[str]] = {}
    alike: Mapping[str, Mapping[str, str]] = {}
    of_left_out: Sequence[str] = ()  # of the orders that are not planned


def label_jobs(tables: Sequence[SetupTable], jobs: Jobs, findings: Findings) -> JobLabels:
    first = tables[0]
    labels = list(dict.fromkeys(label for own in tables for label in (*own.froms, *own.tos)))
    if not first.labelled or jobs.family is None:
        return _by_row(first, labels, jobs, findings)
    column = jobs.labels(jobs.family)
    positions = match_labels(column.values, labels, first.mapping.prefix)
    _check_shift(first, column, positions, labels)
    spelled = {text: text if at is None else labels[at] for text, at in positions.items()}
    position = {name: at for at, name in enumerate(dict.fromkeys(spelled.values()))}
    findings.note("family", column, f"Setups go by {quote(column.label)}: {len(position):,} different.")
    if respelled := {text: label for text, label in spelled.items() if text != label}:
        findings.note(
            "spelling", column, f"Took {listed(respelled, 5)} for the setups' {listed(respelled.values(), 5)}."
        )
    of_job = np.array([position[name] for name in spelled.values()])[column.codes]

    def by_label(other: Column) -> dict[str, str]:
        if not column.determines(jobs.labels(other)):
            raise refuse(
                "not-nested",
                other,
                f"{first.grid.name} goes by {quote(column.label)}, which does not settle whether {quote(other.label)} "
                "is the same. Give the setups as a matrix or as pairs.",
            )
        return dict(zip(map(spelled.__getitem__, column.texts), other.texts, strict=True))

    groups: dict[str, list[str]] = {}
    for name, group in by_label(coarse).items() if (coarse := jobs.table.column("group")) else ():
        groups.setdefault(loose(group), []).append(name)
    alike = {label: by_label(jobs.table.named(name)) for label, name in first.mapping.same.items()}
    left_out = [c.values for c in jobs.left_out.columns if (c.grid, c.index) == (column.grid, column.index)]
    return JobLabels(list(position), of_job, groups, alike, list(filter(None, left_out[0])) if left_out else ())


def family_of(product: str, jobs: Jobs) -> str | None:
    """The family that the table which holds the families gives a product, whether or not it is ordered."""
    if (family := jobs.family) is None:
        return None
    table = next(table for table in jobs.sources if table.grid is family.grid)
    families = table.named(family.name).texts
    keys = [column for column in table.having("key", "job") if column.name != family.name]
    found = {families[at] for key in keys for at, text in enumerate(key.texts) if loose(text) == loose(product)} - {""}
    return found.pop() if len(found) == 1 else None


def numbering(labels: Sequence[str], count: int) -> range | None:
    """The numbers from 0 or from 1, if the labels are those of `count` rows."""
    numbers = (range(start, start + count) for start in (0, 1))
    return next((own for own in numbers if len(labels) == count and set(labels) == set(map(str, own))), None)


def _by_row(setups: SetupTable, labels: Sequence[str], jobs: Jobs, findings: Findings) -> JobLabels:
    """Setups that are bare or numbered are for the orders as they are listed, planned or not."""
    if (numbers := numbering(labels, jobs.listed)) is None:
        raise refuse(
            "incomplete",
            setups.grid,
            f"{setups.grid.name}: its labels {listed(labels, 5)} do not number the {jobs.listed:,} orders, and no "
            "column of the jobs is their family.",
            Fix("name that", columns={"family": Ask("HEADER")}),
        )
    findings.note("family", setups.grid, "The setups' rows and columns are the jobs, in the order of the jobs table.")
    names = [str(numbers[at]) for at in jobs.positions]
    return JobLabels(names, np.arange(len(names)), of_left_out=sorted(set(labels).difference(names)))


def _check_shift(
    setups: SetupTable, column: Column, positions: Mapping[str, int | None], labels: Sequence[str]
) -> None:
    """Refuse families from 1 beside labels from 0, which mostly match, and each one wrongly."""
    values, known = list(map(loose, positions)), set(labels)
    are_numbers = all(text.isdecimal() and len(text) < 9 for text in values)
    if None in positions.values() and are_numbers and not any(map(is_wildcard, known)):
        step = ("0" in values) - ("0" in known)
        if step and all(str(int(text) + step) in known for text in values):
            raise refuse(
                "shifted-labels",
                setups.grid,
                f"{setups.grid.name} is numbered from {int(step > 0)}, but the jobs' {quote(column.label)} from "
                f"{int(step < 0)}. Label its rows and columns with the jobs' own numbers.",
            )
