"""Checking the dates, weights, calendars and frozen jobs that an `Instance` is given."""

from collections.abc import Mapping
from datetime import datetime
from numbers import Integral
from typing import Any

import numpy as np

from pmsched.problem.arguments import Times, as_array, check_range
from pmsched.problem.calendars import Calendar, Intervals, Shifts, as_tuples, merged
from pmsched.problem.errors import InputError
from pmsched.problem.limits import MAX_TIME, MIN_TIME

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
SHIFT_KEYS = ({"period", "work"}, {"period", "work", "listed", "listed_until"})


def per_job(key: str, values: Any, jobs: int, default: float) -> Times:
    """Releases, due dates or weights. Only a due date may be negative or missing."""
    numbers = np.full(jobs, default) if values is None else as_array(key, values) + 0.0  # no negative zero
    if numbers.shape != (jobs,):
        raise InputError(f"{key} must have a number for each of {jobs} jobs; got the shape {numbers.shape}.")
    if key == "due":
        size = np.abs(numbers)
        usable = ((size >= MIN_TIME) & (size <= MAX_TIME)) | (numbers == 0) | (numbers == np.inf)
        if not usable.all():
            job = int(usable.argmin())
            raise InputError(
                f"due[{job}] must be 0 or of a size from {MIN_TIME:g} to {MAX_TIME:g}, got {numbers[job]:g}."
            )
    else:
        _check_finite(key, numbers)
    numbers.flags.writeable = False
    return numbers


def as_calendars(shifts: Any, downtime: Any, overtime: Any, machines: int) -> tuple[Calendar, ...]:
    """A machine without shifts works around the clock, so its overtime is dropped."""
    patterns = [_shifts(f"shifts[{at}]", entry) for at, entry in enumerate(_by_machine("shifts", shifts, machines))]
    stops, extras = (
        [_intervals(f"{key}[{at}]", entry) for at, entry in enumerate(_by_machine(key, values, machines))]
        for key, values in (("downtime", downtime), ("overtime", overtime))
    )
    return tuple(Calendar(patterns[at], stops[at], extras[at] if patterns[at] else ()) for at in range(machines))


def as_frozen(values: Any, machines: int, jobs: int) -> tuple[tuple[int, ...], ...]:
    frozen: list[tuple[int, ...]] = []
    seen: set[int] = set()
    for machine, entry in enumerate(_by_machine("frozen", values, machines)):
        if entry is not None and not _is_list(entry):
            raise InputError(f"frozen[{machine}] must be a list of job numbers, got {entry!r}.")
        sequence = [] if entry is None else list(entry)
        for at, job in enumerate(sequence):
            if isinstance(job, bool) or not isinstance(job, int | Integral) or not 0 <= int(job) < jobs:
                raise InputError(f"frozen[{machine}][{at}] must be a job number from 0 to {jobs - 1}, got {job!r}.")
            if job in seen:
                raise InputError(f"frozen[{machine}][{at}] is job {job}, which is frozen twice.")
            seen.add(int(job))
        frozen.append(tuple(map(int, sequence)))
    return tuple(frozen)


def as_plan_start(value: Any, unit: str | None) -> datetime | None:
    if value is None:
        return None
    try:
        moment = datetime.fromisoformat(value.isoformat() if hasattr(value, "isoformat") else value)
    except (TypeError, ValueError):
        raise InputError(f"plan_start must be a date and time such as 2027-03-01 06:00, got {value!r}.") from None
    if moment.tzinfo is not None:
        raise InputError(f"plan_start is the plant's wall clock and takes no time zone, got {moment.isoformat()}.")
    if unit not in UNIT_SECONDS:
        raise InputError(f"plan_start needs the unit of the times, one of {', '.join(UNIT_SECONDS)}; got {unit!r}.")
    return moment


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _by_machine(key: str, values: Any, machines: int) -> list[Any]:
    if values is None:
        return [None] * machines
    if not _is_list(values) or len(values) != machines:
        raise InputError(f"{key} must be a list with an entry for each of {machines} machines.")
    return list(values)


def _check_finite(place: str, numbers: Times) -> None:
    check_range(place, numbers)
    if np.isinf(numbers).any():
        at = np.unravel_index(np.isinf(numbers).argmax(), numbers.shape)
        raise InputError(f"{place}{''.join(f'[{i}]' for i in at)} must be a number; it cannot be left out.")


def _shifts(place: str, value: Any) -> Shifts | None:
    if value is None:
        return None
    value = value.fields() if isinstance(value, Shifts) else value
    if not isinstance(value, Mapping) or set(value) not in SHIFT_KEYS:
        raise InputError(
            f'{place} must have the keys "period" and "work"; for shifts by date also "listed" and "listed_until"; '
            "and no others."
        )
    period = as_array(f"{place}.period", value["period"])
    if period.ndim or not MIN_TIME <= period <= MAX_TIME:
        raise InputError(f"{place}.period must be a number above 0 and up to {MAX_TIME:g}, got {value['period']!r}.")
    work = _intervals(f"{place}.work", value["work"])
    if not work:
        raise InputError(f"{place}.work holds no time, so the machine never works.")
    if work[-1][1] > period:
        raise InputError(
            f"{place}.work ends at {work[-1][1]:g}, after its period of {period:g}. "
            "Write a shift that runs into the next period as two: one up to the period's end, and one from 0."
        )
    return Shifts(float(period), work, *_listed(place, value))


def _listed(place: str, shifts: Mapping[str, Any]) -> tuple[Intervals, float]:
    given = shifts.get("listed_until", 0)
    until = as_array(f"{place}.listed_until", given) + 0.0
    if until.ndim or not (until == 0 or MIN_TIME <= until <= MAX_TIME):
        raise InputError(f"{place}.listed_until must be a number from 0 to {MAX_TIME:g}, got {given!r}.")
    listed = _intervals(f"{place}.listed", shifts.get("listed"))
    if listed and listed[-1][1] > until:
        raise InputError(f"{place}.listed ends at {listed[-1][1]:g}, after its listed_until of {until:g}.")
    return listed, float(until)


def _intervals(place: str, value: Any) -> Intervals:
    if value is None:
        return ()
    intervals = as_array(place, value) + 0.0
    if intervals.shape == (0,):
        return ()
    if intervals.ndim != 2 or intervals.shape[1] != 2:
        raise InputError(f"{place} must be a list of pairs [from, to].")
    _check_finite(place, intervals)
    for at, (begin, end) in enumerate(intervals.tolist()):
        if end < begin:
            raise InputError(f"{place}[{at}] ends at {end:g}, before it begins at {begin:g}.")
    return as_tuples(merged(intervals))
