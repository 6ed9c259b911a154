"""The strong bound on the tardiness and on the late jobs, from machines that each choose their jobs alone.

Start at `lagrangian.py`. It has `rounding.py` turn the plant into a `time_grid.py` for each kind of machine, on which
`paths.py` finds the best choice of jobs, with the rule of `neighbours.py`. `ascent.py` seeks the prizes for the jobs,
from `first_prizes.py` on, and `branching.py` splits small plants into cases. `settings.py` has the numbers.
"""
