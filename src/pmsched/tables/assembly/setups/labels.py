"""Which label each job has in the setup tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs, is_index
from pmsched.tables.assembly.keys import Key, find_key, is_label_column
from pmsched.tables.assembly.setups.rules import pattern
from pmsched.tables.inspection import words
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.inspection.layouts.tiers import jobs_column, same_subject
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import MissingData, listed, quote
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard, loose, match_names, without_prefix
from pmsched.tables.values.text import is_word


class JobLabels(NamedTuple):
    """The plan's different labels, and each job's position among them.

    `groups` are the labels of a coarser column that a list of rules uses too, with the labels that each stands for.
    `alike` has, for a rule's label such as "same family", the family of each name.
    """

    names: list[str]
    of_job: NDArray[np.int64]
    groups: Mapping[str, Sequence[str]] = {}
    column: Column | None = None
    alike: Mapping[str, Mapping[str, str]] = {}


def label_jobs(tables: Sequence[SetupTable], jobs: Jobs, notes: list[str]) -> JobLabels:
    first, table = tables[0], jobs.table
    labels = list(dict.fromkeys(label for own in tables for label in (*own.froms, *own.tos)))
    chosen = [first.key] if first.key else table.named("family")
    key = find_key(table, labels, first.grid.name, among=chosen) if first.labelled else None
    if numbers := _numbering(labels, len(jobs.names)) if key is None or key.share < 1 else None:
        _check_row_order(first, jobs, key, numbers, notes)
        return JobLabels(list(map(str, numbers)), np.arange(len(numbers)))
    key = key or _key_of_rules(labels, jobs, first, notes)
    _check_shift(first, key, labels)
    same = _same_columns(labels, key, first.source, table) if first.source and not first.key else {}
    key, groups = _with_groups(key, labels, jobs, same.values()) if first.source and not first.key else (key, {})
    column = table.use(key.column, "family")
    if "" in column.values:
        raise InputError(
            f"{jobs.where(column, column.texts.index(''))}: the cell is empty, and the setups depend on it."
        )
    if loose_ends := [other.label for other in same.values() if not column.determines(other)]:
        raise InputError(
            f"{first.grid.name} goes by {quote(column.label)}, which does not settle whether {listed(loose_ends)} is "
            "the same. Give the setups as a matrix or as pairs."
        )
    spelled = {text: text if at is None else labels[at] for text, at in key.positions.items()}
    position = {name: at for at, name in enumerate(dict.fromkeys(spelled.values()))}
    notes += [f"Setups go by {quote(column.label)}: {len(position):,} different.", *key.prefix_notes(first.grid.name)]
    if not key.prefix and (respelled := {text: label for text, label in spelled.items() if text != label}):
        notes.append(f"Took {listed(respelled, 5)} for the setups' {listed(respelled.values(), 5)}.")
    if _numbering(labels, len(jobs.names)) and not column.is_unique and not chosen and is_index(table.columns[0]):
        notes.append(
            f"Warning: the labels of {first.grid.name} are numbered like the jobs' rows, but were taken for "
            f"{quote(column.label)}. If they are the jobs in their order, delete the labels."
        )
    of_job = np.array([position[name] for name in spelled.values()])[column.codes]
    alike = {
        label: dict(zip(map(spelled.__getitem__, column.texts), c.texts, strict=True)) for label, c in same.items()
    }
    return JobLabels(list(position), of_job, groups, column, alike)


def _same_columns(labels: Sequence[str], key: Key, rules: Table, jobs: Table) -> dict[str, Column]:
    """The column of the jobs that each label such as "same" or "same product" compares."""
    subjects = {label: same_subject(label) for label in labels if label not in key.positions}
    named = {subject for subject in subjects.values() if subject}
    return {
        label: jobs_column(jobs, subject, rules, len(named) == 1) if subject else key.column
        for label, subject in subjects.items()
        if subject is not None
    }


def family_of(product: str, families: Column, jobs: Table) -> str | None:
    """The family that the table which holds the `families` gives a product, whether or not it is ordered."""
    grid, first = families.grid, families.rows[0]
    # That table names its rows in the columns where the first job's row has one of that job's names.
    names = {
        loose(c.texts[0])
        for c in jobs.columns
        if c is not families and (is_label_column(jobs, c) or jobs.used.get(c) == "family")
    }
    keys = [at for at, text in enumerate(grid.texts(first)) if text and at != families.index and loose(text) in names]
    rows = (row for row in grid.filled for at in keys if loose(grid.text(row, at)) == loose(product))
    found = {grid.text(row, families.index) for row in rows} - {""}
    return found.pop() if len(found) == 1 else None


def _numbering(labels: Sequence[str], count: int) -> range | None:
    """The numbers from 0 or from 1, if the labels are those of `count` rows."""
    numbers = (range(start, start + count) for start in (0, 1))
    return next((own for own in numbers if len(labels) == count and set(labels) == set(map(str, own))), None)


def _check_row_order(setups: SetupTable, jobs: Jobs, key: Key | None, numbers: range, notes: list[str]) -> None:
    """Numbered or bare setups are the jobs in their order, unless a column of the jobs says otherwise."""
    table, place = jobs.table, setups.grid.name
    in_order = [list(map(str, range(start, start + len(numbers)))) for start in (0, 1)]
    rival = next(iter(table.named("family")), key.column if key else None)
    what = f"is numbered from {numbers[0]} to {numbers[-1]}" if setups.labelled else "has no labels"
    if rival is not None:
        texts = list(map(loose, rival.texts))
        is_shuffled = sorted(texts) in map(sorted, in_order)
        by_index = key is not None and not table.named("family") and not is_shuffled and is_index(table.columns[0])
        if (texts not in in_order and not by_index) or (setups.source and table.options.default_setup is not None):
            raise InputError(
                f"{place} {what}, but the jobs' family or name, {quote(rival.label)}, has the values "
                f"{listed(sorted(rival.values), 6)}. Label its rows and columns with those values. If they are the "
                "jobs in their order, use a matrix with no labels, and leave out --column family."
            )
        table.use(rival, "family")
        if setups.labelled:
            notes.append(f"Warning: {place} {what}, unlike {quote(rival.label)}. It was matched by the order of rows.")
    for column in table.columns if rival is None and len(numbers) > 2 else ():
        texts = list(map(loose, without_prefix(column.texts)[1])) if is_label_column(table, column) else []
        if texts not in in_order and sorted(texts) in map(sorted, in_order):
            notes.append(
                f"Warning: {place} {what}, and was matched by the order of rows, not by {quote(column.label)}. "
                "If it goes by that name or family, label its rows and columns with it."
            )
    notes.append("The setups' rows and columns are the jobs, in the order of the jobs table.")


def _check_shift(setups: SetupTable, key: Key, labels: Sequence[str]) -> None:
    """Families from 1 beside labels from 0 mostly match, and each one wrongly."""
    values, known = list(map(loose, key.positions)), set(labels)
    if (
        key.share < 1
        and all(text.isdecimal() and len(text) < 9 for text in values)
        and not any(map(is_wildcard, known))
    ):
        step = ("0" in values) - ("0" in known)
        if step and all(str(int(text) + step) in known for text in values):
            raise InputError(
                f"{setups.grid.name} is numbered from {int(step > 0)}, but the jobs' {quote(key.column.label)} from "
                f"{int(step < 0)}. Label its rows and columns with the jobs' own numbers."
            )


def _key_of_rules(labels: Sequence[str], jobs: Jobs, setups: SetupTable, notes: list[str]) -> Key:
    """For setups whose labels are in no column. Only rules, such as "* to *", can do without."""
    table = jobs.table
    plain = [label for label in labels if not pattern(label) and same_subject(label) is None]
    if len(plain) < len(labels) and (column := _column_of_patterns(labels, table)):
        if plain := [label for label in plain if not is_word(label, cell_words.START, cell_words.END)]:
            notes.append(f"Warning: no job has the labels {listed(plain, 5)} of {setups.grid.name}.")
        return Key(column, dict.fromkeys(column.values))
    if chosen := table.named("family"):
        raise InputError(
            f"{setups.grid.name}: its labels {listed(labels, 5)} are none of the values of {quote(chosen[0].label)}, "
            "which --column family names. Label it with those values, or leave that option out."
        )
    raise MissingData(
        f"{setups.grid.name}: its labels {listed(labels, 5)} are in no column of {table.grid.name}. "
        "Give the jobs a family column, name it with --column family=HEADER, or give the table that holds it with "
        "--products FILE. If letters look wrong, name the encoding with --encoding."
    )


def _column_of_patterns(labels: Sequence[str], table: Table) -> Column | None:
    """The column that most labels such as "PET*" fit; with only bare wildcards, the families or else the names."""
    patterns = [fits for label in labels if not is_wildcard(label) and (fits := pattern(label))]
    columns = table.named("family") or [column for column in table.columns if is_label_column(table, column)]
    counts = {column: sum(any(map(fits.fullmatch, column.values)) for fits in patterns) for column in columns}
    best = [column for column in columns if counts[column] == max(counts.values()) > 0]
    best = [column for column in best if column.header.tier(words.FAMILY) is not None] or best
    if len(best) > 1:
        raise InputError(
            f"The patterns of the setups fit each of the columns {listed(column.label for column in best)} of "
            f"{table.grid.name}. Choose with --column family=HEADER."
        )
    if patterns:
        return next(iter(best), None)
    return table.column("family") or next((column for column, role in table.used.items() if role == "job"), None)


def _with_groups(
    key: Key, labels: Sequence[str], jobs: Jobs, compared: Collection[Column]
) -> tuple[Key, dict[str, list[str]]]:
    """A list may give setups between families, and exceptions between products. It then goes by the products."""
    taken = {labels[at] for at in key.positions.values() if at is not None}
    spare = {label for label in labels if label not in taken and not label.isdigit() and not pattern(label)}
    for column in jobs.table.columns if spare else ():
        is_listed = (
            is_label_column(jobs.table, column) and spare & set(column.values) and not taken & set(column.values)
        )
        if is_listed or (column in compared and not key.column.determines(column)):
            fine, coarse = (column, key.column) if column.determines(key.column) else (key.column, column)
            if not fine.determines(coarse):
                raise InputError(
                    f"The setups name values of both {quote(fine.label)} and {quote(coarse.label)} in "
                    f"{column.grid.name}, and it is not clear how they combine. List them by one column."
                )
            groups: dict[str, list[str]] = {}
            finer = Key(fine, dict(zip(fine.values, match_names(fine.values, labels), strict=True)))
            for name, group in dict(zip(fine.texts, jobs.table.use(coarse, "family").texts, strict=True)).items():
                groups.setdefault(loose(group), []).append(name)
            return finer, groups
    return key, {}
