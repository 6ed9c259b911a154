"""The problem: instances, schedules and their checker, results, and the paper's generator."""

from pmsched.problem.digest import content_digest
from pmsched.problem.errors import InputError, InvalidSchedule
from pmsched.problem.generator import GROUPS, Group, generate
from pmsched.problem.instance import Instance
from pmsched.problem.integers import FORBIDDEN, IntegerInstance, to_integers
from pmsched.problem.result import Result, Status
from pmsched.problem.schedule import Schedule, Sequences, Slot, check

__all__ = [
    "FORBIDDEN",
    "GROUPS",
    "Group",
    "InputError",
    "Instance",
    "IntegerInstance",
    "InvalidSchedule",
    "Result",
    "Schedule",
    "Sequences",
    "Slot",
    "Status",
    "check",
    "content_digest",
    "generate",
    "to_integers",
]
