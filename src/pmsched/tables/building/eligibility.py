"""Which machine can run which job, and which of the tables' columns and rows are for which."""

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.cells.grid import ABSENT
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Mask
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_labels, match_names, means_all, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticked, is_ticks

Rows = NDArray[np.int64]


def machine_columns(jobs: Jobs, machines: Machines, role: str, findings: Findings) -> list[Column]:
    """Each machine's column of that role among the jobs', such as "Line 1 (min)"; none if there are no such."""
    found: dict[int, Column] = {}
    for column in jobs.table.having(role):
        if (name := column.mapped.machine) is None:
            continue
        if not machines.named(name):
            message = (
                f"{quote(column.label)} in {column.grid.name} is for {quote(name)}, which is none of the machines."
            )
            findings.warn("unknown-machine", column, message)
        for machine in machines.named(name):
            if found.setdefault(machine, column) is not column:
                raise refuse(
                    "several-columns",
                    column,
                    f"{column.grid.name}: {quote(column.label)} and {quote(found[machine].label)} "
                    f"are both for the machine {quote(machines.names[machine])}. Keep one.",
                )
    if found and (missing := [name for at, name in enumerate(machines.names) if at not in found]):
        some = next(iter(found.values()))
        message = f"{some.grid.name} has the column {quote(some.label)}, but none for {listed(missing)}."
        raise refuse("no-column-for-machine", some.grid, message)
    return [found[at] for at in sorted(found)]


def product_columns(jobs: Jobs, machines: Machines, role: str) -> list[Column]:
    """Each job's column of that role in a machines table with a column for each product; none if there are no such."""
    columns = [c for c in machines.table.having(role) if c.mapped.product is not None] if machines.table else []
    if not columns:
        return []
    key = jobs.table.named(columns[0].mapped.matches)
    positions = match_labels(key.values, [c.mapped.product or "" for c in columns], columns[0].mapped.prefix)
    found = {text: columns[at] for text, at in positions.items() if at is not None}
    if missing := [text for text in key.values if text not in found]:
        at = key.texts.index(missing[0])
        message = f"{jobs.where(key, at)}: {columns[0].grid.name} has no column for {listed(missing)} that is read."
        raise refuse("unknown-product", (key, at), message)
    return [found[text] for text in key.texts]


def machine_rows(jobs: Jobs, machines: Machines, findings: Findings) -> Rows:
    """By machine and job, the row of the machines table that applies; ABSENT if none lists the job's product."""
    if (column := machines.column("products")) is None:
        return np.array([[rows[0]] for rows in machines.rows], dtype=np.int64)
    lists = [None if means_all(text) else _products_in(text, jobs) for text in column.texts]
    labels = list(dict.fromkeys(name for names in lists for name in names or ()))
    texts, codes = _spelled_as(labels, column, jobs)
    rows = np.full((len(machines.names), len(texts)), ABSENT)
    for machine, own in enumerate(machines.rows):
        # "All" comes first, so that a named product overrides it.
        for at in sorted(own, key=lambda at: lists[at] is not None):
            runs = np.array([lists[at] is None or match is not None for match in match_names(texts, lists[at] or ())])
            if any(lists[other] is not None for other in set(rows[machine, runs].tolist()) - {ABSENT}):
                message = f"{column.where(at)}: {quote(machines.names[machine])} lists this product twice."
                raise refuse("name-twice", (column, at), message)
            rows[machine, runs] = at
    ordered = set(map(loose, texts))
    if spare := [name for name in labels if loose(name) not in ordered and name.lower() not in EMPTY]:
        findings.note("spare-labels", column, f"No job has the products {listed(spare)} that {column.grid.name} lists.")
    return rows[:, codes]


def allowed_machines(jobs: Jobs, machines: Machines, rows: Rows, findings: Findings) -> Mask:
    """By machine and job, whether every list and tick allows it."""
    allowed = np.ones((len(machines.names), len(jobs.names)), dtype=bool)
    if machines.column("products"):
        allowed &= rows != ABSENT
    if column := jobs.table.column("eligible"):
        allowed &= _listed_by_jobs(jobs, machines, column, findings)
    for column in jobs.table.having("excluded"):
        allowed &= ~_listed_by_jobs(jobs, machines, column, findings)
    for column in machines.table.having("excluded") if machines.table else ():
        lists = [[] if text.lower() in EMPTY else _products_in(text, jobs) for text in machines.texts(column)]
        texts, codes = _spelled_as(list(dict.fromkeys(name for names in lists for name in names)), column, jobs)
        allowed &= np.array([[at is None for at in match_names(texts, names)] for names in lists])[:, codes]
    if ticks := machine_columns(jobs, machines, "eligible", findings):
        allowed &= np.array([_ticked(column)[column.codes] for column in ticks])
    if ticks := product_columns(jobs, machines, "products"):
        firsts = [own[0] for own in machines.rows]
        ticked = {column: _ticked(column)[column.codes[firsts]] for column in set(ticks)}
        allowed &= np.array([ticked[column] for column in ticks]).T
    return allowed


def _ticked(column: Column) -> Mask:
    """For each of the column's values."""
    for text in (text for text in column.values if not is_ticks([text])):
        at = column.texts.index(text)
        raise refuse("no-tick", (column, at), f"{column.where(at)}: {quote(text)} is neither a yes nor a no.")
    return np.array(list(map(is_ticked, column.values)))


def _listed_by_jobs(jobs: Jobs, machines: Machines, column: Column, findings: Findings) -> Mask:
    """By machine and job, whether the job's cell names it. An empty list of eligible machines names all."""
    is_eligible = column.mapped.role == "eligible"
    named = np.zeros((len(machines.names), len(column.values)), dtype=bool)
    unknown: dict[str, None] = {}
    for value, text in enumerate(column.values):
        if is_eligible and means_all(text):
            named[:, value] = True
        elif is_eligible or text.lower() not in EMPTY:
            found = machines.listed_in(text)
            named[[machine for some in found.values() for machine in some], value] = True
            unknown.update((name, None) for name, some in found.items() if not some)
            if is_eligible and not named[:, value].any():
                at = column.texts.index(text)
                raise refuse(
                    "unknown-machine",
                    (column, at),
                    f"{jobs.where(column, at)}: {quote(text)} is none of the machines, which are "
                    f"{listed(machines.names)}. An empty cell allows them all.",
                )
    if unknown:
        message = f"{quote(column.label)} names {listed(unknown)}, but there is no such machine. Check the spelling."
        findings.warn("unknown-machine", column, message)
    return named[:, column.codes]


def _products_in(text: str, jobs: Jobs) -> list[str]:
    return split_names(text, jobs.table.known_names)


def _spelled_as(labels: list[str], column: Column, jobs: Jobs) -> tuple[list[str], Rows]:
    """The plan's different products as a column of the machines spells them, and each job's position among them."""
    if not labels:
        return [""], np.zeros(len(jobs.names), dtype=np.int64)
    if column.mapped.matches is None:
        message = (
            f"The mapping does not say which column of the jobs {quote(column.label)} in {column.grid.name} names."
        )
        raise refuse("incomplete", column, message)
    key = jobs.table.named(column.mapped.matches)
    positions = match_labels(key.values, labels, column.mapped.prefix)
    return [text if at is None else labels[at] for text, at in positions.items()], key.codes
