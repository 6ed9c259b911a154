"""Mapped tables of setups go in, and each machine's setups between the plan's jobs come out.

Start with `changeovers`. `layouts` reads each table as a `setup_table`, through `matrix_values`, `pairs` or `tiers`.
`setups` looks the plan's setups up in them: `labels` matches their labels to the jobs, `rules` spells out wildcards,
`scopes` tells which table is for which machine, and `spare_labels` accounts for the rest. `without_table` is for plans
that have none.
"""
