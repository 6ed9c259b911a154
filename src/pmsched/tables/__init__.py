"""Planners' tables: CSV files, workbooks or pandas frames go in, and an Instance comes out.

There are two steps, and `reading` runs them:

1. `inspection` proposes a `mapping`: what each table holds, and each column's role and unit. All guessing and all
   header words are there.
2. `building` makes the Instance from the files and a mapping. It guesses nothing.

Both report `issues`, and both stand on `cells` (a file as grids), `structure` (where a table lies in a grid) and
`values` (what a cell says). `template` writes the workbook that is read with no question.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pmsched.tables.reading import Reading, read_tables

__all__ = ["Reading", "read_tables"]


def __getattr__(name: str) -> Any:
    """Load the reader only when it is used, since it is slow to import."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("pmsched.tables.reading"), name)
