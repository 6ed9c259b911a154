"""When a new order can be done without harm to the others, and who pays if it is to meet its due date.

Both are asked of the ordinary solver, on an instance whose due dates are the times by which the other orders are
unharmed: their own due date, or their end in the previous plan if that is later.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from pmsched.formats.display import iso_date
from pmsched.methods import solve
from pmsched.planning.replanning import DEFAULT_TIME_LIMIT, Replanning, put_in
from pmsched.problem import InputError, Instance, Objective, Schedule, Status, check
from pmsched.problem.arguments import Times
from pmsched.problem.timing import time_machine

_RANKING = Objective("late-jobs,tardiness")
_SHORTEST_SEARCH = 0.05  # seconds


@dataclass(frozen=True)
class Offer:
    """A plan that was found for a new order: its line and end there, and the other orders that it `moves`.

    `plan` has the due dates that the question was put with, and any other new orders wherever they do no harm.
    """

    line: str
    end: datetime
    moves: tuple[str, ...]
    plan: Schedule = field(repr=False, compare=False)


@dataclass(frozen=True)
class Slip:
    """An order that ends at `end`: after its due date, and after the end that it `had`."""

    had: datetime
    end: datetime
    due: datetime


@dataclass(frozen=True)
class Promise:
    """What can be promised for one new order, taken by itself.

    Attributes
    ----------
    earliest
        The earliest end found that makes no other order late, or later than it was if it was late.
    earliest_is_proved
        Whether no plan is earlier. If `earliest` is None: whether there is none that harms nobody.
    slotted_in
        The earliest harmless end if the order is only put into the previous plan, and the others keep their order.
    on_time
        A plan that meets the `due` date, in which the orders of `slips` pay for it: the fewest found, by weight.
    on_time_is_proved
        Whether none has fewer slips. If `on_time` is None: whether the due date cannot be met.
    """

    due: datetime | None
    earliest: Offer | None
    earliest_is_proved: bool
    slotted_in: Offer | None
    on_time: Offer | None = None
    slips: Mapping[str, Slip] = field(default_factory=dict)
    on_time_is_proved: bool = True

    def to_dict(self) -> dict[str, Any]:
        """Its entry in what `pmsched promise --json` prints."""
        return {
            "earliest": self.earliest and iso_date(self.earliest.end),
            "slips": list(self.slips),
            "line": self.earliest and self.earliest.line,
            "earliest_proved": self.earliest_is_proved,
            "slotted_in": self.slotted_in and iso_date(self.slotted_in.end),
            "due": self.due and iso_date(self.due),
            "meets_due": self.due and self.on_time is not None,
            "slips_proved": self.on_time_is_proved,
        }


def promise(
    replanning: Replanning,
    objective: str | Sequence[str] | Objective = "tardiness",
    *,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> dict[str, Promise]:
    """By new order, its earliest end that harms no other order, and who slips if its due date is met.

    Harm is measured against the previous plan as it would run now, with no new order.

    Parameters
    ----------
    objective
        Places the orders that have had to leave their line.
    time_limit
        Seconds for all the searches together: 5, or no limit if a `work_limit` is given, which holds for each.
    settings
        Those of `pmsched.solve`.
    """
    if time_limit is None and not settings.get("work_limit"):
        time_limit = DEFAULT_TIME_LIMIT
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be a positive number of seconds, got {time_limit!r}.")
    if not replanning.new:
        return {}
    desk = _Desk(replanning, Objective(objective), time_limit, settings | {"should_stop": should_stop})
    return {replanning.instance.job_names[job]: desk.answer(job) for job in desk.new}


class _Found(NamedTuple):
    """The `best` plan of a search and the one that it began from. Its first `proved` ranks are proved optimal."""

    start: Schedule | None
    best: Schedule | None
    proved: int


class _Desk:
    """Answers for one order after another, and shares the time among them."""

    def __init__(
        self, replanning: Replanning, objective: Objective, time_limit: float | None, settings: dict[str, Any]
    ) -> None:
        self.instance = instance = replanning.instance
        self._time_left, self._settings = math.inf if time_limit is None else time_limit, settings
        names = set(replanning.new)
        self.new = [job for job, name in enumerate(instance.job_names) if name in names]
        self._searches_left = len(self.new) + int(np.isfinite(instance.due[self.new]).sum())
        assert instance.previous is not None
        unlocked = instance.replace(frozen=self._frozen_with(None))
        base = put_in(unlocked, objective, instance.previous.sequences, leave_out=self.new)
        if base is None:
            raise InputError(
                "The previous plan no longer works, even without the new orders, so there is nothing to promise "
                "against. Plan again with 'pmsched solve' first."
            )
        self._base, self._ends = base, _ends(instance, base)
        self._deadlines = np.maximum(instance.due, self._ends)
        self._deadlines[self.new] = np.inf

    def answer(self, job: int) -> Promise:
        instance, due = self.instance, float(self.instance.due[job])
        # Due at once, the job is late in any case, and its tardiness is its end.
        found = self._search(job, 0.0, np.ones(instance.num_jobs))
        earliest = self._offer_if_harmless(found.best, job)
        answer = Promise(
            due=None if due == math.inf else instance.to_datetime(due),
            earliest=earliest,
            earliest_is_proved=found.proved >= (1 if earliest is None else 2),
            slotted_in=self._offer_if_harmless(found.start, job),
        )
        if due == math.inf:
            return answer
        if earliest and found.best and _end_of(found.best, job) <= due + instance.clock.slack * abs(due):
            self._searches_left -= 1
            return replace(answer, on_time=earliest)

        counts = instance.weight > 0  # an order of no weight is still not to slip for nothing
        weight = np.where(counts, instance.weight, instance.weight.min(where=counts, initial=1))
        weight[job] = np.ceil(weight.sum()) + 1  # more than all the others together
        _, plan, proved = self._search(job, due, weight)
        if plan is None or plan.lateness[job]:
            return replace(answer, on_time_is_proved=proved > 0)
        slips = {instance.job_names[other]: self._slip(plan, other) for other in _slipping(plan, job)}
        answer = replace(answer, on_time=self._offer(plan, job), slips=slips, on_time_is_proved=proved > 0)
        # Without a slip, this search has beaten the first.
        return answer if slips else replace(answer, earliest=answer.on_time, earliest_is_proved=False)

    def _frozen_with(self, job: int | None) -> list[list[int]]:
        """The frozen jobs, of the new ones only this."""
        others = set(self.new) - {job}
        return [[own for own in jobs if own not in others] for jobs in self.instance.frozen]

    def _search(self, job: int, due: float, weight: Times) -> _Found:
        deadlines = self._deadlines.copy()
        deadlines[job] = due
        asked = self.instance.replace(due=deadlines, weight=weight, frozen=self._frozen_with(job))
        sequences = put_in(asked, _RANKING, self._base)
        start = None if sequences is None else check(asked, sequences)
        share = max(self._time_left / self._searches_left, _SHORTEST_SEARCH)
        self._searches_left -= 1
        if start is not None and self._time_left <= 0:
            return _Found(start, start, 0)
        result = solve(asked, objective=_RANKING, start=start, time_limit=share, **self._settings)
        self._time_left -= result.runtime
        return _Found(start, result.schedule, 1 if result.status is Status.INFEASIBLE else len(result.proved))

    def _offer_if_harmless(self, plan: Schedule | None, job: int) -> Offer | None:
        return None if plan is None or _slipping(plan, job) else self._offer(plan, job)

    def _offer(self, plan: Schedule, job: int) -> Offer:
        instance, slot = self.instance, next(slot for slot in plan.slots if slot.job == job)
        moves = tuple(instance.job_names[other] for other in plan.changed_jobs)
        return Offer(instance.machine_names[slot.machine], instance.to_datetime(slot.end), moves, plan)

    def _slip(self, plan: Schedule, job: int) -> Slip:
        return Slip(*map(self.instance.to_datetime, (self._ends[job], _end_of(plan, job), self.instance.due[job])))


def _slipping(plan: Schedule, job: int) -> list[int]:
    return [slot.job for slot in plan.slots if plan.lateness[slot.job] and slot.job != job]


def _ends(instance: Instance, sequences: list[list[int]]) -> Times:
    """By job; 0 for one that the sequences lack."""
    ends = np.zeros(instance.num_jobs)
    for machine, jobs in enumerate(sequences):
        if jobs:
            ends[jobs] = instance.clock.times(time_machine(instance, machine, jobs, 0.0).end)
    return ends


def _end_of(plan: Schedule, job: int) -> float:
    return next(slot.end for slot in plan.slots if slot.job == job)
