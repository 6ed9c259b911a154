"""Stage 3: tables with roles go in, and the Instance comes out.

Start with `instance`. It joins `jobs` and `machines`, their `processing` times and the `setups`, in a `common_unit`.
"""
