"""Stage 2: grids go in, and tables come out whose sheets and columns have roles, such as "jobs" and "duration".

Start with `table.Table`. `sheets` and `regions` tell which grid holds what, `table_finder` finds a table's header and
rows, and `layouts` does so for setups. `headers`, `names` and `numbers` read one header, name or number.
`side_blocks` sets aside what stands beside a table, and `left_over` tells whether that deserves a warning.
"""
