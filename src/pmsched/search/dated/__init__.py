"""Simulated annealing for dates, calendars and ranked objectives: in goes a `Plant`, out come better schedules.

Start at `rounds.py`, which chooses each round's measure and temperatures from the constants in `tuning.py`.
`dispatching.py` makes the first schedule, and `timelines.py` is the schedule being changed. `metropolis.py` is the
inner loop: `moves.py` draws a move with the help of `candidates.py`, and `evaluation.py` prices it.
"""
