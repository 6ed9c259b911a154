"""Iterated local search on the tardiness, for machines that never pause or wait.

There a block of jobs that stays on its kind of machine only shifts in time, so whole neighbourhoods can be scanned
in the time in which annealing tries a few hundred moves.

Start at `population.py`, which breeds the results of `iteration.py`. `within.py` scans the moves on one machine and
`between.py` those between two. Both price them on the `queues.py`. `resplit.py` shares out two machines' jobs anew.
"""
