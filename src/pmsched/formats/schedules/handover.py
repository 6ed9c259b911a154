"""The columns that a plan with dates hands over to the next one, which is made from it with ``--previous``.

Tomorrow's input has lost today's finished orders and may have another calendar, so the plan itself must say how long
each order was, when its line stood still, and what was carried over from the plan before.
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pmsched.problem import Instance, Schedule
from pmsched.problem.calendars import Intervals

DURATION, PAUSES, WEIGHT, UNDER_WAY, SET_UP_FOR = HEADERS = "duration", "pauses", "weight", "under_way", "set_up_for"
_MOST_PAUSES = 800  # of one order: more would not fit a spreadsheet's cell
_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_PAUSE = re.compile(rf"({_NUMBER}) to ({_NUMBER})")


@dataclass(frozen=True)
class Handover:
    """What an `Instance` has no place for.

    `families` is by job: what its changeovers go by. `under_way` has the whole duration of each job of which the
    instance holds only the rest. `set_up_for` has, by machine, the family that an earlier plan left it set up for.
    """

    families: tuple[str, ...] | None = None
    under_way: Mapping[int, float] = field(default_factory=dict)
    set_up_for: Mapping[int, str] = field(default_factory=dict)


class InstanceWithHandover(Instance):
    """An instance whose plans are written with its `handover`. No method or measure depends on that."""

    handover: Handover


def with_handover(instance: Instance, handover: Handover) -> Instance:
    copy = object.__new__(InstanceWithHandover)
    vars(copy).update(vars(instance), handover=handover)
    return copy


def with_families(instance: Instance, by_name: Mapping[str, str]) -> Instance:
    """Where every job has a family of its own, an instance has none. A plan with dates must still name them."""
    families = tuple(by_name.get(name, name) for name in instance.job_names)
    is_needed = instance.plan_start and instance.family_names is None and families != instance.job_names
    return with_handover(instance, Handover(families)) if is_needed else instance


def handover_of(instance: Instance) -> Handover:
    return instance.handover if isinstance(instance, InstanceWithHandover) else Handover()


def job_families(instance: Instance) -> tuple[str, ...] | None:
    """By job, also where each has a family of its own; None if the changeovers go by the jobs themselves."""
    if instance.family_names is not None:
        return tuple(instance.family_names[row] for row in instance.setup_row.tolist())
    families = handover_of(instance).families
    return None if families == instance.job_names else families


def handover_columns(schedule: Schedule, tidy: Callable[[float], float]) -> dict[str, list[Any]]:
    """By header, a value for each job in running order."""
    instance, slots, handover = schedule.instance, schedule.slots, handover_of(schedule.instance)
    columns: dict[str, list[Any]] = {}
    if instance.family_names is None and (families := job_families(instance)):
        columns["family"] = [families[slot.job] for slot in slots]
    pauses = pauses_by_slot(schedule)
    # An order without a duration is read as in a plan that never had these columns.
    columns[DURATION] = [
        tidy(handover.under_way.get(slot.job, instance.processing[slot.machine, slot.job]))
        if len(own) <= _MOST_PAUSES
        else None
        for slot, own in zip(slots, pauses, strict=True)
    ]
    if any(pauses):
        spelt = (", ".join(f"{tidy(begin)} to {tidy(end)}" for begin, end in own[:_MOST_PAUSES]) for own in pauses)
        columns[PAUSES] = [text or None for text in spelt]
    if instance.has_due_dates and (instance.weight != 1).any():
        columns[WEIGHT] = [tidy(instance.weight[slot.job]) for slot in slots]
    if handover.under_way:
        columns[UNDER_WAY] = ["yes" if slot.job in handover.under_way else None for slot in slots]
    if handover.set_up_for:  # in one cell, since a line with no orders has no row
        by_name = {instance.machine_names[machine]: family for machine, family in handover.set_up_for.items()}
        columns[SET_UP_FOR] = [json.dumps(by_name, ensure_ascii=False)] + [None] * (len(slots) - 1)
    return columns


def pauses_by_slot(schedule: Schedule) -> list[Intervals]:
    """The pauses of each slot's machine between the beginning of its setup and its end."""
    instance = schedule.instance
    if not instance.constraints:
        return [()] * len(schedule.slots)
    clock, found = instance.clock, []
    edges = {own: (clock.times(own.ends[:-1]), clock.times(own.begins[1:])) for own in set(clock.working_time)}
    for slot, (setup_start, _) in zip(schedule.slots, schedule.setup_spans, strict=True):
        begins, ends = edges[clock.working_time[slot.machine]]
        first = np.searchsorted(ends, setup_start if slot.setup else slot.start, side="right")
        within = slice(first, np.searchsorted(begins, slot.end))
        found.append(tuple(zip(begins[within].tolist(), ends[within].tolist(), strict=True)))
    return found


def parse_pauses(text: str) -> Intervals | None:
    """None if the text is not as it was written."""
    found = [_PAUSE.fullmatch(part) for part in text.split(", ") if part]
    pauses = tuple((float(match[1]), float(match[2])) for match in found if match)
    return pauses if len(pauses) == len(found) else None


def parse_set_up_for(text: str) -> dict[str, str] | None:
    """None if the text is not as it was written."""
    try:
        by_name = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return by_name if isinstance(by_name, dict) and all(isinstance(own, str) for own in by_name.values()) else None
