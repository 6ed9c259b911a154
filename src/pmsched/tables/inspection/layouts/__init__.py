"""The ways to lay out setups: a grid goes in, and a `SetupTable` comes out for each set of machines.

Start with `choice`. A new layout gets a module beside `matrix`, `pairs` and `tiers`, and a branch there.
For a workbook, `roles.sheets` must also know it by its content, or its sheet is not taken for setups. If it can stand
in the machines' table, as tiers can, `plan_files` must look for it there.
"""
