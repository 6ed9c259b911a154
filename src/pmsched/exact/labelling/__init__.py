"""The exact method for few jobs, under any ranking and any constraints: dynamic programming over sets of jobs.

Start at `prover.py`. `one_machine.py` finds a machine's best order for every set of jobs, and `partition.py` the best
way to share the jobs among the machines. `values.py` says how both keep and compare the measures.
"""
