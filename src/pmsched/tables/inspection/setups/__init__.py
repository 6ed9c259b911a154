"""Recognising the setups: how a grid lays them out, which column of the jobs they go by, and whose they are.

Start with `layouts`, which tries `attributes`, `pairs`, `tiers` and `matrices`, and gives a `draft` for each table.
`labels` finds the jobs' families, `ends` the labels of a machine's start and end, and `columns` the setups that are
columns of the jobs or of the machines. A new layout gets a module here and one in `building.setups`, and
`inspection.sheet_roles` must know it by its content.
"""
