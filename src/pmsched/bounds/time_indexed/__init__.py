"""The strong bound on the tardiness and on the late jobs, from machines that each choose their jobs alone.

Start at `lagrangian.py`. `paths.py` finds one machine's best choice, on a grid of time.
"""
