"""Moved to `roles`."""

from pmsched.formats.tables.roles.table import Column, Table

__all__ = ["Column", "Table"]
