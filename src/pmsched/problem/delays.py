"""How much time a job has to spare, and what makes a late one late, by the checker's own clock."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from pmsched.problem.arguments import Numbers, Times
from pmsched.problem.calendars import Calendar, Intervals
from pmsched.problem.clock import WorkingTime
from pmsched.problem.errors import InputError
from pmsched.problem.instance import Instance
from pmsched.problem.schedule import Schedule
from pmsched.problem.timing import late_even_if_first, time_machine


class Cause(StrEnum):
    """Why an order is late: the first of these that applies on its line."""

    ORDERS_BEFORE = "orders before"  # it would be on time in an earlier place, or it may not come first
    STOP = "stop"  # if first, it would be on time but for downtime
    RELEASE = "release"  # if first, it would be on time but for its release and any downtime
    TOO_LITTLE_TIME = "too little time"


@dataclass(frozen=True)
class Delay:
    """The facts behind a `cause`, in the instance's unit.

    With the orders before it: `waits_for` has the fewest of those directly before it without which it is on time. If
    there are none such, it has them all, and `saved_without_them` is false. It is on time without the `stops`, too.

    Otherwise: as the first job of its machine it has `needed` more working time than is `available` until it is due.
    These count `from_release`, or else from time 0 and `with_setup`, if it has one. `stops` are those in the way.

    If no earlier place saves it, `better_machine` is one on which it would be on time as the first free job.
    """

    cause: Cause
    waits_for: Numbers
    saved_without_them: bool = False
    stops: Intervals = ()
    needed: float = 0.0
    available: float = 0.0
    from_release: bool = False
    with_setup: bool = False
    better_machine: int | None = None


def slack_times(schedule: Schedule) -> Times:
    """By job, the working time of its machine from its end to its due date: 0 if it is late, infinity without one."""
    instance, clock = schedule.instance, schedule.instance.clock
    spare = np.full(instance.num_jobs, math.inf)
    for machine, sequence in enumerate(schedule.sequences):
        dated = np.isfinite(instance.due[list(sequence)])
        if dated.any():
            jobs, ends = np.array(sequence)[dated], time_machine(instance, machine, sequence, 0.0).end[dated]
            due = np.maximum(clock.due[jobs], ends)
            own_time = _working_time_until(instance, machine, float(due.max()))
            between = own_time.at(due) - own_time.at(ends)
            spare[jobs] = np.where(between > clock.slack * due, between, 0.0)
    return clock.times(spare)


def find_delays(schedule: Schedule) -> dict[int, Delay]:
    """By late job."""
    instance, late = schedule.instance, np.array(schedule.lateness) > 0
    without_stops: dict[Calendar, WorkingTime] = {}
    delays: dict[int, Delay] = {}
    for machine, sequence in enumerate(schedule.sequences):
        if places := np.flatnonzero(late[list(sequence)]).tolist():
            line = _TimedSequence(instance, machine, sequence, without_stops)
            delays |= {sequence[place]: line.delay(place) for place in places}
    frozen = set().union(*instance.frozen)
    if stuck := [job for job, delay in delays.items() if not delay.saved_without_them and job not in frozen]:
        jobs = np.array(stuck)
        for job, machine in _better_machines(instance, jobs[~late_even_if_first(instance)[jobs]]):
            delays[job] = replace(delays[job], better_machine=machine)
    return delays


class _TimedSequence:
    """A machine's jobs, to try each in an earlier place. All is in ticks. `without_stops` is shared, to save work."""

    def __init__(
        self, instance: Instance, machine: int, sequence: tuple[int, ...], without_stops: dict[Calendar, WorkingTime]
    ) -> None:
        self.instance, self.clock, self.machine, self.jobs = instance, instance.clock, machine, np.array(sequence)
        self.own_time = self.no_stops = self.clock.working_time[machine]
        self.calendar = calendar = instance.calendars[machine]
        if calendar.downtime:
            if (bare := replace(calendar, downtime=())) not in without_stops:
                work, after = math.ceil(self.clock.ticks(np.array(instance.horizon))), self.clock.release.max()
                spells = bare.converted(self.clock.ticks).spells_for(work, after)
                without_stops[bare] = WorkingTime(spells, self.clock.slack)
            self.no_stops = without_stops[bare]
        timed = time_machine(instance, machine, sequence, 0.0)
        self.free = np.append(0.0, timed.end[:-1])  # by place, when the job before it ends
        releases = self.clock.release[self.jobs]
        # By place, the last release for which the machine has waited. No stop before that delays anything.
        self.waited_until = np.maximum.accumulate(np.where(releases > timed.setup_end, releases, 0.0))

    def delay(self, place: int) -> Delay:
        job = int(self.jobs[place])
        earlier = self._last_place_on_time(job, place)
        if earlier is None and (delay := self._delay_if_first(job)):
            return delay
        is_stopped = self.calendar.downtime and self._ends_without_stops[place] <= self.clock.late_after[job]
        stops = self._stops(self.waited_until[place], job) if is_stopped else ()
        return Delay(Cause.ORDERS_BEFORE, self.jobs[earlier or 0 : place], earlier is not None, stops)

    def _last_place_on_time(self, job: int, before: int) -> int | None:
        if self._is_late(job, 0.0, 0.0):
            return None
        end, size = min(before, int(np.searchsorted(self.free, self.clock.late_after[job], side="right"))), 16
        while end > 0:  # backwards in growing blocks, since it is mostly one of the last
            places = np.arange(max(0, end - size), end)
            setups = self.instance.setups_between(self.machine, self.jobs[places - 1], job)
            setups = np.where(places > 0, setups, self.instance.initial_setup[self.machine, job])
            if len(on_time := places[~self._is_late(job, self.free[places], self.clock.ticks(setups))]):
                return int(on_time[-1])
            end, size = end - size, 4 * size
        return None

    def _delay_if_first(self, job: int) -> Delay | None:
        """None if nothing keeps it from being on time but that it may not come first."""
        instance, clock = self.instance, self.clock
        given = instance.initial_setup[self.machine, job]
        setup = float(clock.ticks(given)) if given < math.inf else 0.0
        if not self._is_late(job, 0.0, setup):
            return None
        work, release = float(clock.ticks(instance.processing[self.machine, job])), clock.release[job]
        if not _ends_late(instance, self.machine, job, 0.0, setup, self.no_stops):
            cause = Cause.STOP
        elif self.no_stops.end(np.array(setup + work)) <= clock.late_after[job]:
            cause = Cause.RELEASE
        else:
            cause = Cause.TOO_LITTLE_TIME
        by_release, by_due = self.own_time.at(np.array([release, max(0.0, clock.due[job])])).tolist()
        from_release = cause is Cause.RELEASE or (cause is Cause.STOP and by_release > setup)
        amounts = (work, max(0.0, by_due - by_release)) if from_release else (setup + work, by_due)
        needed, available = clock.times(np.array(amounts)).tolist()
        return Delay(
            cause,
            waits_for=self.jobs[:0],
            stops=self._stops(release if from_release else 0.0, job) if cause is Cause.STOP else (),
            needed=needed,
            available=available,
            from_release=from_release,
            with_setup=setup > 0 and not from_release,
        )

    def _is_late(self, job: int, free: Any, setups: Any) -> Any:
        return _ends_late(self.instance, self.machine, job, free, setups, self.own_time)

    def _stops(self, since: float, job: int) -> Intervals:
        """Those that take working time between then and the job's due date."""
        edges = np.clip(self._downtime, since, max(since, self.clock.due[job]))
        taken = np.diff(self.no_stops.at(edges)).ravel()
        return tuple(self.calendar.downtime[at] for at in np.flatnonzero(taken > self.clock.slack * edges[:, 1]))

    @cached_property
    def _downtime(self) -> Times:
        return self.clock.ticks(np.array(self.calendar.downtime))

    @cached_property
    def _ends_without_stops(self) -> Times:
        return time_machine(self.instance, self.machine, self.jobs.tolist(), 0.0, self.no_stops).end


