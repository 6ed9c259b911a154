"""Rolling a previous plan forward: which orders are done, under way and new, and what each line is set up for."""

import contextlib
import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np

from pmsched.formats.schedules.comparison import as_record
from pmsched.formats.schedules.handover import Handover, with_handover
from pmsched.formats.schedules.record import PlanRecord
from pmsched.formats.schedules.rows import one_to_one
from pmsched.planning.changeovers import Changeovers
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

    def read_earlier() -> Instance | None:
        if read_at is not None and plan.plan_start is not None:
            with contextlib.suppress(InputError):  # dates without a year may lie too far from that start
                earlier = read_at(plan.plan_start)
                # Times that count from the plan start, as in native JSON, read the same and tell nothing.
                has_moved = earlier.calendars != instance.calendars or not np.array_equal(
                    earlier.release, instance.release
                )
                if has_moved and (earlier.job_names, earlier.machine_names) == (
                    instance.job_names,
                    instance.machine_names,
                ):
                    return earlier
        return None

    reach = as_freeze(freeze).total_seconds() / UNIT_SECONDS[instance.unit or ""]
    return _Roller(instance, plan, details or OrderDetails(), reach, read_earlier).roll(prefer_current)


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


class _Roller:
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
        self.reported_done = one_to_one([name for name in plan.orders if name not in self.jobs], details.done)
        self.machines = one_to_one(list(plan.lines), instance.machine_names)
        self.locked_to = {job: machine for machine, jobs in enumerate(instance.frozen) for job in jobs}
        self.changeovers = Changeovers(instance, details)
        self.history = History(plan, self.changeovers, self.jobs, self.machines, reach, read_earlier)
        self._check_same_plant()
        self.processing, self.initial_setup = instance.processing.copy(), instance.initial_setup.copy()

    def roll(self, prefer_current: bool) -> Replanning:
        instance, lines, names = self.instance, self.history.lines, self.instance.job_names
        firsts = {machine: job for machine in range(len(lines)) if (job := self._job_under_way(machine)) is not None}
        under_way = [self._carry_over(machine, order) for machine, order in firsts.items()]
        labels = {at: label for at in range(len(lines)) if at not in firsts and (label := self._last_label(at))}
        self.changeovers.prepare(labels)
        states = {machine: self._set_up(machine, label, prefer_current) for machine, label in labels.items()}

        frozen, held = [], {}
        for machine, locked in enumerate(instance.frozen):
            first = [firsts[machine].job or 0] if machine in firsts else []
            fixed = list(dict.fromkeys([*first, *locked]))
            frozen.append(self._with_held(machine, fixed))
            if kept := frozen[-1][len(fixed) :]:
                held[instance.machine_names[machine]] = tuple(names[job] for job in kept)

        sequences = tuple(tuple(order.job for order in orders if order.job is not None) for orders in lines)
        planned = set(self.jobs.values())
        previous = PreviousPlan(sequences, tuple(sorted(planned.difference(*sequences))))
        rolled = instance.replace(
            processing=self.processing, initial_setup=self.initial_setup, frozen=frozen, previous=previous
        )
        handover = Handover(
            self.changeovers.labels,
            {order.job or 0: float(instance.processing[machine, order.job]) for machine, order in firsts.items()},
            {machine: own.stated if own.is_preferred and own.stated else own.family for machine, own in states.items()},
        )
        orders = [order for own in lines for order in own]
        unbegun = {order.row.name for order in orders if not order.is_begun}
        done = tuple(name for name in self.plan.orders if name not in self.jobs)
        whole = {own.name for own in under_way if own.known_by is WorkLeftBy.NOTHING}
        return Replanning(
            instance=with_handover(rolled, handover),
            previous=self.plan,
            done=done,
            done_early=tuple(name for name in done if name in unbegun),
            under_way=tuple(under_way),
            overdue=tuple(
                names[order.job]
                for machine, own in enumerate(lines)
                for order in own
                if order.job is not None
                and (names[order.job] in whole if order is firsts.get(machine) else self._is_overdue(order))
            ),
            new=tuple(name for job, name in enumerate(names) if job not in planned),
            displaced=tuple(self._displaced()),
            states=tuple(states.values()),
            held=held,
            retimed=tuple(instance.machine_names[machine] for machine in self.history.retimed),
        )

    def _check_same_plant(self) -> None:
        plan, instance = self.plan, self.instance
        if not self.machines:
            raise InputError(
                f"{plan.source} seems to be the plan of another plant: its lines are {listed(plan.lines, 5)}, "
                f"and the input's are {listed(instance.machine_names, 5)}."
            )
        if self.jobs or self.reported_done:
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

    def _displaced(self) -> list[DisplacedOrder]:
        found, names = [], self.instance.job_names
        for line, rows in self.plan.lines.items():
            machine = self.machines.get(line)
            timed = map(self.history.as_written, rows) if machine is None else self.history.lines[machine]
            for order in timed:
                if (job := order.job) is not None:
                    cause = Displacement.LINE_GONE if machine is None else self._displacement(machine, job)
                    had_begun = order.was_under_way or order.start < 0
                    if cause is not None:
                        is_stated = names[job] in self.details.with_progress
                        found.append(DisplacedOrder(names[job], line, cause, had_begun and not is_stated))
        return found

    def _is_overdue(self, order: TimedOrder) -> bool:
        return order.is_finished and self.instance.job_names[order.job or 0] not in self.details.with_progress

    def _first_open(self, machine: int) -> TimedOrder | None:
        return next((order for order in self.history.lines[machine] if order.job is not None), None)

    def _job_under_way(self, machine: int) -> TimedOrder | None:
        order = self._first_open(machine)
        return order if order and order.is_begun and self._displacement(machine, order.job or 0) is None else None

    def _carry_over(self, machine: int, order: TimedOrder) -> OrderUnderWay:
        """Leave of the order what is still to do."""
        instance, history, job = self.instance, self.history, order.job or 0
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
            if (order := self._first_open(machine)) is not None and not order.is_begun:
                setups[order.job], unsure[order.job] = self.history.exact(order.setup), False
            is_known = not unsure.any()
        self.initial_setup[machine] = setups
        return LineState(line, label, stated, is_known=is_known)

    def _with_held(self, machine: int, frozen: list[int]) -> list[int]:
        """After the `frozen` jobs, those that start within the freeze, as far as they may still follow each other."""
        jobs, taken = list(frozen), set(frozen)
        for order in self.history.lines[machine] if self.reach else ():
            job, is_near = order.job, order.start < self.reach and not self.history.is_same(order.start, self.reach)
            if job is not None and is_near and job not in taken and self._displacement(machine, job) is None:
                setup = (
                    self.instance.setups_between(machine, jobs[-1], job) if jobs else self.initial_setup[machine, job]
                )
                if setup < math.inf:
                    jobs.append(job)
        return jobs
