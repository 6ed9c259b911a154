"""Moved to `roles`."""

from pmsched.formats.tables.roles.names import loose, match_names

__all__ = ["loose", "match_names"]
