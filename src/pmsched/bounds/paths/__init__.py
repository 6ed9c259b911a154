"""Branch and price: can the jobs be covered by sequences that each fit within a target?"""

from pmsched.bounds.paths.graph import LARGEST_CAPACITY
from pmsched.bounds.paths.tree import Outcome, PathCover

__all__ = ["LARGEST_CAPACITY", "Outcome", "PathCover"]
