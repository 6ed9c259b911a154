"""A Lagrangian heuristic, for short sequences on unlike machines, where good schedules lie many moves apart.

Each machine in turn takes the most valuable sequence that fits in the target, whoever else has those jobs. The price
of a job rises while no machine takes it, and falls while two do, until every job is taken once. This is the method of
multipliers, one machine at a time (ADMM; for vehicle routing, Yao et al., 2019).

Start at `heuristic.py`. `cover.py` moves the prices, and `beam.py` finds a sequence on the arcs of `arcs.py`.
"""
