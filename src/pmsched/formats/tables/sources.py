"""Moved to `cells`."""

from pmsched.formats.tables.cells.sources import load_grids

__all__ = ["load_grids"]
