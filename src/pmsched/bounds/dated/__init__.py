"""Lower bounds with dates: in goes a `Plant`, out come values that no schedule is below, in any of the four measures.

Each holds with releases, calendars and frozen jobs. Start at `quick.py`, which takes moments and loads no kernel; it
stands on `least_setups.py` and `capacity.py`. `lagrangian.py` is the strong bound on lateness, with its paths in
`time_indexed.py`, and `assignment.py` that on the total setup.
"""
