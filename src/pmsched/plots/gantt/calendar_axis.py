"""Ticks at whole hours, days or weeks of the wall clock, for an axis that counts from the plan's start."""

from datetime import datetime, timedelta

from pmsched.problem import Instance
from pmsched.problem.dates import UNIT_SECONDS

_DAY = 1440
_STEPS = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    180,
    240,
    360,
    720,
    _DAY,
    2 * _DAY,
    *(7 * _DAY * 2**n for n in range(20)),
)  # min
_MOST_TICKS = 15


def calendar_ticks(instance: Instance, begin: float, end: float) -> dict[float, str]:
    """By time, its label. The first tick and each midnight name their day."""
    origin, first, last = (instance.to_datetime(time) for time in (0, begin, end))
    step = next(step for minutes in _STEPS if (step := timedelta(minutes=minutes)) * _MOST_TICKS >= last - first)
    ticks: dict[float, str] = {}
    moment = first + -(first - datetime.min) % step  # weeks thus begin on Mondays
    while moment <= last:
        day, time = f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%H:%M}"
        if step.days:
            label = f"{moment:%b %Y}" if step.days > 40 else day
        else:
            label = f"{time}\n{day}" if time == "00:00" or (not ticks and (moment + step).day == moment.day) else time
        ticks[(moment - origin).total_seconds() / UNIT_SECONDS[instance.unit or ""]] = label
        moment += step
    return ticks
