"""The problem: instances, objectives, schedules and their checker, results, and the paper's generator.

Lists or arrays go in and make an `Instance`; with a sequence of jobs per machine, `check` gives a timed `Schedule`.
Start with `instance.py` and `schedule.py`. The timing rule with dates is `timing.py`, on `clock.py` and `calendars.py`.
`previous.py` holds the plan that a new one replaces.
"""

from pmsched.problem.calendars import Calendar, Shifts
from pmsched.problem.digest import content_digest
from pmsched.problem.errors import InputError, InvalidSchedule
from pmsched.problem.generator import GROUPS, Group, generate
from pmsched.problem.instance import Instance
from pmsched.problem.integers import FORBIDDEN, IntegerInstance, to_integers
from pmsched.problem.objective import MAKESPAN, MEASURES, PLAIN_MAKESPAN, Objective, Support
from pmsched.problem.previous import PreviousPlan
from pmsched.problem.result import Result, Status
from pmsched.problem.schedule import Schedule, Sequences, Slot, check
from pmsched.problem.timing import ends_if_first, late_even_if_first

__all__ = [
    "FORBIDDEN",
    "GROUPS",
    "MAKESPAN",
    "MEASURES",
    "PLAIN_MAKESPAN",
    "Calendar",
    "Group",
    "InputError",
    "Instance",
    "IntegerInstance",
    "InvalidSchedule",
    "Objective",
    "PreviousPlan",
    "Result",
    "Schedule",
    "Sequences",
    "Shifts",
    "Slot",
    "Status",
    "Support",
    "check",
    "content_digest",
    "ends_if_first",
    "generate",
    "late_even_if_first",
    "to_integers",
]