def _ends_late(instance: Instance, machine: int, jobs: Any, free: Any, setups: Any, own_time: WorkingTime) -> Any:
    """Whether a job is late, or forbidden, if the machine is `free` at that time and then needs that setup."""
    clock = instance.clock
    start = np.maximum(own_time.at(free) + setups, own_time.at(clock.release[jobs]))
    end = own_time.end(start + clock.ticks(instance.processing[machine, jobs]))
    return np.maximum(end, np.maximum(clock.release[jobs], free)) > clock.late_after[jobs]


def _better_machines(instance: Instance, jobs: Numbers) -> Iterator[tuple[int, int]]:
    """Each job with the first machine on which it is on time as the first free job."""
    for machine, frozen in enumerate(instance.frozen):
        if not len(jobs):
            return
        free, setups = 0.0, instance.initial_setup[machine, jobs]
        if frozen:
            free = time_machine(instance, machine, frozen, 0.0).end[-1]
            setups = instance.setups_between(machine, frozen[-1], jobs)
        own_time = instance.clock.working_time[machine]
        late = _ends_late(instance, machine, jobs, free, instance.clock.ticks(setups), own_time)
        yield from ((job, machine) for job in jobs[~late].tolist())
        jobs = jobs[late]


def _working_time_until(instance: Instance, machine: int, until: float) -> WorkingTime:
    """The clock's own reaches only as far as a plan can, and a due date may lie beyond."""
    clock = instance.clock
    while until > clock.working_time[machine].ends[-1]:
        try:
            return WorkingTime(instance.calendars[machine].converted(clock.ticks).spells(until), clock.slack)
        except InputError:  # millions of shifts away, so only the first of them are counted
            until //= 8
    return clock.working_time[machine]
