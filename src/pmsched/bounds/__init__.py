"""Lower bounds: in goes an instance, out comes a value that no schedule is below, or a reason why none exists.

A bound has a file of its own, and no rounding error may raise it. One that takes long yields the work done at each
pause. Every method reports the quick ones:

- `quick.py` joins those on the plain makespan, and lists their kernels in `prepare`;
- `all_measures.py` joins those that hold with releases, calendars and frozen jobs, for every measure. They load no
  kernel. `time_indexed/` is the strong bound on lateness, and `total_setup.py` that on the setups.

`paper.py` is the paper's equation (11), which is no bound, and loads no Numba.
"""

from pmsched.bounds.paper import paper_bound

__all__ = ["paper_bound"]
