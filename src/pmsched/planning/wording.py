"""What `planning` finds, in sentences. Those that must not be missed start with "Warning: "."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime

from pmsched.formats.display import counted, rounded, wall_clock, with_unit
from pmsched.formats.schedules.comparison import Comparison, LinePlace
from pmsched.formats.schedules.record import PlanRecord
from pmsched.planning.idling import frozen_waits
from pmsched.planning.promising import Offer, Promise
from pmsched.planning.replanning import Displacement, LineState, OrderUnderWay, Replanning, WorkLeftBy
from pmsched.problem import Instance

_MOST_NAMED = 12
_MEASURES = {"makespan": "Makespan", "tardiness": "Tardiness", "late-jobs": "Late jobs", "setup": "Total setup"}
_WORK_LEFT = {
    WorkLeftBy.PLAN: "",
    WorkLeftBy.PROGRESS: ", by its progress",
    WorkLeftBy.DURATION: ", as its duration has changed",
    WorkLeftBy.NOTHING: ", all of it",
}
_DISPLACED = {
    Displacement.LINE_GONE: "Must leave {}, which the input no longer has",
    Displacement.NOT_ALLOWED: "May no longer run on {}",
    Displacement.LOCKED_ELSEWHERE: "Must leave {}, being frozen on another line",
}
_STATE_WHAT_IS_LEFT = "give what is left as the duration, or in a column Done or Open"


def replanning_notes(replanning: Replanning) -> list[str]:
    """What was taken to be done, under way and new, and what is doubtful about that."""
    return [*_what_happened(replanning), *_doubts(replanning), *idling_notes(replanning.instance, replanning)]


def _what_happened(replanning: Replanning) -> Iterator[str]:
    plan, unit = replanning.previous, replanning.instance.unit
    counts = f"{len(replanning.done):,} done, {len(replanning.under_way):,} under way, {len(replanning.new):,} new"
    span = f"from {_date(plan.plan_start)} to {_date(replanning.instance.plan_start)}"
    yield f"Rolled {plan.source} forward {span}: {counts}."
    early = set(replanning.done_early)
    if done := [name for name in replanning.done if name not in early]:
        yield f"  Done: {_named(done)}"
    if early:
        yield f"  Done or cancelled before the plan began them: {_named(replanning.done_early)}"
    for order in replanning.under_way:
        yield f"  Under way on {order.line}: {_under_way(order, unit)}"
    for state in replanning.states:
        yield f"  {state.line} is set up for {state.counted_family}{', as the input says' * state.is_preferred}"
    if replanning.new:
        yield f"  New: {_named(replanning.new)}"
    displaced: dict[str, list[str]] = {}
    for own in replanning.displaced:
        displaced.setdefault(_DISPLACED[own.cause].format(own.line), []).append(own.name)
    for lead, names in displaced.items():
        yield f"  {lead}: {_named(names)}"
    for line, held in replanning.held.items():
        yield f"  Kept in place on {line}: {_named(held)}"


def _under_way(order: OrderUnderWay, unit: str | None) -> str:
    setup = f"{_time(order.setup_left, unit)} of setup and " if order.setup_left else ""
    return f"{order.name}, with {setup}{_time(order.work_left, unit)} of work left{_WORK_LEFT[order.known_by]}"


def _doubts(replanning: Replanning) -> Iterator[str]:
    plan, now = replanning.previous, replanning.instance.plan_start
    if plan.plan_start and now and now < plan.plan_start:
        yield f"Warning: the new plan starts before {plan.source} does. Check --plan-start and --previous."
    if replanning.retimed:
        yield f"The times of {_named(replanning.retimed)} in {plan.source} do not fit their order, and were recomputed."
    if overdue := replanning.overdue:
        yield (
            f"Warning: planned whole, though {plan.source} had finished by now: {_named(overdue)}. "
            f"Take what is done out of the input, or {_STATE_WHAT_IS_LEFT}."
        )
    if begun := [order.name for order in replanning.displaced if order.had_begun]:
        yield f"Warning: planned whole on another line, though begun: {_named(begun)}. Else {_STATE_WHAT_IS_LEFT}."
    for order in replanning.under_way:
        if order.stopped_until is not None:
            held = replanning.held.get(order.line)
            behind = f" A shorter --freeze would free the orders behind it: {_named(held)}." if held else ""
            yield (
                f"{order.name} waits on {order.line}, which stands still until {_date(order.stopped_until)}. "
                f"To move it, name another line for it in a column 'Frozen on'.{behind}"
            )
    if differing := [state for state in replanning.states if state.stated and not state.is_preferred]:
        yield (
            f"Warning: the plan is followed, not the input's current product: {'; '.join(map(_dispute, differing))}. "
            "To follow the input, add --prefer-current. If that column is not kept up, leave it out with "
            "--column current="
        )
    for state in replanning.states:
        if not state.is_known:
            yield (
                f"Warning: the input has no changeovers from {state.family}, which {state.line} ran last. "
                "Its next order keeps the one that the plan gave it, and any other pays its longest."
            )


def _dispute(state: LineState) -> str:
    return f"{state.line} last ran {state.family}, not {state.stated}"


def idling_notes(instance: Instance, replanning: Replanning | None = None) -> list[str]:
    """On each frozen order that keeps its line waiting. It is no Warning for one that is only under way."""
    under_way = set() if replanning is None else {order.name for order in replanning.under_way}
    held = set() if replanning is None else {name for names in replanning.held.values() for name in names}
    notes = []
    for wait in frozen_waits(instance):
        until = _date(instance.to_datetime(wait.start)) if instance.plan_start else _time(wait.start, instance.unit)
        idles = f"idles for {_time(wait.idle, instance.unit)} of working time, until {until}"
        if wait.order in under_way:
            notes.append(f"{wait.line} is set up for {wait.order}, which is not released: it {idles}.")
        else:
            advice = "Shorten --freeze" if wait.order in held else "Unfreeze it, and allow it only that line"
            notes.append(
                f"Warning: {wait.order} is frozen, so it runs before all free orders, and {wait.line} {idles}, waiting "
                f"for its release. {advice}."
            )
    return notes


def comparison_lines(comparison: Comparison) -> list[str]:
    """The measures side by side, and every order that differs."""
    old, new = comparison.old_plan, comparison.new_plan
    rows = [("", old.source, new.source, "")]
    if old.plan_start and new.plan_start:
        ends = [_date(plan.date(plan.measures()["makespan"]), is_end=True) for plan in (old, new)]
        rows += [("Start", _date(old.plan_start), _date(new.plan_start), ""), ("End", ends[0], ends[1], "")]
    rows.append(("Orders", *_counts(len(old.orders), len(new.orders), None)))
    for name, values in comparison.measures.items():
        rows.append((_MEASURES[name], *_counts(*values, None if name == "late-jobs" else new.unit)))
    widths = [max(len(row[at]) for row in rows) for at in range(4)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows]
    if any(comparison.measures["late-jobs"]):
        if not comparison.weighted:
            lines.append("Every late order counts once, since one of the plans does not state its weights.")
        elif any(order.weight != 1 for plan in (old, new) for order in plan.orders.values()):
            lines.append("Tardiness and late jobs are weighted.")
    lines.append("")
    if comparison.new:
        lines.append(f"New: {len(comparison.new):,}")
        lines += [f"  {name}: on {new.orders[name].line}, {_ending(new, name)}" for name in comparison.new]
    if comparison.gone:
        lines += [f"Gone: {len(comparison.gone):,}", f"  {', '.join(comparison.gone)}"]
    return lines + change_lines(comparison, most=None)


def change_lines(comparison: Comparison, most: int | None = _MOST_NAMED) -> list[str]:
    """The orders that have moved, are newly late or are no longer late: of each kind, so many at `most`."""
    old, new, old_names = comparison.old_plan, comparison.new_plan, comparison.old_names

    def lateness(name: str) -> str:
        was = f"; it was to end {_end(old, old_names[name])}" if name in old_names else "; it is new"
        return f"{name}: {_ending(new, name)}{was}"

    kinds = {
        "Moved": [f"{name}: {_place(move.new)}; it was {_place(move.old)}" for name, move in comparison.moved.items()],
        "Newly late": list(map(lateness, comparison.newly_late)),
        "No longer late": list(map(lateness, comparison.no_longer_late)),
    }
    lines = [] if comparison.moved else ["No order has moved."]
    for lead, entries in kinds.items():
        if entries:
            shown = entries[:most]
            lines += [f"{lead}: {len(entries):,}", *(f"  {entry}" for entry in shown)]
            lines += [f"  and {len(entries) - len(shown):,} more"] * (len(entries) > len(shown))
    return lines


def _counts(old: float, new: float, unit: str | None) -> tuple[str, str, str]:
    before, after = _time(old, unit), _time(new, unit)
    return before, after, "" if before == after else f"{'+' if new > old else '-'}{_time(abs(new - old), unit)}"


def _place(place: LinePlace) -> str:
    return f"first on {place.line}" if place.after is None else f"on {place.line} after {place.after}"


def _end(plan: PlanRecord, name: str) -> str:
    if (end := plan.orders[name].end) is None:
        return "at no stated time"
    return _date(plan.date(end), is_end=True) if plan.plan_start else f"at {_time(end, plan.unit)}"


def _ending(plan: PlanRecord, name: str) -> str:
    lateness = plan.orders[name].lateness
    return f"ends {_end(plan, name)}" + (f", late by {_time(lateness, plan.unit)}" if lateness else "")


def promise_lines(promises: Mapping[str, Promise]) -> list[str]:
    """For each new order, what can be promised, and whether that is proved or only the best found."""
    if not promises:
        return ["The input has no new order: the previous plan has them all."]
    lines = []
    for name, answer in promises.items():
        due = "no due date" if answer.due is None else f"due {_date(answer.due, is_end=True)}"
        lines += [f"{name} ({due})", *(f"  {line}" for line in (*_earliest(answer), *_on_time(answer)))]
    if len(promises) > 1:
        lines.append("Each answer is for that order alone. To plan them together, run 'pmsched solve'.")
    return lines


def _earliest(answer: Promise) -> Iterator[str]:
    if answer.earliest is None:
        found = "It is proved that there is no plan" if answer.earliest_is_proved else "No plan was found"
        yield f"{found} in which it harms no other order."
    else:
        yield f"Harming no other order, it can be done by {_offer(answer.earliest)}."
        yield (
            "It is proved that no earlier end is harmless."
            if answer.earliest_is_proved
            else ("That is the earliest found; an earlier one may exist.")
        )
        if answer.slotted_in and len(answer.slotted_in.moves) < len(answer.earliest.moves):
            yield f"Only slotted into the plan, and harming none, it is done by {_offer(answer.slotted_in)}."


def _on_time(answer: Promise) -> Iterator[str]:
    if answer.due is None:
        return
    if answer.on_time is None:
        proved = "It is proved that its due date cannot be met, whoever slips (frozen orders stay first)."
        yield (
            proved
            if answer.on_time_is_proved
            else "No plan was found that meets its due date, whoever slips (frozen orders stay first)."
        )
    elif not answer.slips:
        yield "Its due date can be met, and nobody slips."
    else:
        least = "proved the least harm" if answer.on_time_is_proved else "the least harm found"
        yield f"To meet its due date, it is done by {_offer(answer.on_time)}."
        yield f"Then {counted(len(answer.slips), 'order')} would slip, which is {least}:"
        for name, slip in answer.slips.items():
            end, had, due = (_date(moment, is_end=True) for moment in (slip.end, slip.had, slip.due))
            yield f"  {name} ends {end}, not {had}; it is due {due}"


def _offer(offer: Offer) -> str:
    moves = f"moving {counted(len(offer.moves), 'order')}" if offer.moves else "moving none"
    return f"{_date(offer.end, is_end=True)} on {offer.line}, {moves}"


def _named(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(list(names)[:_MOST_NAMED]) + more


def _time(time: float, unit: str | None) -> str:
    return with_unit(rounded(time, 4), unit)


def _date(moment: datetime | None, is_end: bool = False) -> str:
    return "" if moment is None else wall_clock(moment, is_end=is_end)
