"""Reading and writing instances and schedules."""

from pmsched.formats.reader import read

__all__ = ["read"]
