"""Moved to `roles`."""

from pmsched.formats.tables.roles.table_finder import find_table

__all__ = ["find_table"]
