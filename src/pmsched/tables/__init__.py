"""Planners' tables: CSV files, workbooks or pandas frames go in, and an Instance with notes comes out.

There are three stages, and each imports only from those before it:

1. `cells` turns a file into grids of cells.
2. `roles` finds the tables in a grid, and the role of each sheet and column.
3. `assembly` makes jobs, machines and setups of them, and then the Instance. `dated` adds its dates and calendars.

Start with `reading`, which runs them on the `plan_files` and then `accounts` for all that was not used. All share
`words` (what planners call things), `units`, `options` and `messages`.
"""

from pmsched.tables.reading import Reading, read_tables

__all__ = ["Reading", "read_tables"]
