"""Searches: in go an instance and a schedule, out come better schedules. It proves nothing.

Start at `annealing.py`, which runs the `rounds.py`. `cooling.py` sets each round's temperatures from the constants in
`tuning.py`; `tours.py` is the schedule being changed, and `candidates.py` lists the arcs worth trying. `moves/` has a
file per kind of move. `lagrangian/` searches beside it on unlike machines; `families/` and `timelines/` in its place.
"""
