"""The previous plan on today's clock: time 0 is now, and the past is negative.

Our plans say when each order pauses. For older ones that is worked out from the calendar, and a line whose rows were
rearranged by hand is timed again.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from pmsched.formats.schedules.record import PlannedOrder, PlanRecord
from pmsched.planning.changeovers import SetupLookup
from pmsched.problem import Instance
from pmsched.problem.arguments import Times
from pmsched.problem.calendars import Calendar, Intervals, Shifts, as_rows, as_tuples, merged
from pmsched.problem.dates import UNIT_SECONDS

_WRITTEN, _SAVED = 1e-12, 1e-9  # the relative error of a time in our files, and once a spreadsheet has saved them
_MOST_STOPS = 6  # within one order, of which each may or may not have been known to the plan


@dataclass(frozen=True)
class TimedOrder:
    """An order of the previous plan with all its times. `job` is its number in today's input, or None if it is done."""

    row: PlannedOrder
    job: int | None
    setup: float
    setup_start: float
    start: float
    end: float
    duration: float | None = None
    pauses: Intervals = ()
    was_under_way: bool = False

    @property
    def is_begun(self) -> bool:
        return self.was_under_way or self.setup_start < 0

    @property
    def is_finished(self) -> bool:
        return self.is_begun and self.end <= 0

    @property
    def setup_left(self) -> float:
        return max(0.0, self.setup - working_time(self.pauses, self.setup_start, 0.0)) if self.start > 0 else 0.0

    @property
    def work_left(self) -> float:
        return working_time(self.pauses, max(self.start, 0.0), self.end)


def working_time(pauses: Intervals, begin: float, end: float) -> float:
    paused = math.fsum(max(0.0, min(until, end) - max(since, begin)) for since, until in pauses)
    return max(0.0, end - begin - paused)


