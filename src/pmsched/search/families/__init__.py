"""Annealing for jobs in families: in goes a `FamilyNetwork`, out come schedules. It never builds a matrix by job.

Start at `annealing.py`. The schedule is a route of families per machine, and a machine per job (`routes.py`).
`ruin_and_recreate.py` decides which machines share which families, and `local_moves.py` evens out the loads and
reorders the routes.
"""
