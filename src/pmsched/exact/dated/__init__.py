"""The exact method for small instances with dates: in goes a `Plant`, out comes the optimum of any ranking.

Start at `prover.py`. `labelling.py` finds each machine's best order for every set of jobs, and `partition.py` the
best way to share the jobs out.
"""