class History:
    """`lines` has, by today's machine, its orders in the previous plan. `retimed` are those that were timed again.

    Parameters
    ----------
    jobs, machines
        Today's numbers, by the plan's names.
    reach
        How far into the future the times must be right.
    read_earlier
        Gives today's input as it reads at the previous plan's start, when its past was still to come.
    """

    def __init__(
        self,
        plan: PlanRecord,
        changeovers: SetupLookup,
        jobs: Mapping[str, int],
        machines: Mapping[str, int],
        reach: float,
        read_earlier: Callable[[], Instance | None],
    ) -> None:
        self.instance = instance = changeovers.instance
        assert plan.plan_start and plan.unit and instance.plan_start and instance.unit
        self._changeovers, self._jobs, self._reach = changeovers, jobs, reach
        self._read_earlier = functools.cache(read_earlier)
        self._second = 1 / UNIT_SECONDS[instance.unit]
        self._scale = UNIT_SECONDS[plan.unit] / UNIT_SECONDS[instance.unit]
        self.origin = (plan.plan_start - instance.plan_start).total_seconds() / UNIT_SECONDS[instance.unit]
        last_end = max(order.end or 0.0 for order in plan.orders.values()) * self._scale
        self._size = max(abs(self.origin), last_end, self._second)

        written = {at: [self.as_written(row) for row in plan.lines[line]] for line, at in machines.items()}
        is_edited = any(self._first_overlap(orders) < len(orders) for orders in written.values())
        self.lines: list[list[TimedOrder]] = [[] for _ in range(instance.num_machines)]
        self.retimed: list[int] = []
        for machine, orders in written.items():
            if is_edited and (first := self._first_misfit(machine, orders)) < len(orders):
                self.retimed.append(machine)
                self.lines[machine] = self._timed_again(machine, orders, first)
            else:
                self.lines[machine] = orders

    def is_same(self, time: float, other: float) -> bool:
        """Dates are written to the second."""
        return abs(time - other) <= max(self._second / 2, _SAVED * self._size)

    def exact(self, time: float) -> float:
        """The simple fraction that a time was before it was written, so that it may still fill a shift exactly."""
        error, tick = 4 * _WRITTEN * self._size, self.instance.clock.tick
        simple = Fraction(time).limit_denominator(max(1, int(math.sqrt(0.01 / error))))
        if abs(simple - time) <= error:
            return float(simple)
        if tick is not None and abs((nearest := round(time / tick) * tick) - time) <= _SAVED * self._size:
            return float(nearest)
        return time

    def with_pauses(self, machine: int, order: TimedOrder) -> TimedOrder:
        """The order with its pauses and its duration, which an older plan does not state.

        Of the calendars that the plan may have had, one that gives today's duration is taken, if there is one.
        """
        if order.duration is not None:
            return order
        guesses = [
            replace(order, pauses=pauses, duration=working_time(pauses, order.start, order.end))
            for pauses in self._possible_pauses(machine, order)
        ]
        today = math.nan if order.job is None else float(self.instance.processing[machine, order.job])
        return next((guess for guess in guesses if self.is_same(guess.duration or 0.0, today)), guesses[0])

    def _moment(self, time: float) -> float:
        moment = self.origin + time * self._scale
        return 0.0 if abs(moment) <= _SAVED * self._size else moment

    def as_written(self, row: PlannedOrder) -> TimedOrder:
        """Times that the row lacks are NaN."""
        job, setup = self._jobs.get(row.name), (row.setup or 0.0) * self._scale
        if row.start is None or row.end is None or row.end < row.start:
            return TimedOrder(row, job, setup, math.nan, math.nan, math.nan)
        moments = map(self._moment, (row.start if row.setup_start is None else row.setup_start, row.start, row.end))
        setup_start, start, end = moments
        duration = None if row.duration is None else row.duration * self._scale
        pauses = tuple((self._moment(since), self._moment(until)) for since, until in row.pauses)
        if duration is not None and not (row.under_way or self.is_same(duration, working_time(pauses, start, end))):
            duration = None  # its pauses were deleted, or the column is the planner's own
        return TimedOrder(row, job, setup, setup_start, start, end, duration, pauses, row.under_way)

    def _calendar(self, machine: int) -> tuple[Calendar, float]:
        """The line's calendar from the previous plan's start or before, and when it begins."""
        if self.origin < 0 and (earlier := self._read_earlier()) is not None:
            return earlier.calendars[machine], self.origin
        today = self.instance.calendars[machine]
        period = -self.origin if today.shifts is None else today.shifts.period
        back = math.ceil(-self.origin / period) * period if self.origin < 0 else 0.0
        shifts = today.shifts and Shifts(period, today.shifts.work)  # the weekly ones are all that is known of the past
        downtime, overtime = (as_tuples(as_rows(own) + back) for own in (today.downtime, today.overtime))
        return Calendar(shifts, downtime, overtime), -back

    def _pauses(self, machine: int, until: float) -> Intervals:
        calendar, begins = self._calendar(machine)
        return as_tuples(calendar.pauses(max(0.0, until - begins)) + begins)

    def _possible_pauses(self, machine: int, order: TimedOrder) -> Iterator[Intervals]:
        """Today's first, and none last. Downtime and overtime may have been added since the plan was made."""
        calendar, begins = self._calendar(machine)

        def within(rows: Times) -> Times:
            return rows[(rows[:, 1] + begins > order.setup_start) & (rows[:, 0] + begins < order.end)] + begins

        stops = within(as_rows(calendar.downtime))
        counts = range(len(stops), -1, -1) if len(stops) <= _MOST_STOPS else (len(stops), 0)
        for overtime, count in itertools.product(dict.fromkeys((calendar.overtime, ())), counts):
            off = within(Calendar(calendar.shifts, (), overtime).pauses(max(0.0, order.end - begins)))
            for known in itertools.combinations(stops.tolist(), count):
                pauses = merged(np.concatenate([off, as_rows(known)]))
                if self._allows(as_tuples(pauses), order):
                    yield as_tuples(pauses)
        yield ()

    def _allows(self, pauses: Intervals, order: TimedOrder) -> bool:
        """Whether a plan with these pauses could have given the order its times."""
        margin = self._second
        moments = (order.setup_start + margin, order.start + margin, order.end - margin)
        in_a_pause = any(since < moment < until for since, until in pauses for moment in moments)
        return not in_a_pause and working_time(pauses, order.setup_start, order.start) >= order.setup - margin

    def _first_overlap(self, orders: Sequence[TimedOrder]) -> int:
        frees = [self.origin, *(order.end for order in orders)]
        fits = (order.setup_start >= free - self._second for order, free in zip(orders, frees, strict=False))
        return next((at for at, is_fit in enumerate(fits) if not is_fit), len(orders))

    def _first_misfit(self, machine: int, orders: Sequence[TimedOrder]) -> int:
        """Of a plan that was edited: the first order that overlaps the one before, or waits for no reason."""
        overlap, free = self._first_overlap(orders), self.origin
        pauses = self._pauses(machine, max([self._reach, *(order.end for order in orders[:overlap])]))
        for at, order in enumerate(orders[:overlap]):
            ready = free if order.setup else max(free, self._release(order))
            if order.setup_start > ready and working_time(pauses, ready, order.setup_start) > self._second:
                return at
            free = order.end
        return overlap

    def _release(self, order: TimedOrder) -> float:
        if order.job is None:
            return self.origin
        if (release := float(self.instance.release[order.job])) or self.origin >= 0:
            return release
        earlier = self._read_earlier()
        return self.origin + (0.0 if earlier is None else float(earlier.release[order.job]))

    def _timed_again(self, machine: int, orders: list[TimedOrder], first: int) -> list[TimedOrder]:
        """From the place `first`, each as early as it could be. Pauses beyond the reach are left out."""
        pauses, timed = self._pauses(machine, self._reach), orders[:first]
        for order in orders[first:]:
            before = timed[-1] if timed else None
            free = self.origin if before is None else before.end
            if free > self._reach:
                timed.append(TimedOrder(order.row, order.job, order.setup, free, free, free))
                continue
            setup, (work, duration) = self._setup(machine, before, order), self._work(machine, order)
            start = _resumed(pauses, max(_finished(pauses, free, setup), self._release(order)))
            times = (_resumed(pauses, free) if setup else start, start, _finished(pauses, start, work))
            timed.append(TimedOrder(order.row, order.job, setup, *times, duration, pauses))
        return timed

    def _setup(self, machine: int, before: TimedOrder | None, order: TimedOrder) -> float:
        """Today's, as far as the input still has it, or else the row's."""
        labels, job = self._changeovers.labels, order.job
        if job is not None and before is not None and before.job is not None:
            setup = float(self.instance.setups_between(machine, before.job, job))
            return setup if setup < math.inf else order.setup
        if job is None and order.row.family in labels:
            job = labels.index(order.row.family)
        setups: Times | None = self.instance.initial_setup[machine]
        if before is not None:
            label = before.row.family or before.row.name if before.job is None else labels[before.job]
            setups = self._changeovers.after(machine, label)
        return order.setup if job is None or setups is None or setups[job] == math.inf else float(setups[job])

    def _work(self, machine: int, order: TimedOrder) -> tuple[float, float]:
        """The work that the plan gave it on this line, and its whole duration there."""
        durations = np.zeros(0) if order.job is None else self.instance.processing[:, order.job]
        today = float(durations[machine]) if len(durations) and durations[machine] < math.inf else None
        if not math.isnan(order.start):
            order = self.with_pauses(machine, order)
            duration = order.duration or 0.0
            is_another_lines = any(self.is_same(duration, other) for other in durations.tolist())
            if today is None or self.is_same(duration, today) or not is_another_lines:
                return working_time(order.pauses, order.start, order.end), duration
        return today or 0.0, today or 0.0


def _resumed(pauses: Intervals, moment: float) -> float:
    return next((until for since, until in pauses if since <= moment < until), moment)


def _finished(pauses: Intervals, begin: float, work: float) -> float:
    end = begin + work
    for since, until in pauses:
        if work and until > begin and since < end:
            end += until - max(since, begin)
    return end
