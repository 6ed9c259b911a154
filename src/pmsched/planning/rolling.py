"""Rolling a previous plan forward: which orders are done, under way and new, and what each line is set up for."""

import functools
import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from pmsched.formats.schedules.comparison import as_record
from pmsched.formats.schedules.handover import Handover, with_handover
from pmsched.formats.schedules.record import PlanRecord
from pmsched.formats.schedules.rows import one_to_one
from pmsched.planning.changeovers import SetupLookup
from pmsched.planning.history import History, TimedOrder, working_time
from pmsched.planning.replanning import DisplacedOrder, Displacement, LineState, OrderUnderWay, Replanning, WorkLeftBy
from pmsched.problem import InputError, Instance, PreviousPlan, Result, Schedule
from pmsched.problem.dates import UNIT_SECONDS
from pmsched.tables.details import OrderDetails
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import TIME_UNITS
from pmsched.tables.values.names import loose

_LONGEST_FREEZE = timedelta(days=3650)


def roll_forward(
    instance: Instance,
    previous: PlanRecord | Schedule | Result,
    *,
    freeze: timedelta | str | None = None,
    prefer_current: bool = False,
    details: OrderDetails | None = None,
    read_at: Callable[[datetime], Instance] | None = None,
) -> Replanning:
    """Carry a previous plan over to today's instance, whose `plan_start` is now. For files, `read_replanning` does all.

    Parameters
    ----------
    freeze
        Orders whose work the previous plan starts within this time by the clock, such as ``"8h"``, keep their places.
    prefer_current
        Where the input states what a line is set up for, let that count instead of the plan.
    details
        What the tables say beyond the instance: the progress of orders, and changeovers from products with no order.
    read_at
        Reads the same input with another plan start. An older or edited plan needs it for the calendar of the past.
    """
    plan = as_record(previous)
    if instance.plan_start is None:
        raise InputError('To plan again, say when the new plan begins, as in --plan-start "2027-03-02 06:00".')
    if plan.plan_start is None:
        raise InputError(
            f"{plan.source} has no dates, so nothing says how far it has got. Give it dates with 'pmsched verify', "
            "its own input, --plan-start and --output. Or only begin the search from it, with --start."
        )

    read_earlier = functools.partial(_read_earlier, instance, plan.plan_start, read_at)
    reach = as_freeze(freeze).total_seconds() / UNIT_SECONDS[instance.unit or ""]
    return _Roller(instance, plan, details or OrderDetails(), reach, read_earlier).roll(prefer_current)


def _read_earlier(today: Instance, start: datetime, read_at: Callable[[datetime], Instance] | None) -> Instance | None:
    """Today's input as it reads from an earlier start, if that tells anything of the time in between."""
    try:
        earlier = None if read_at is None else read_at(start)
    except InputError:  # dates without a year may lie too far from that start
        return None
    if earlier is None or (earlier.job_names, earlier.machine_names) != (today.job_names, today.machine_names):
        return None
    # Times that count from the plan start, as in native JSON, read the same from any.
    return None if earlier.calendars == today.calendars and np.array_equal(earlier.release, today.release) else earlier


def as_freeze(given: timedelta | str | None) -> timedelta:
    if given is None:
        return timedelta()
    if isinstance(given, timedelta):
        seconds = given.total_seconds()
    else:
        text, part = str(given).strip().lower(), r"(\d{1,9}(?:[.,]\d{1,2})?)\s*([a-z]+)\s*"
        parts = re.findall(part, text) if re.fullmatch(f"(?:{part})+", text) else []
        if not parts or any(unit not in TIME_UNITS for _, unit in parts):
            raise InputError(f"--freeze needs a time with its unit, such as 8h, 90min or 2d; got {quote(str(given))}.")
        seconds = sum(float(number.replace(",", ".")) * UNIT_SECONDS[TIME_UNITS[unit]] for number, unit in parts)
    if not 0 <= seconds <= _LONGEST_FREEZE.total_seconds():
        raise InputError(f"--freeze must be from 0 to {_LONGEST_FREEZE.days} days, got {given}.")
    return timedelta(seconds=seconds)


class _OpenOrder(NamedTuple):
    """An order of the previous plan that is not done, as today's job and as it was planned."""

    job: int
    planned: TimedOrder


