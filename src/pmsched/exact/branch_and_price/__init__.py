"""Branch-and-price (Barnhart et al., 1998): can the jobs be covered by sequences that each fit within a target?

Start at `tree.py`. At each node, `column_generation.py` alternates between the linear programme over the sequences
found so far (`master.py`) and the search for better ones (`pricing.py`), on the arcs left in `graph.py`.
"""

from pmsched.exact.branch_and_price.graph import LARGEST_CAPACITY
from pmsched.exact.branch_and_price.tree import BranchAndPrice

__all__ = ["LARGEST_CAPACITY", "BranchAndPrice"]
