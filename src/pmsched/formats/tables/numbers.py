"""Moved to `roles`."""

from pmsched.formats.tables.roles.numbers import read_amounts

__all__ = ["read_amounts"]
