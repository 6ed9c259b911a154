"""Lower bounds: in goes an instance, out comes a value that no schedule is below, or a reason why none exists.

Start at `quick.py`, which joins the bounds that every method reports, and lists their kernels in `prepare`. A bound has
a file of its own, and no rounding error may raise it. One that takes long yields the work done at each pause, and is
called by a prover: `exact/prover.py` by job, `exact/families/prover.py` by family. `paper.py` is the paper's equation
(11), which is no bound, and loads no Numba.
"""

from pmsched.bounds.paper import paper_bound

__all__ = ["paper_bound"]
