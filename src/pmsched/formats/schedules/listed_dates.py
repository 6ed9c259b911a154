"""Saying so when a plan runs past the last date for which shifts are listed."""

from pmsched.formats.display import printable, rounded, wall_clock, with_unit
from pmsched.problem import Instance, Schedule

_MOST_NAMED = 5


def past_listed_dates(schedule: Schedule) -> list[str]:
    """A warning if some machine works after its shifts by date have run out, and else nothing."""
    instance = schedule.instance
    ends = [own.shifts.listed_until if own.shifts else 0.0 for own in instance.calendars]
    beyond = [machine for machine, end in enumerate(ends) if 0 < end < schedule.loads[machine]]
    if not beyond:
        return []
    names = ", ".join(printable(instance.machine_names[machine]) for machine in beyond[:_MOST_NAMED])
    names += f" and {len(beyond) - _MOST_NAMED:,} more" * (len(beyond) > _MOST_NAMED)
    listed, needed = min(ends[machine] for machine in beyond), max(schedule.loads[machine] for machine in beyond)
    return [
        f"Warning: the plan runs past the last date listed in the shifts, on {names}: they end at "
        f"{_moment(instance, listed)}, and it at {_moment(instance, needed)}. In between, the hours of the last week "
        "listed are taken to repeat. List more dates."
    ]


def _moment(instance: Instance, time: float) -> str:
    if instance.plan_start is None:
        return with_unit(rounded(time), instance.unit)
    return wall_clock(instance.to_datetime(time), is_end=True, year=True)
