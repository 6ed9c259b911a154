"""Loading a file or a pandas frame as grids."""

import os
from pathlib import Path
from typing import Any

from pmsched.formats.source import Source
from pmsched.problem import InputError
from pmsched.tables.cells.delimited import read_delimited
from pmsched.tables.cells.grid import MAX_FILE_BYTES, Grid, Preview, as_cell, trimmed
from pmsched.tables.messages import check_limit

# The first cell of a plan's sheets for the floor. Stored plans are known by these very words.
FOR_PRINTING = "For printing only. To change the plan edit the sheet Schedule."


def load_grids(
    source: Source, encoding: str | None = None, role: str = "data", preview: Preview | None = None
) -> list[Grid]:
    """One grid for each sheet of a workbook, or the only one of a text file or a frame. `role` names a frame."""
    if not isinstance(source, str | os.PathLike):
        return [_frame_grid(source, role)]
    name = repr(os.fspath(source))
    try:
        with Path(source).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_limit(name, "bytes", size, MAX_FILE_BYTES)
            data = file.read(size or MAX_FILE_BYTES + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    check_limit(name, "bytes", len(data), MAX_FILE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        from pmsched.tables.cells.xlsx import read_workbook

        return _without_printouts(name, read_workbook(name, data, preview))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old XLS workbook, or has a password. Save it as XLSX without one.")
    return _without_printouts(name, [read_delimited(name, data, encoding, preview)])


def _without_printouts(name: str, grids: list[Grid]) -> list[Grid]:
    """A plan's sheets for the floor look like orders or like a schedule, but are rounded and repeat their rows."""
    kept = [grid for grid in grids if not (grid.rows and grid.cell(0, 0) == FOR_PRINTING)]
    if grids and not kept:
        raise InputError(f"{name} holds only a plan's sheets for printing. The plan itself is the sheet 'Schedule'.")
    return kept


def _frame_grid(frame: Any, role: str) -> Grid:
    """The frame as `to_csv` would lay it out, with its index only if that holds labels."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"The {role} must be a path or a pandas data frame, got {type(frame).__name__}.")
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    header: list[Any] = [" ".join(map(str, label)) if isinstance(label, tuple) else label for label in frame.columns]
    counted = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    numbered_matrix = counted and role == "setups" and set(frame.index) == set(header)
    if numbered_matrix and isinstance(frame.index, pd.RangeIndex) and header == list(range(len(frame))):
        rows = values
    elif counted and not numbered_matrix and (role == "setups" or isinstance(frame.index, pd.RangeIndex)):
        rows = [header, *values]
    else:
        labels = frame.index.to_frame().to_numpy(dtype=object).tolist()
        names = list(frame.index.names)
        if names == [None] and not counted and role != "setups":
            names = ["name"]
        rows = [[*names, *header], *([*label, *row] for label, row in zip(labels, values, strict=True))]
    return Grid(f"the {role} frame", [trimmed(map(as_cell, row)) for row in rows])
