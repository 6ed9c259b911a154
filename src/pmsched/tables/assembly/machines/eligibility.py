"""Which machine can run which job, as the jobs or the machines list it."""

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.keys import find_key
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.cells.grid import ABSENT
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import bare_name
from pmsched.tables.messages import MissingData, listed, quote
from pmsched.tables.units import Mask
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_names, means_all, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticked, is_ticks
from pmsched.tables.values.text import has_word, is_word


def eligible_column(jobs: Jobs) -> Column | None:
    table = jobs.table
    if (column := table.column("eligible")) or "eligible" in table.options.columns:
        return column
    for column in table.candidates("machine"):
        plural = has_word(column.label, "machines lines resources presses maquinas linhas lineas maschinen linien")
        if plural or any(len(split_names(text)) > 1 for text in column.values):
            return table.use(column, "eligible")
        if column.header.tier(words.MACHINE) == 0 and not _is_line_number(column):
            raise InputError(
                f"{column.grid.name}: the column {quote(column.label)} can be where each job must run, or only where "
                f"it is planned now. To keep the jobs there use --column {quote('eligible=' + column.label)}; "
                "to move them freely use --column eligible="
            )
    return None


def _is_line_number(column: Column) -> bool:
    """An order's line, not a production line."""
    return is_word(column.label.split()[0], "line linha linea ligne") and all(map(str.isdigit, column.texts))


def eligible_names(column: Column) -> list[str]:
    texts = [text for text in dict.fromkeys(column.texts) if not means_all(text)]
    return [name for text in texts for name in split_names(text)]


def allowed_by_jobs(jobs: Jobs, machines: Machines, column: Column, notes: list[str]) -> Mask:
    lists = {text: machines.listed_in(text) for text in column.values if not means_all(text)}
    allowed = np.ones((len(machines.names), len(column.values)), dtype=bool)
    for at, text in enumerate(column.values):
        if text in lists:
            allowed[:, at] = False
            allowed[[machine for found in lists[text].values() for machine in found], at] = True
            if not allowed[:, at].any():
                raise InputError(
                    f"{jobs.where(column, column.texts.index(text))}: {quote(text)} is none of the machines, which are "
                    f"{listed(machines.names)}. An empty cell allows them all."
                )
    if unknown := dict.fromkeys(name for names in lists.values() for name, found in names.items() if not found):
        notes.append(f"Warning: jobs name {listed(unknown)} as eligible, but there is no such machine.")
    return allowed[:, column.codes]


def product_rows(jobs: Jobs, machines: Machines, column: Column, notes: list[str]) -> NDArray[np.int64]:
    """For each machine and job, the row of the machines table that lists the job's product; ABSENT if none does."""
    known = frozenset(loose(text) for own in jobs.table.columns for text in own.values)
    lists = [None if means_all(text) else split_names(text, known) for text in column.texts]
    labels = list(dict.fromkeys(name for names in lists for name in names or ()))
    key = find_key(jobs.table, labels, column.grid.name)
    if labels and key is None:
        raise MissingData(
            f"{column.grid.name}: no job has any of the products {listed(labels)} in {quote(column.label)}. "
            "Name the jobs' column with --column family=HEADER, or leave this one out with --column products="
        )
    # The plan's different products, as this table spells them.
    texts = [text if at is None else labels[at] for text, at in key.positions.items()] if key else [""]
    codes = jobs.table.use(key.column, "family").codes if key else np.zeros(len(jobs.names), dtype=np.int64)
    rows = np.full((len(machines.names), len(texts)), ABSENT)
    for machine, own in enumerate(machines.rows):
        # "All" comes first, so that a named product overrides it.
        for at in sorted(own, key=lambda at: lists[at] is not None):
            runs = np.array([lists[at] is None or match is not None for match in match_names(texts, lists[at] or ())])
            if any(lists[other] is not None for other in set(rows[machine, runs].tolist()) - {ABSENT}):
                raise InputError(f"{column.where(at)}: {quote(machines.names[machine])} lists this product twice.")
            rows[machine, runs] = at
    ordered = set(map(loose, texts))
    if spare := [name for name in labels if loose(name) not in ordered and name.lower() not in EMPTY]:
        notes.append(f"No job has the products {listed(spare)} that {column.grid.name} lists.")
    return rows[:, codes]


def product_columns(jobs: Jobs, machines: Machines) -> list[Column]:
    """If the machines table has a column for each product: each job's column."""
    table = machines.table
    if table is None:
        return []
    columns = [column for column in table.columns if column not in table.used and column.header.text]
    for labels in ([c.label for c in columns], [bare_name(c.label) for c in columns]):
        if labels and (key := find_key(jobs.table, labels, table.grid.name)):
            if None in (found := key.by_job):
                at = found.index(None)
                product = quote(key.column.texts[at])
                raise InputError(f"{jobs.where(key.column, at)}: {table.grid.name} has no column for {product}.")
            jobs.table.use(key.column, "family")
            # "Green (pcs/h)" is no more the rate than "Red (pcs/h)" is.
            spare = columns[found[0] or 0].header.unit
            table.reserved.update(
                column for at, column in enumerate(columns) if at in found or (spare and column.header.unit)
            )
            return [table.use(columns[at], "products") for at in found if at is not None]
    return []


def ticked_products(machines: Machines, columns: list[Column]) -> Mask | None:
    if not all(is_ticks(column.texts) for column in set(columns)):
        return None
    ticks = {column: [is_ticked(text) for text in machines.texts(column)] for column in set(columns)}
    return np.array([ticks[column] for column in columns]).T


def check_unused_columns(jobs: Jobs, machines: Machines) -> None:
    """A column that is full of machines, or of products, most likely restricts the plan, whatever its header."""
    chosen = jobs.table.options.columns
    known = frozenset(loose(name) for name in machines.names if not name.isdigit())
    if "eligible" not in chosen and "eligible" not in jobs.table.used.values():
        for column in jobs.table.unused():
            if _lists_only(column, known):
                raise InputError(
                    f"{column.grid.name}: the column {quote(column.label)} names machines. If they are those that can "
                    "run the job use --column eligible=HEADER; to ignore it use --column eligible="
                )
    keys = [column for column, role in jobs.table.used.items() if role == "family"]
    known = frozenset(loose(text) for column in keys for text in column.values if not text.isdigit())
    if machines.table and not {"current", "products"} & set(chosen):
        for column in machines.table.unused():
            if column not in machines.table.reserved and _lists_only(column, known, share=0.5):
                raise InputError(
                    f"{column.grid.name}: the column {quote(column.label)} names products. Use --column current=HEADER "
                    "for what a machine is set up for, --column products=HEADER for what it can run, "
                    "or --column current= to ignore it."
                )


def _lists_only(column: Column, known: frozenset[str], share: float = 1.0) -> bool:
    names = [loose(name) for text in set(column.texts) if not means_all(text) for name in split_names(text, known)]
    return bool(names) and sum(name in known for name in names) >= share * len(names)
