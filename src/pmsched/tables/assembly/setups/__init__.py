"""Setup tables between labels go in, and each machine's setups between the plan's jobs come out.

Start with `setups.from_tables`. `labels` matches the tables' labels to the jobs, `rules` spells out wildcards,
`scopes` tells which table is for which machine, and `spare_labels` accounts for the rest. `without_table` is for
plans that have none.
"""
