"""The documented import path of `read_tables`, which lives in `pmsched.tables`."""

from pmsched.tables import Reading, read_tables

__all__ = ["Reading", "read_tables"]
