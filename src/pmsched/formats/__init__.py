"""Reading and writing instances and schedules."""

from pmsched.formats.reader import read
from pmsched.formats.schedules import read_schedule
from pmsched.formats.schedules.writing import write_schedule

__all__ = ["read", "read_schedule", "write_schedule"]
