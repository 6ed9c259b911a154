"""Moved to `quick.py`."""

from pmsched.bounds.quick import apply_quick_bounds, lower_bound, prepare

__all__ = ["apply_quick_bounds", "lower_bound", "prepare"]
