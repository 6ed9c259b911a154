"""The search for all problems with dates or a ranked objective: annealing on timelines, within a population.

Read from the top down. `evolution.py` decides which round of annealing comes next, and `rounds.py` runs it at the
`prices.py` of its rank. `walk.py` is the inner loop, which tries the `moves/` on the `schedule.py`. `timing.py` says
what a job costs in its place. `dispatching.py` makes the first schedules, and `tuning.py` holds the constants.
"""
