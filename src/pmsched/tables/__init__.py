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
    from pmsched.tables.issues import Fix, Issue, TableError
    from pmsched.tables.mapping import PlantMapping
    from pmsched.tables.mapping_file import read_mapping, write_mapping
    from pmsched.tables.reading import Reading, build, inspect, read_tables

__all__ = [
    "Fix", "Issue", "PlantMapping", "Reading", "TableError",
    "build", "inspect", "read_mapping", "read_tables", "write_mapping",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Load the reader only when it is used, since it is slow to import."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"pmsched.tables.{module}") for module in ("issues", "mapping_file", "reading"))
    return next(getattr(module, name) for module in modules if hasattr(module, name))
