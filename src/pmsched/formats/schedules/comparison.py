"""What differs between two plans. It is data: the terminal, the workbook and the chart each word it themselves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pmsched.formats.schedules.columns import tidy
from pmsched.formats.schedules.record import PlanRecord
from pmsched.problem import InputError, Result, Schedule
from pmsched.problem.dates import UNIT_SECONDS


class LinePlace(NamedTuple):
    """An order's line, and the order directly before it: None if it is the first."""

    line: str
    after: str | None


class MovedOrder(NamedTuple):
    old: LinePlace
    new: LinePlace


@dataclass(frozen=True)
class Comparison:
    """Two plans side by side. Orders are named as in `new_plan`, but for those that are `gone`.

    `moved` has the orders that the measure ``changes`` counts: on another line, or directly after another order, once
    those that are gone are left out. `newly_late` has new orders too. `measures` has the old and the new value of each,
    in the new plan's unit; they count every order once unless `weighted`. `old_names` leads from an order of both plans
    to its name in `old_plan.orders`, which a spreadsheet may have spelt differently.
    """

    old_plan: PlanRecord = field(repr=False)
    new_plan: PlanRecord = field(repr=False)
    new: tuple[str, ...]
    gone: tuple[str, ...]
    moved: Mapping[str, MovedOrder]
    newly_late: tuple[str, ...]
    no_longer_late: tuple[str, ...]
    measures: Mapping[str, tuple[float, float]]
    weighted: bool
    old_names: Mapping[str, str] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The object that `pmsched compare --json` prints."""
        return {
            "measures": {name: {"old": tidy(old), "new": tidy(new)} for name, (old, new) in self.measures.items()},
            "weighted": self.weighted,
            "unit": self.new_plan.unit,
            "new": list(self.new),
            "gone": list(self.gone),
            "moved": {name: {"old": old._asdict(), "new": new._asdict()} for name, (old, new) in self.moved.items()},
            "newly_late": list(self.newly_late),
            "no_longer_late": list(self.no_longer_late),
        }


def compare(old: PlanRecord | Schedule | Result, new: PlanRecord | Schedule | Result) -> Comparison:
    """Say what is new, gone, moved, newly late and no longer late. Orders and lines are matched by name."""
    before, after = as_record(old), as_record(new)
    new_names = _matched(before.orders, after.orders)
    old_names = {name: old_name for old_name, name in new_names.items()}
    new_lines = _matched(before.lines, after.lines)
    was = _places({line: [new_names[o.name] for o in own if o.name in new_names] for line, own in before.lines.items()})
    now = _places({line: [order.name for order in own] for line, own in after.lines.items()})
    was_late = {name for name, old_name in old_names.items() if before.orders[old_name].lateness}
    weighted = before.has_weights and after.has_weights
    return Comparison(
        old_plan=before,
        new_plan=after,
        new=tuple(name for name in now if name not in was),
        gone=tuple(name for name in before.orders if name not in new_names),
        moved={
            name: MovedOrder(was[name], place)
            for name, place in now.items()
            if name in was and (new_lines.get(was[name].line), was[name].after) != place
        },
        newly_late=tuple(name for name, order in after.orders.items() if order.lateness and name not in was_late),
        no_longer_late=tuple(name for name, order in after.orders.items() if not order.lateness and name in was_late),
        measures=_side_by_side(before, after, weighted),
        weighted=weighted,
        old_names=old_names,
    )


def as_record(plan: PlanRecord | Schedule | Result) -> PlanRecord:
    if isinstance(plan, PlanRecord):
        return plan
    schedule = plan.schedule if isinstance(plan, Result) else plan
    if not isinstance(schedule, Schedule):
        raise InputError(f"A plan must be a schedule, a result that has one, or what read_plan gives; got {plan!r}.")
    return PlanRecord.of(schedule)


def _matched(names: Collection[str], known: Collection[str]) -> dict[str, str]:
    from pmsched.formats.schedules.rows import one_to_one  # the table readers are slow to import

    others = list(known)
    return {name: others[at] for name, at in one_to_one(list(names), others).items()}


def _places(lines: Mapping[str, list[str]]) -> dict[str, LinePlace]:
    return {
        name: LinePlace(line, after)
        for line, names in lines.items()
        for after, name in zip([None, *names], names, strict=False)
    }


def _side_by_side(old: PlanRecord, new: PlanRecord, weighted: bool) -> dict[str, tuple[float, float]]:
    scale = 1.0
    if old.unit in UNIT_SECONDS and new.unit in UNIT_SECONDS:
        scale = UNIT_SECONDS[old.unit] / UNIT_SECONDS[new.unit]
    before, after = old.measures(weighted=weighted), new.measures(weighted=weighted)
    return {name: (value * (1 if name == "late-jobs" else scale), after[name]) for name, value in before.items()}
