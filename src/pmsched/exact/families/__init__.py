"""The prover for few families: in go a regular `FamilyNetwork` and a target, out comes a schedule or a proof.

Start at `enumeration.py`, which gives each machine a set of families in every way that might fit. `walks.py` has
the least changeover time of each set, and `packing.py` shares the jobs out among the machines that have their family.
"""
