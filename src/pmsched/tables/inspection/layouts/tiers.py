"""Setups given by the kind of change: same product, same family, other family; perhaps for each machine."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_SETUP_CELLS
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.layouts.pairs import time_columns
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import TITLE_ROWS, find_header, find_table
from pmsched.tables.messages import MissingData, check_limit, listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import TIME_UNITS, StatedTimes
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times
from pmsched.tables.values.text import has_word, is_word, tokens, word_set

_GROUPS = (words.FAMILY[0], "familien group grupo gruppe groupe category class")


class Tier(NamedTuple):
    """Two jobs in a row have the `same` `subject`, or a different one. With no subject it is for all other changes."""

    same: bool
    subject: str


class _Entry(NamedTuple):
    scope: str
    text: str
    time: StatedTimes


def parse_tier(text: str) -> Tier | None:
    every = [part for word in tokens(text) for part in word.partition("wechsel") if part]
    if every[:2] == ["no", "change"]:
        return Tier(True, "product")
    for marks in (words.SAME, f"{words.DIFFERENT} {cell_words.OTHER}"):
        if (at := next((at for at, word in enumerate(every) if word in word_set(marks)), None)) is not None:
            glue = word_set(marks, words.DIFFERENT, words.FILLERS, *words.SETUP, *words.DURATION, "to a if when all")
            rest = [word for word in (*every[at:], *every[:at]) if word not in glue and word not in TIME_UNITS]
            return Tier(marks == words.SAME, rest[0] if rest else "") if len(rest) < 3 else None
    return None


def same_subject(label: str) -> str | None:
    """What a label such as "same family" in a list of rules asks to be alike; "" for a bare "same"."""
    first, *rest = tokens(label) or ["same" * (label == "=")]
    fits = is_word(first, words.SAME) and len(rest) < 2 and all(is_word(word, *words.FAMILY) for word in rest)
    return "".join(rest) if fits else None


def _are_tiers(texts: Sequence[str]) -> bool:
    tiers = [tier for text in texts[:30] if text and not text[0].isdigit() and (tier := parse_tier(text))]
    known = [tier for tier in tiers if is_word(tier.subject, *words.FAMILY, *_GROUPS)]
    return len(set(tiers)) > 1 and (any(tier.same for tier in tiers) or len(known) > 1)


def find_tiers(grid: Grid, options: TableOptions) -> Table | None:
    """A table with a column for each kind of change, or with a row for each."""
    head = grid.filled[:TITLE_ROWS]
    top = next((row for row in head if _are_tiers(grid.texts(row, 30))), None)
    if top is None and any(_are_tiers([grid.text(row, column) for row in head]) for column in range(4)):
        top = find_header(grid, words.SETUPS_TABLE, options)
        top = next((row for row in head if len(grid.rows[row]) > 1), None) if top is None else top
    return None if top is None else find_table(grid, words.SETUPS_TABLE, options, top)


def read_tiers(table: Table, jobs: Table) -> list[SetupTable]:
    entries = list(_entries(table))
    tiers = {entry.text: tier for entry in entries if (tier := parse_tier(entry.text))}
    if (unknown := [entry.text for entry in entries if entry.text not in tiers]) or not entries:
        raise InputError(
            f"{table.grid.name}: {listed(unknown) or 'what it has'} is no kind of change with a time. "
            "Write 'same product', 'same family' or 'other', below a header such as 'change, setup'."
        )
    subjects = {tier.subject for tier in tiers.values()} - {""} or {"family"}
    of_subject = {subject: jobs_column(jobs, subject, table, len(subjects) == 1) for subject in sorted(subjects)}
    by_fineness = sorted(of_subject, key=lambda word: (is_word(word, *_GROUPS), -len(of_subject[word].values)))
    columns = list(dict.fromkeys(of_subject[subject] for subject in by_fineness))
    levels = _levels(columns, table, any(tier.same for tier in tiers.values()) or is_word(by_fineness[-1], *_GROUPS))

    def level(tier: Tier) -> int:
        """How many of the columns differ, from the finest on."""
        if not tier.subject:
            return 0 if tier.same else len(columns)
        return columns.index(of_subject[tier.subject]) + (not tier.same)

    scopes = list(dict.fromkeys(entry.scope for entry in entries))
    check_limit(table.grid.name, "pairs to fill", len(scopes) * levels.size, MAX_SETUP_CELLS)
    unit = next((entry.time.unit for entry in entries if entry.time.unit), None)
    times = {scope: np.full(len(columns) + 1, np.nan) for scope in scopes}
    for scope, text, time in entries:
        at, value = level(tiers[text]), float(time.to(unit))
        if not np.isnan(times[scope][at]) and times[scope][at] != value:
            raise InputError(f"{table.grid.name}: {quote(text)} gives a second time for the same change. Keep one.")
        times[scope][at] = value
    labels, titles = columns[0].values, table.columns[0].titles
    return [
        SetupTable(
            table.grid, labels, labels, StatedTimes(own[levels], unit), titles, scope, source=table, key=columns[0]
        )
        for scope, own in times.items()
    ]


def _entries(table: Table) -> Iterator[_Entry]:
    across = [column for column in table.columns if column.has_numbers and parse_tier(column.label)]
    if not _are_tiers([column.label for column in across]):
        across = []
    kinds = None if across else next((column for column in table.columns if _are_tiers(column.values)), None)
    for column in [kinds] if kinds else across:
        table.use(column, "change" if kinds else "setup")
    machine = next((table.use(c, "machine") for c in table.candidates("machine") if c is not kinds), None)
    if machine is None and across and len(table.rows) > 1:
        machine = table.use(next(iter(table.unused()), None) or table.require("machine"), "machine")
        if machine.header.tier(words.FAMILY) is not None and machine.header.tier(words.GROUP) is None:
            raise InputError(
                f"{table.grid.name} has times for each {quote(machine.label)}, which can be the one before the change "
                "or the one after it. Write them as a list of from, to and setup, with * for any other: 'A, A, 5' and "
                "'*, A, 30'. If the rows are machines, head that column 'Machine'."
            )
    for column, scope in time_columns(table, machine) if kinds else [(column, "") for column in across]:
        times = read_times(column, table.options, "setup", column.where)
        for at in range(len(table.rows)):
            text = kinds.texts[at] if kinds else column.label
            yield _Entry((machine.texts[at] or "*") if machine else scope, text, times[at])


def jobs_column(jobs: Table, subject: str, table: Table, is_alone: bool) -> Column:
    """The column of the jobs that "family" or "product" means."""
    filled = [column for column in jobs.columns if any(column.values)]
    labels = [c for c in filled if c.header.tier((*words.FAMILY, *words.JOB)) is not None] or filled
    found = [column for column in labels if subject in column.header.keys]
    if is_word(subject, *_GROUPS) or is_alone:
        found = jobs.named("family") or found
    if not found and is_word(subject, *_GROUPS):
        found = [column for column in labels if column.header.tier(_GROUPS) is not None]
    if not found and is_word(subject, cell_words.PRODUCT):
        found = [column for column in labels if column.header.tier([cell_words.PRODUCT]) is not None]
    found = found or [column for column in filled if has_word(column.label, subject)]
    if not found and is_alone and is_word(subject, cell_words.PRODUCT, *_GROUPS):
        found = list(filter(None, [jobs.column("family")]))
    if not found:
        raise MissingData(
            f"{table.grid.name} has a setup that depends on the {subject}, but {jobs.grid.name} has no such column. "
            f"Add one headed {quote(subject)}, there or in a table of products (--products FILE)."
        )
    if "" in found[0].values:
        raise InputError(f"{found[0].where(found[0].texts.index(''))}: the cell is empty, and the setups depend on it.")
    return jobs.use(found[0], "family")


def _levels(columns: list[Column], table: Table, is_hierarchy: bool) -> NDArray[np.int8]:
    """For each pair of values of the finest column, how many columns differ."""
    finest = columns[0]
    check_limit(table.grid.name, "pairs to fill", len(finest.values) ** 2, MAX_SETUP_CELLS)
    levels = np.zeros((len(finest.values),) * 2, dtype=np.int8)
    for finer, column in zip([finest, *columns], columns, strict=False):
        if not finer.determines(column) or not (is_hierarchy or column is finest):
            raise InputError(
                f"{table.grid.name}: {quote(finer.label)} and {quote(column.label)} of the jobs can change each "
                "without the other, and it is not clear what that takes. Give the setups as a matrix or as pairs."
            )
        own = dict(zip(finest.texts, column.texts, strict=True))
        codes = np.unique([own[value] for value in finest.values], return_inverse=True)[1]
        levels += codes[:, None] != codes
    return levels
