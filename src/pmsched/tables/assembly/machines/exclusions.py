"""Restrictions that are written the other way round: the machines that cannot run a job, or its product."""

import numpy as np

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.keys import find_key
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Mask
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_names, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word


def excluded(jobs: Jobs, machines: Machines, notes: list[str]) -> Mask:
    """By machine and job, from columns such as the jobs' "Excluded machines" and the machines' "Cannot run"."""
    barred = np.zeros((len(machines.names), len(jobs.names)), dtype=bool)
    for column in _barring(jobs.table, "eligible"):
        barred |= _by_jobs(jobs, machines, column, notes)
    for column in _barring(machines.table, "products") if machines.table else ():
        barred |= _by_machines(jobs, machines, column)
    return barred


def _barring(table: Table, role: str) -> list[Column]:
    """With `--column ROLE=` nothing restricts. Below a bare "Excluded", a 1 is a yes and not the first machine."""
    found = [c for c in table.unused() if "<barred>" in c.header.keys and table.options.columns.get(role) != ""]
    return [c for c in found if not is_ticks(c.values) or has_word(c.label, *words.MACHINE, *words.PRODUCTS)]


def _by_jobs(jobs: Jobs, machines: Machines, column: Column, notes: list[str]) -> Mask:
    lists = [{} if text.lower() in EMPTY else machines.listed_in(text) for text in column.values]
    barred = np.zeros((len(machines.names), len(lists)), dtype=bool)
    for at, names in enumerate(lists):
        barred[[machine for found in names.values() for machine in found], at] = True
    if barred.any():
        jobs.table.use(column, "not eligible")
        if unknown := dict.fromkeys(name for names in lists for name, found in names.items() if not found):
            notes.append(f"Warning: {quote(column.label)} names {listed(unknown)}, but there is no such machine.")
    return barred[:, column.codes]


def _by_machines(jobs: Jobs, machines: Machines, column: Column) -> Mask:
    known = frozenset(loose(text) for own in jobs.table.columns for text in own.values)
    lists = [[] if text.lower() in EMPTY else split_names(text, known) for text in machines.texts(column)]
    labels = list(dict.fromkeys(name for names in lists for name in names))
    if not labels or not machines.table or (key := find_key(jobs.table, labels, column.grid.name)) is None:
        return np.zeros((len(lists), 1), dtype=bool)
    machines.table.use(column, "not products")
    texts = [text if at is None else labels[at] for text, at in key.positions.items()]
    barred = np.array([[at is not None for at in match_names(texts, names)] for names in lists])
    return barred[:, jobs.table.use(key.column, "family").codes]


def check_ticks_allow(ticks: Column) -> None:
    """On a sheet "Not allowed", a tick may say where a job can run or where it cannot."""
    if "<barred>" in parse_header(ticks.grid.sheet or "").keys:
        raise InputError(
            f"{ticks.grid.name}: by the sheet's name, a tick in {quote(ticks.label)} may mean that the machine cannot "
            "run it. Tick what it can run, and call the sheet 'Eligibility'."
        )
