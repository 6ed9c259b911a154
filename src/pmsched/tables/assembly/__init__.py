"""Stage 3: tables with roles go in, and the Instance comes out.

Start with `instance`. It joins `jobs` and `machines`, their `processing` times and the `setups`, in a `common_unit`.
`products` adds looked-up columns to the jobs, and `keys` finds the column that another table's labels refer to.
"""
