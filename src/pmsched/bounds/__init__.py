"""Lower bounds: in goes an instance, out comes a value that no schedule is below, or a reason why none exists.

Start at `quick.py`, which joins the bounds that every method reports. A bound has a file of its own, computes in
whole numbers, and yields the work done at each pause. A cheap one is called from `quick.py`, a dear one from
`exact/prover.py`. `paper.py` is the paper's equation (11), which is no bound, and loads no Numba.
"""

from pmsched.bounds.paper import paper_bound

__all__ = ["paper_bound"]
