"""Planners' tables: jobs, setups and machines in CSV files, workbooks or pandas frames."""

from pmsched.formats.tables.reading import Reading, read_tables

__all__ = ["Reading", "read_tables"]
