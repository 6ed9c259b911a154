"""A previous plan rolled forward onto today's input: what was taken to have happened, and the search from there."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from pmsched.formats.schedules.columns import tidy
from pmsched.formats.schedules.record import PlanRecord
from pmsched.methods import solve
from pmsched.problem import Instance, Objective, Result, Sequences

DEFAULT_TIME_LIMIT = 5.0  # the search starts from a good plan, and someone is waiting


class WorkLeftBy(StrEnum):
    """What says how much is left of an order under way. With `NOTHING`, the plan had it finished: all of it is."""

    PLAN = "plan"
    PROGRESS = "progress"
    DURATION = "duration"
    NOTHING = "nothing"


class Displacement(StrEnum):
    """Why an order cannot stay on its line."""

    LINE_GONE = "line gone"
    NOT_ALLOWED = "not allowed"
    LOCKED_ELSEWHERE = "locked elsewhere"


@dataclass(frozen=True)
class OrderUnderWay:
    """It stays first on its line. `stopped_until` is the end of downtime that holds it up, unknown to the old plan."""

    name: str
    line: str
    setup_left: float
    work_left: float
    known_by: WorkLeftBy
    stopped_until: datetime | None = None


@dataclass(frozen=True)
class DisplacedOrder:
    """If the plan `had_begun` its work and no column says how far it got, it is planned whole all the same."""

    name: str
    line: str
    cause: Displacement
    had_begun: bool


@dataclass(frozen=True)
class LineState:
    """What a line with no order under way is set up for, by the previous plan.

    `stated` is what the input says instead, if that differs; it counts only if it `is_preferred`. If the changeovers
    from `family` are not `is_known`, the longest into each order stands for them.
    """

    line: str
    family: str
    stated: str | None = None
    is_preferred: bool = False
    is_known: bool = True

    @property
    def counted_family(self) -> str:
        return self.stated if self.stated and self.is_preferred else self.family


@dataclass(frozen=True)
class Replanning:
    """Today's `instance` with the `previous` plan in it, and what was taken to have happened since that was made.

    Attributes
    ----------
    done
        The plan's orders that are no longer in the input, or have nothing left to make.
    done_early
        Those of them that the plan had not begun: they may have been cancelled.
    overdue
        Orders that the plan had finished, but that are still in the input with nothing to say what is left of them.
    held
        By line, the orders that keep their place because of `freeze`.
    retimed
        The lines whose rows were rearranged by hand, so that their times were computed again.
    """

    instance: Instance
    previous: PlanRecord
    done: tuple[str, ...]
    done_early: tuple[str, ...]
    under_way: tuple[OrderUnderWay, ...]
    overdue: tuple[str, ...]
    new: tuple[str, ...]
    displaced: tuple[DisplacedOrder, ...]
    states: tuple[LineState, ...]
    held: Mapping[str, tuple[str, ...]]
    retimed: tuple[str, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The key ``previous`` of what `pmsched solve --json` prints."""
        under_way = {
            order.name: {"line": order.line, "setup_left": tidy(order.setup_left), "work_left": tidy(order.work_left)}
            for order in self.under_way
        }
        displaced = [order.name for order in self.displaced]
        return {"done": list(self.done), "under_way": under_way, "new": list(self.new), "displaced": displaced}

    def first_plan(self, objective: str | Sequence[str] | Objective) -> list[list[int]] | None:
        """The previous plan with each new or displaced order at its best place; None if one of them fits nowhere."""
        assert self.instance.previous is not None
        return put_in(self.instance, Objective(objective), self.instance.previous.sequences)


def put_in(
    instance: Instance, objective: Objective, sequences: Sequences, leave_out: Iterable[int] = ()
) -> list[list[int]] | None:
    """`insertion.with_jobs_put_in`, imported late: comparing and verifying plans need no Numba."""
    from pmsched.planning.insertion import with_jobs_put_in

    return with_jobs_put_in(instance, objective, sequences, leave_out)


def replan(replanning: Replanning, objective: str | Sequence[str] | Objective = "tardiness", **settings: Any) -> Result:
    """Search for the best plan, from the previous one with the new orders put in. The result is never worse than that.

    `settings` are those of `pmsched.solve`, but the time limit is 5 seconds unless one or a work limit is given.
    """
    if settings.get("start") is None:
        settings["start"] = replanning.first_plan(objective)
    if settings.get("time_limit") is None and not settings.get("work_limit"):
        settings["time_limit"] = DEFAULT_TIME_LIMIT
    return solve(replanning.instance, objective=objective, **settings)
