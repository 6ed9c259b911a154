"""A plan as its file has it: by names and dates, and apart from the input that it was made for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from pmsched.formats.schedules.handover import handover_of, job_families, pauses_by_slot
from pmsched.problem import Schedule
from pmsched.problem.calendars import Intervals
from pmsched.problem.dates import UNIT_SECONDS


@dataclass(frozen=True)
class PlannedOrder:
    """An order's row. Times count from the plan's start in its unit, and are None where the file has none.

    `duration` is the whole of the order on its line, though it may have been `under_way` when the plan began. With it
    come the `pauses` of the line from `setup_start` to `end`.
    """

    name: str
    line: str
    family: str | None = None
    setup: float | None = None
    setup_start: float | None = None
    start: float | None = None
    end: float | None = None
    lateness: float = 0.0
    weight: float = 1.0
    duration: float | None = None
    pauses: Intervals = ()
    under_way: bool = False


@dataclass(frozen=True)
class PlanRecord:
    """A plan by names: `lines` has each line's orders in running order.

    `source` names it in messages. `set_up_for` has the family that an earlier plan left a line set up for. `stated`
    has the measures that are known beside the rows, by the names of the objectives.
    """

    source: str
    lines: Mapping[str, tuple[PlannedOrder, ...]] = field(repr=False)
    unit: str | None = None
    plan_start: datetime | None = None
    set_up_for: Mapping[str, str] = field(default_factory=dict, repr=False)
    stated: Mapping[str, float] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, schedule: Schedule, source: str = "the plan") -> "PlanRecord":
        """The record that a schedule's file would give."""
        instance, handover = schedule.instance, handover_of(schedule.instance)
        families = job_families(instance)
        lines: dict[str, list[PlannedOrder]] = {}
        for slot, span, pauses in zip(schedule.slots, schedule.setup_spans, pauses_by_slot(schedule), strict=True):
            job, line = slot.job, instance.machine_names[slot.machine]
            order = PlannedOrder(
                name=instance.job_names[job],
                line=line,
                family=None if families is None else families[job],
                setup=slot.setup,
                setup_start=span[0] if slot.setup else slot.start,
                start=slot.start,
                end=slot.end,
                lateness=schedule.lateness[job],
                weight=float(instance.weight[job]),
                duration=handover.under_way.get(job, float(instance.processing[slot.machine, job])),
                pauses=pauses,
                under_way=job in handover.under_way,
            )
            lines.setdefault(line, []).append(order)
        set_up_for = {instance.machine_names[machine]: family for machine, family in handover.set_up_for.items()}
        by_line = {line: tuple(orders) for line, orders in lines.items()}
        return cls(source, by_line, instance.unit, instance.plan_start, set_up_for, schedule.measures)

    @cached_property
    def orders(self) -> dict[str, PlannedOrder]:
        """By name, line after line."""
        return {order.name: order for orders in self.lines.values() for order in orders}

    def date(self, time: float | None) -> datetime | None:
        """The wall clock at a time of this plan, to the second; None without a time or a plan start."""
        if time is None or self.plan_start is None or self.unit is None:
            return None
        return self.plan_start + timedelta(seconds=round(time * UNIT_SECONDS[self.unit]))

    @property
    def has_weights(self) -> bool:
        """Whether the weights of lateness are known. A CSV file without the column `duration` does not say."""
        return "tardiness" in self.stated or any(order.duration is not None for order in self.orders.values())

    def measures(self, *, weighted: bool = True) -> dict[str, float]:
        """The makespan, the tardiness, the late jobs and the setup: as stated, or else from the rows."""
        orders = self.orders.values()
        late = [(order.lateness, order.weight if weighted else 1.0) for order in orders if order.lateness]
        from_rows = {
            "makespan": max((order.end or 0.0 for order in orders), default=0.0),
            "tardiness": math.fsum(lateness * weight for lateness, weight in late),
            "late-jobs": math.fsum(weight for _, weight in late),
            "setup": math.fsum(order.setup or 0.0 for order in orders),
        }
        usable = from_rows if weighted else ("makespan", "setup")
        return from_rows | {name: value for name, value in self.stated.items() if name in usable}
