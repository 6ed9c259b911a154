"""The search for dates, calendars and ranked objectives: in goes a `Plant`, out come better schedules.

Start at `evolution.py`, which plans rounds of annealing (`rounds.py`) and breeds their results (`crossover.py`).
`dispatching.py` makes the first schedule, and `timelines.py` is the schedule being changed. `metropolis.py` is the
inner loop: `moves.py` draws a move in one of the `styles.py`, and `evaluation.py` prices it. `descent/` is a
second search, for the tardiness of machines that never pause. `tuning.py` has the constants.
"""
