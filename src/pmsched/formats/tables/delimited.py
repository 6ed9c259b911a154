"""Moved to `cells`."""

from pmsched.formats.tables.cells.delimited import UnknownEncoding

__all__ = ["UnknownEncoding"]
