"""The paper's equation (11), and valid lower bounds. Only the latter load Numba, when imported."""

from pmsched.bounds.paper import paper_bound

__all__ = ["paper_bound"]
