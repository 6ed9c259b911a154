"""When a new order can be done without harm to the others, and who pays if it is to meet its due date.

Both are asked of the ordinary solver, on an instance whose due dates are the times by which the other orders are
unharmed: their own due date, or their end in the previous plan if that is later.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from pmsched.formats.display import iso_date
from pmsched.methods import solve
from pmsched.planning.replanning import DEFAULT_TIME_LIMIT, Replanning
from pmsched.problem import InputError, Instance, Objective, Schedule, check
from pmsched.problem.arguments import Times
from pmsched.problem.timing import time_machine

_RANKING = Objective("late-jobs,tardiness")
_SHORTEST_SEARCH = 0.05  # seconds


@dataclass(frozen=True)
class Offer:
    """A plan that was found for a new order: its line and end there, and the other orders that it `moves`."""

    line: str
    end: datetime
    moves: tuple[str, ...]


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
    on_time
        A plan that meets the `due` date, in which the orders of `slips` pay for it: the fewest found, by weight.
    on_time_is_proved
        Whether none has fewer slips. If `on_time` is None: whether the due date cannot be met.
    """

    due: datetime | None
    earliest: Offer | None
    earliest_is_proved: bool
    on_time: Offer | None
    slips: Mapping[str, Slip]
    on_time_is_proved: bool

    def to_dict(self) -> dict[str, Any]:
        """Its entry in what `pmsched promise --json` prints."""
        return {
            "earliest": self.earliest and iso_date(self.earliest.end),
            "slips": list(self.slips),
            "line": self.earliest and self.earliest.line,
            "earliest_proved": self.earliest_is_proved,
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


class _Desk:
    """Answers for one order after another, and shares the time among them."""

    def __init__(
        self, replanning: Replanning, objective: Objective, time_limit: float | None, settings: dict[str, Any]
    ) -> None:
        from pmsched.planning.insertion import with_jobs_put_in  # loads Numba

        self.instance = instance = replanning.instance
        self._put_in, self._time_left, self._settings = with_jobs_put_in, time_limit, settings
        names = set(replanning.new)
        self.new = [job for job, name in enumerate(instance.job_names) if name in names]
        self._searches_left = len(self.new) + int(np.isfinite(instance.due[self.new]).sum())
        assert instance.previous is not None
        unlocked = instance.replace(frozen=self._frozen_with(None))
        base = with_jobs_put_in(unlocked, objective, instance.previous.sequences, leave_out=self.new)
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
        found, proved = self._search(job, 0.0, np.ones(instance.num_jobs))
        is_harmless = found is not None and not self._slipping(found, job)
        earliest = self._offer(found, job) if found and is_harmless else None
        is_proved = len(proved) >= (2 if is_harmless else 1)
        if due == np.inf:
            return Promise(None, earliest, is_proved, None, {}, True)
        if found and is_harmless and _end_of(found, job) <= due + instance.clock.slack * abs(due):
            self._searches_left -= 1
            return Promise(instance.to_datetime(due), earliest, is_proved, earliest, {}, True)

        weight = instance.weight.copy()
        weight[job] = np.ceil(weight.sum()) + 1  # more than all the others together
        found, proved = self._search(job, due, weight)
        if found is None or found.lateness[job]:
            return Promise(instance.to_datetime(due), earliest, is_proved, None, {}, bool(proved))
        on_time = self._offer(found, job)
        slips = {instance.job_names[other]: self._slip(found, other) for other in self._slipping(found, job)}
        if not slips:  # the second search has beaten the first
            earliest, is_proved = on_time, False
        return Promise(instance.to_datetime(due), earliest, is_proved, on_time, slips, bool(proved))

    def _frozen_with(self, job: int | None) -> list[list[int]]:
        """The frozen jobs, of the new ones only this."""
        others = set(self.new) - {job}
        return [[own for own in jobs if own not in others] for jobs in self.instance.frozen]

    def _search(self, job: int, due: float, weight: Times) -> tuple[Schedule | None, tuple[str, ...]]:
        """The best plan found with this due date for the job, and the measures in which it is proved."""
        deadlines = self._deadlines.copy()
        deadlines[job] = due
        asked = self.instance.replace(due=deadlines, weight=weight, frozen=self._frozen_with(job))
        start = self._put_in(asked, _RANKING, self._base)
        share = None if self._time_left is None else self._time_left / self._searches_left
        self._searches_left -= 1
        if share is not None and start is not None and share < _SHORTEST_SEARCH and self._time_left < _SHORTEST_SEARCH:  # type: ignore[operator]
            return check(asked, start), ()
        limit = None if share is None else max(share, _SHORTEST_SEARCH)
        result = solve(asked, objective=_RANKING, start=start, time_limit=limit, **self._settings)
        if self._time_left is not None:
            self._time_left -= result.runtime
        return result.schedule, ("late-jobs",) if result.reason is not None else result.proved

    @staticmethod
    def _slipping(plan: Schedule, job: int) -> list[int]:
        return [slot.job for slot in plan.slots if plan.lateness[slot.job] and slot.job != job]

    def _offer(self, plan: Schedule, job: int) -> Offer:
        instance, slot = self.instance, next(slot for slot in plan.slots if slot.job == job)
        moves = tuple(instance.job_names[other] for other in plan.changed_jobs)
        return Offer(instance.machine_names[slot.machine], instance.to_datetime(slot.end), moves)

    def _slip(self, plan: Schedule, job: int) -> Slip:
        return Slip(*map(self.instance.to_datetime, (self._ends[job], _end_of(plan, job), self.instance.due[job])))


def _ends(instance: Instance, sequences: list[list[int]]) -> Times:
    """By job; 0 for one that the sequences lack."""
    ends = np.zeros(instance.num_jobs)
    for machine, jobs in enumerate(sequences):
        if jobs:
            ends[jobs] = instance.clock.times(time_machine(instance, machine, jobs, 0.0).end)
    return ends


def _end_of(plan: Schedule, job: int) -> float:
    return next(slot.end for slot in plan.slots if slot.job == job)
