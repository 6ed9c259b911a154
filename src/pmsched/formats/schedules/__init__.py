"""Schedules in files: written for people and programs, and read back after any editing.

`writing` turns a checked schedule into CSV, XLSX or JSON. For the way back start at `reading`: `tabular` finds a
table's rows, `ordering` puts them in running order, and `rows` matches their names and hands them to the checker.
A `record` is a plan apart from its input, for `comparison` and for planning again: see `record_reading`.
"""

from typing import Any, Literal

from pmsched.formats.reader import log_notes
from pmsched.formats.source import Source
from pmsched.problem import Instance, Schedule


def read_schedule(
    path: Source, instance: Instance, *, order: Literal["rows", "start"] | None = None, **table_options: Any
) -> Schedule:
    """Read and check a schedule from CSV, XLSX, JSON or a data frame. `InvalidSchedule` lists its faults.

    Only the machines and the order are taken from it: the times are computed again.

    Parameters
    ----------
    order
        Whether the order of the rows or the start times count, where they disagree.
    table_options
        `columns` (for the roles ``job`` and ``machine``), `decimal`, `encoding` and `date_order`, as in `read`.
    """
    from pmsched.formats.schedules.reading import read_with_notes  # the table readers are slow to import

    notes: list[str] = []
    try:
        return read_with_notes(path, instance, notes, order, **table_options)
    finally:
        log_notes(notes)
