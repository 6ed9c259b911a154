"""Least-makespan schedules for parallel machines with sequence-dependent setups."""

from pmsched.formats import read
from pmsched.methods import Run, solve
from pmsched.problem import InputError, Instance, InvalidSchedule, Result, Schedule, Status, check, generate

__all__ = [
    "InputError",
    "Instance",
    "InvalidSchedule",
    "Result",
    "Run",
    "Schedule",
    "Status",
    "check",
    "generate",
    "read",
    "solve",
]