class _Roller:
    """Makes the rolled instance, by changing its own copies of `processing` and `initial_setup`."""

    def __init__(
        self,
        instance: Instance,
        plan: PlanRecord,
        details: OrderDetails,
        reach: float,
        read_earlier: Callable[[], Instance | None],
    ) -> None:
        self.instance, self.plan, self.details, self.reach = instance, plan, details, reach
        self.jobs = one_to_one(list(plan.orders), instance.job_names)
        self.machines = one_to_one(list(plan.lines), instance.machine_names)
        self.locked_to = {job: machine for machine, jobs in enumerate(instance.frozen) for job in jobs}
        self.changeovers = SetupLookup(instance, details)
        self.history = History(plan, self.changeovers, self.jobs, self.machines, reach, read_earlier)
        self._check_same_plant()
        self.open = [_open_among(orders) for orders in self.history.lines]
        self.under_way = {
            machine: orders[0]
            for machine, orders in enumerate(self.open)
            if orders and orders[0].planned.is_begun and self._displacement(machine, orders[0].job) is None
        }
        self.processing, self.initial_setup = instance.processing.copy(), instance.initial_setup.copy()

    def roll(self, prefer_current: bool) -> Replanning:
        instance, names, lines = self.instance, self.instance.job_names, self.instance.machine_names
        under_way = {machine: self._carry_over(machine, *order) for machine, order in self.under_way.items()}
        free = [machine for machine in range(len(lines)) if machine not in under_way and self._has_setups]
        labels = {machine: label for machine in free if (label := self._last_label(machine))}
        self.changeovers.prepare(labels)
        states = {machine: self._set_up(machine, label, prefer_current) for machine, label in labels.items()}
        fixed = [self._fixed(machine) for machine in range(len(lines))]
        held = [self._held(machine, jobs) for machine, jobs in enumerate(fixed)]

        sequences, planned = tuple(tuple(job for job, _ in orders) for orders in self.open), set(self.jobs.values())
        rolled = instance.replace(
            processing=self.processing,
            initial_setup=self.initial_setup,
            frozen=[first + then for first, then in zip(fixed, held, strict=True)],
            previous=PreviousPlan(sequences, tuple(sorted(planned.difference(*sequences)))),
        )
        handover = Handover(
            families=self.changeovers.labels,
            under_way={job: float(instance.processing[machine, job]) for machine, (job, _) in self.under_way.items()},
            set_up_for={machine: state.counted_family for machine, state in states.items()},
        )
        unbegun = {order.row.name for orders in self.history.lines for order in orders if not order.is_begun}
        done = tuple(name for name in self.plan.orders if name not in self.jobs)
        return Replanning(
            instance=with_handover(rolled, handover),
            previous=self.plan,
            done=done,
            done_early=tuple(name for name in done if name in unbegun),
            under_way=tuple(under_way.values()),
            overdue=tuple(self._overdue(under_way.values())),
            new=tuple(name for job, name in enumerate(names) if job not in planned),
            displaced=tuple(self._displaced()),
            states=tuple(states.values()),
            held={line: tuple(names[job] for job in jobs) for line, jobs in zip(lines, held, strict=True) if jobs},
            retimed=tuple(lines[machine] for machine in self.history.retimed),
        )

    @functools.cached_property
    def _has_setups(self) -> bool:
        """Without any, it does not matter what a line is set up for."""
        instance = self.instance
        matrices = instance.compact_setup if instance.family_setup is None else instance.family_setup
        in_input = self.details.setups_from is not None or matrices.any() or instance.initial_setup.any()
        return bool(in_input) or any(order.setup for order in self.plan.orders.values())

    def _check_same_plant(self) -> None:
        plan, instance = self.plan, self.instance
        if not self.machines:
            raise InputError(
                f"{plan.source} seems to be the plan of another plant: its lines are {listed(plan.lines, 5)}, "
                f"and the input's are {listed(instance.machine_names, 5)}."
            )
        if self.jobs or one_to_one(list(plan.orders), self.details.done):
            return
        # With no order in common it can still be ours, if it has run out and its products are known here.
        orders = [(machine, order) for machine, own in enumerate(self.history.lines) for order in own]
        families = list({order.row.family: machine for machine, order in orders if order.row.family}.items())[:20]
        is_foreign = families and all(self.changeovers.after(machine, own or "") is None for own, machine in families)
        if is_foreign or not all(order.is_begun for _, order in orders):
            raise InputError(
                f"{plan.source} seems to be the plan of another plant: the input has none of its orders, such as "
                f"{listed(list(plan.orders)[:3])}. If they are all done, plan without --previous."
            )

    def _displacement(self, machine: int, job: int) -> Displacement | None:
        if self.instance.processing[machine, job] == math.inf:
            return Displacement.NOT_ALLOWED
        return Displacement.LOCKED_ELSEWHERE if self.locked_to.get(job, machine) != machine else None

    def _displaced(self) -> Iterator[DisplacedOrder]:
        for line, rows in self.plan.lines.items():
            machine = self.machines.get(line)
            for job, order in (
                _open_among(map(self.history.as_written, rows)) if machine is None else self.open[machine]
            ):
                if cause := Displacement.LINE_GONE if machine is None else self._displacement(machine, job):
                    name, had_begun = self.instance.job_names[job], order.was_under_way or order.start < 0
                    yield DisplacedOrder(name, line, cause, had_begun and name not in self.details.with_progress)

    def _overdue(self, under_way: Iterable[OrderUnderWay]) -> list[str]:
        stated = self.details.with_progress | {own.name for own in under_way if own.known_by is WorkLeftBy.DURATION}
        finished = (job for orders in self.open for job, order in orders if order.is_finished)
        return [name for job in finished if (name := self.instance.job_names[job]) not in stated]

    def _carry_over(self, machine: int, job: int, order: TimedOrder) -> OrderUnderWay:
        """Leave of the order what is still to do."""
        instance, history = self.instance, self.history
        order, work = history.with_pauses(machine, order), float(instance.processing[machine, job])
        if instance.job_names[job] in self.details.with_progress:
            known_by = WorkLeftBy.PROGRESS
        elif not history.is_same(order.duration or 0.0, work):
            known_by = WorkLeftBy.DURATION
        elif order.is_finished:
            known_by = WorkLeftBy.NOTHING
        else:
            known_by = WorkLeftBy.PLAN
            if order.start < 0 or order.was_under_way:
                work = history.exact(order.work_left)
        setup = history.exact(order.setup_left)
        self.processing[machine, job], self.initial_setup[machine, job] = work, setup
        line, stopped_until = instance.machine_names[machine], self._stopped_until(machine, order)
        return OrderUnderWay(instance.job_names[job], line, setup, work, known_by, stopped_until)

    def _stopped_until(self, machine: int, order: TimedOrder) -> datetime | None:
        """The end of the first downtime that meets the order, and in which the plan had it running."""
        for since, until in self.instance.calendars[machine].downtime:
            meets_it = since == 0 or since < order.end
            if meets_it and not self.history.is_same(working_time(order.pauses, since, until), 0.0):
                return self.instance.to_datetime(until)
        return None

    def _last_label(self, machine: int) -> str | None:
        """What the line was last set up for. An order that is gone from behind an open one has not run there."""
        label = None
        for order in self.history.lines[machine]:
            if order.job is not None:
                is_set_up = order.is_begun and self.history.with_pauses(machine, order).setup_left == 0
                if label is None and is_set_up:  # it has had to leave
                    label = self.changeovers.labels[order.job]
                break
            label = order.row.family or self.details.setup_labels.get(order.row.name, order.row.name)
        carried = {loose(line): family for line, family in self.plan.set_up_for.items()}
        line = self.instance.machine_names[machine]
        return label or self.plan.set_up_for.get(line) or carried.get(loose(line))

    def _set_up(self, machine: int, label: str, prefer_current: bool) -> LineState:
        line, is_known = self.instance.machine_names[machine], True
        stated = self.details.current.get(line)
        if stated is not None and loose(stated) == loose(label):
            return LineState(line, label)
        if stated is not None and prefer_current:
            return LineState(line, label, stated, is_preferred=True)
        if (setups := self.changeovers.after(machine, label)) is None:
            shortest, setups = self.changeovers.extremes(machine)
            unsure = (shortest != setups) & np.isfinite(self.processing[machine])
            for job, order in self.open[machine][:1]:
                if not order.is_begun:
                    setups[job], unsure[job] = self.history.exact(order.setup), False
            is_known = not unsure.any()
        self.initial_setup[machine] = setups
        return LineState(line, label, stated, is_known=is_known)

    def _fixed(self, machine: int) -> list[int]:
        """The job under way, and then those that the input freezes."""
        first = [self.under_way[machine].job] if machine in self.under_way else []
        return list(dict.fromkeys([*first, *self.instance.frozen[machine]]))

    def _held(self, machine: int, fixed: list[int]) -> list[int]:
        """The other jobs that start within the freeze, as far as they may still follow the `fixed` and each other."""
        jobs, taken, instance = list(fixed), set(fixed), self.instance
        for job, order in self.open[machine] if self.reach else ():
            is_near = order.start < self.reach and not self.history.is_same(order.start, self.reach)
            if is_near and job not in taken and self._displacement(machine, job) is None:
                setup = instance.setups_between(machine, jobs[-1], job) if jobs else self.initial_setup[machine, job]
                if setup < math.inf:
                    jobs.append(job)
        return jobs[len(fixed) :]


def _open_among(orders: Iterable[TimedOrder]) -> list[_OpenOrder]:
    return [_OpenOrder(order.job, order) for order in orders if order.job is not None]
