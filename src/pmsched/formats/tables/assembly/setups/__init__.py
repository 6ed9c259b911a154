"""Setup tables between labels go in, and each machine's setups between the plan's jobs come out.

Start with `setups.Setups`. `scopes` tells which table is for which machine.
"""
