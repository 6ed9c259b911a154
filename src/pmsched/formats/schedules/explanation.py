"""How safe each order of a plan is, and why a late one is late, in words. `problem/delays.py` finds the facts."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from weakref import WeakKeyDictionary

import numpy as np

from pmsched.formats.cells import shortened
from pmsched.formats.display import rounded, wall_clock, with_unit
from pmsched.formats.schedules.handover import handover_of
from pmsched.problem import InputError, Instance, Result, Schedule
from pmsched.problem.dates import UNIT_SECONDS
from pmsched.problem.delays import Cause, Delay, find_delays, slack_times

_MOST_ORDERS, _MOST_STOPS, _LONGEST_NAME = 5, 2, 80  # in one reason


@dataclass(frozen=True)
class Explanation:
    """How an order stands against its due date. Times are in the instance's unit.

    Attributes
    ----------
    order, line
        Their names.
    lateness
        The time on the clock past its due date, or 0.
    slack
        The working time of its line from its end to its due date: 0 if it is late, and None without a due date.
    tight
        Whether it is on time by very little.
    cause, reason
        Why it is late, as a `Cause` and in words; None if it is not.
    waits_for
        The names of the orders before it that make it late, in running order.
    """

    order: str
    line: str
    lateness: float
    slack: float | None
    tight: bool
    cause: Cause | None = None
    reason: str | None = None
    # A view, since the names of thousands of late orders' predecessors would fill the memory.
    _names_before: Iterable[str] = field(default=(), repr=False, compare=False)

    @property
    def waits_for(self) -> tuple[str, ...]:
        return tuple(self._names_before)


_explained: WeakKeyDictionary[Schedule, Mapping[str, Explanation]] = WeakKeyDictionary()  # every output asks again


def explain(solved: Result | Schedule) -> Mapping[str, Explanation]:
    """Say how much time each order has to spare, and why each late one is late. By name, in the input's order."""
    schedule = schedule_of(solved)
    if schedule not in _explained:
        _explained[schedule] = MappingProxyType(_explain(schedule))
    return _explained[schedule]


def schedule_of(solved: Result | Schedule) -> Schedule:
    if isinstance(solved, Schedule):
        return solved
    if solved.schedule is None:
        raise InputError(f"There is no schedule: the status is {solved.status}.")
    return solved.schedule


def tight_below(schedule: Schedule) -> float:
    """An hour, or a tenth of a plan that is shorter than ten. Without a unit of time, a tenth of the mean job."""
    instance = schedule.instance
    if instance.unit in UNIT_SECONDS:
        return min(3600 / UNIT_SECONDS[instance.unit], schedule.makespan / 10)
    return math.fsum(instance.processing[slot.machine, slot.job] for slot in schedule.slots) / instance.num_jobs / 10


def _explain(schedule: Schedule) -> dict[str, Explanation]:
    instance, least = schedule.instance, tight_below(schedule)
    spare = slack_times(schedule).tolist() if instance.has_due_dates else [math.inf] * instance.num_jobs
    delays, wording = find_delays(schedule) if any(schedule.lateness) else {}, _Wording(instance)
    explained = {}
    for machine, sequence in enumerate(schedule.sequences):
        line, names = instance.machine_names[machine], np.array([instance.job_names[job] for job in sequence], object)
        for place, job in enumerate(sequence):
            if delay := delays.get(job):
                reason, before = wording.reason(job, machine, delay), names[place - len(delay.waits_for) : place]
                lateness = schedule.lateness[job]
                explained[job] = Explanation(names[place], line, lateness, 0.0, False, delay.cause, reason, before)
            else:
                slack, is_tight = spare[job] if spare[job] < math.inf else None, spare[job] < least or not spare[job]
                explained[job] = Explanation(names[place], line, 0.0, slack, is_tight)
    return {name: explained[job] for job, name in enumerate(instance.job_names)}


class _Wording:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.marks = {job: " (frozen)" for jobs in instance.frozen for job in jobs}
        self.marks |= dict.fromkeys(handover_of(instance).under_way, " (under way)")

    def reason(self, job: int, machine: int, delay: Delay) -> str:
        line = self._line(machine)
        if delay.cause is Cause.ORDERS_BEFORE:
            text = self._waiting(line, delay)
        elif delay.cause is Cause.STOP:
            text = f"The {self._stops(delay)}: {self._shortfall(line, delay)}."
        elif delay.cause is Cause.RELEASE:
            release = self.instance.release[job]
            is_after = release > self.instance.due[job]
            text = f"Its release at {self._moment(release)}"
            text += " is after its due date." if is_after else f": {self._shortfall(line, delay)}."
        elif self.instance.due[job] < 0:
            text = "Too little time: it was due before the plan begins."
        else:
            text = f"Too little time: {self._shortfall(line, delay)}."
        if delay.better_machine is not None:
            place = "after the frozen orders" if self.instance.frozen[delay.better_machine] else "if first"
            text += f" On time {place} on {self._line(delay.better_machine)}."
        return text

    def _waiting(self, line: str, delay: Delay) -> str:
        names = [
            shortened(self.instance.job_names[job], _LONGEST_NAME) + self.marks.get(job, "")
            for job in delay.waits_for[:_MOST_ORDERS].tolist()
        ]
        text = f"Waits for {_listed(names, len(delay.waits_for))}"
        if not delay.saved_without_them:
            text += f", and may not come first on {line}."
            return f"{text} On time without the {self._stops(delay)}." if delay.stops else text
        text += f": on time without {'that order' if len(names) == 1 else 'these orders'}"
        return f"{text}, or without the {self._stops(delay)}." if delay.stops else f"{text}."

    def _shortfall(self, line: str, delay: Delay) -> str:
        amounts = (delay.needed, delay.available)
        digits = next((digits for digits in range(4, 13) if len({rounded(time, digits) for time in amounts}) > 1), 13)
        needed, available = (with_unit(rounded(time, digits), self.instance.unit) for time in amounts)
        setup, since = " with its setup" * delay.with_setup, " from its release" * delay.from_release
        return f"it needs {needed}{setup}, and {line} works {available}{since} until it is due"

    def _stops(self, delay: Delay) -> str:
        spans = [
            f"{f'from {self._moment(begin)} ' if begin else ''}until {self._moment(end, is_end=True)}"
            for begin, end in delay.stops[:_MOST_STOPS]
        ]
        return f"{'stop' if len(spans) == 1 else 'stops'} {_listed(spans, len(delay.stops))}"

    def _line(self, machine: int) -> str:
        return shortened(self.instance.machine_names[machine], _LONGEST_NAME)

    def _moment(self, time: float, is_end: bool = False) -> str:
        instance = self.instance
        if instance.plan_start is None:
            return with_unit(rounded(time), instance.unit)
        moment = instance.to_datetime(time)
        return wall_clock(moment, is_end=is_end, year=(moment - instance.plan_start).days > 300)


def _listed(shown: list[str], count: int) -> str:
    *others, last = shown if count == len(shown) else [*shown, f"{count - len(shown):,} more"]
    return f"{', '.join(others)} and {last}" if others else last
