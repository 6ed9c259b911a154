"""Moved to `cells`."""

from pmsched.formats.tables.cells.grid import Grid

__all__ = ["Grid"]
