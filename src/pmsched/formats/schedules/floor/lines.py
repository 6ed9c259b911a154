"""A line's own sheet: its orders, changeovers and stops, shift by shift."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pmsched.formats.cells import shortened
from pmsched.formats.display import counted
from pmsched.formats.schedules.columns import family_names
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.explanation import explain
from pmsched.formats.schedules.floor.activities import Activity, Doing, LineTimeline, ShiftPlan
from pmsched.formats.schedules.floor.page import Page, PageColumn, PageRow, RowGroup, RowStyle, column_width
from pmsched.formats.schedules.floor.values import Formatted, Shown, TimeValues, own_value
from pmsched.formats.schedules.handover import handover_of
from pmsched.problem import InputError, Schedule
from pmsched.tables.details import OrderDetails

_WIDEST_OWN, _ROOM_FOR_OWN = 175, 600  # pixels: with more, a page's print would be too small
_SHOWN_ANYWAY = ("job", "due", "due_time")  # roles whose cells have a column of ours
# The roles of the columns that say what to make, and how much. Any other role is only the planner's business.
_WHAT_TO_MAKE = ("family", "key", "quantity", "unit", "done", "open", "batches", "batch_size")


class _OrderColumn(NamedTuple):
    column: PageColumn
    by_job: list[Shown]


class LinePages:
    def __init__(
        self, schedule: Schedule, times: TimeValues, details: OrderDetails, comparison: Comparison | None
    ) -> None:
        self.schedule, self.instance, self.times, self.comparison = schedule, schedule.instance, times, comparison
        instance, handover = schedule.instance, handover_of(schedule.instance)
        self.orders = list(explain(schedule).values())
        self.families = family_names(instance) or handover.families
        if self.families is not None and tuple(self.families) == instance.job_names:
            self.families = None
        self.under_way, self.frozen = handover.under_way, set().union(*instance.frozen)
        self.new = set(comparison.new if comparison else ())
        self.before = {job: other for own in schedule.sequences for other, job in pairwise(own)}
        self.own, self.unprinted = self._own_columns(details)
        self.due = []
        if instance.has_due_dates:
            dates = zip(instance.job_names, instance.due.tolist(), strict=True)
            due = [times.due(time, name in details.due_by_day) for name, time in dates]
            self.due = [_OrderColumn(PageColumn(times.header("Due")), due)]

    def page(self, machine: int, timeline: LineTimeline) -> Page:
        times, done = self.times, self.schedule.loads[machine]
        columns = [
            PageColumn(times.header("From")),
            PageColumn(times.header("To")),
            PageColumn("Order", least=60, most=200, is_bold=True),
            *(own.column for own in self.own),
            PageColumn(times.header("Time", is_length=True), align="center"),
            *(due.column for due in self.due),
            PageColumn("Note", least=130, most=230),
            PageColumn("Sign-off"),
            *(own.column for own in self.unprinted),
        ]
        groups = []
        for shift in timeline.shifts:
            activities = [own for own in shift.activities if own.doing is not Doing.STOP or own.begin < done]
            if rows := [self._row(activity, timeline.is_by_shift) for activity in activities]:
                groups.append(RowGroup(self._heading(shift) if timeline.is_by_shift else None, rows))
        title = self.instance.machine_names[machine]
        return Page(title, [self._summary(machine, timeline)], columns, groups, len(self.unprinted))

    def _own_columns(self, details: OrderDetails) -> tuple[list[_OrderColumn], list[_OrderColumn]]:
        """The input's columns: those that are printed, and the rest.

        What to make has first claim to the room, and a column that is the same for all orders has the last.
        """
        found: list[tuple[str, _OrderColumn]] = []
        for header, cells in details.cells.items():
            if len(cells) != (count := self.instance.num_jobs):
                raise InputError(f"The details are of {len(cells):,} orders, and the plan has {count:,}.")
            role = details.roles.get(header, "")
            if role not in _SHOWN_ANYWAY and any(values := list(map(own_value, cells))):
                align = "left" if any(isinstance(value, str) for value in values) else "right"
                found.append((role, _OrderColumn(PageColumn(header, most=_WIDEST_OWN, align=align), values)))
        shown = [tuple(map(_text, own.by_job)) for role, own in found if role in _WHAT_TO_MAKE]
        if self.families and tuple(self.families) not in shown and "family" not in dict(found):
            found.insert(0, ("family", _OrderColumn(PageColumn("Family", most=_WIDEST_OWN), list(self.families))))
        claims = [
            (not role, len(set(own.by_job)) == 1, at)
            for at, (role, own) in enumerate(found)
            if role in ("", *_WHAT_TO_MAKE)
        ]
        room, printed = _ROOM_FOR_OWN, set()
        for *_, at in sorted(claims):
            if (width := column_width(*found[at][1])) <= room:
                room -= width
                printed.add(at)
        columns = [own for _, own in found]
        return [columns[at] for at in sorted(printed)], [own for at, own in enumerate(columns) if at not in printed]

    def _summary(self, machine: int, timeline: LineTimeline) -> str:
        jobs, times = self.schedule.sequences[machine], self.times
        if not jobs:
            return f"{times.plan_label}: no orders."
        late = sum(self.schedule.lateness[job] > 0 for job in jobs)
        work, setup = timeline.total(Doing.WORK), timeline.total(Doing.SETUP, Doing.FINAL_SETUP)
        return (
            f"{times.plan_label}: {counted(len(jobs), 'order')}{f', {late:,} late' * bool(late)}. "
            f"Work {times.length_text(work)}, changeovers {times.length_text(setup)}. "
            f"Done at {times.moment_text(self.schedule.loads[machine], is_end=True)}."
        )

    def _heading(self, shift: ShiftPlan) -> str:
        begin, end = map(self.instance.to_datetime, (shift.begin, shift.end))
        hours = f"{begin:%H:%M} to {f'{end:%H:%M}'.replace('00:00', '24:00')}"
        return f"{begin:%A} {begin.day} {begin:%B}" + f", {hours}" * (hours != "00:00 to 24:00")

    def _row(self, activity: Activity, is_by_shift: bool) -> PageRow:
        times, job = self.times, activity.job
        days = ("", "") if is_by_shift else ("ddd d mmm yyyy ",) * 2
        span = [times.moment(activity.begin, days[0]), times.moment(activity.end, days[1])]
        if activity.doing is Doing.WORK:
            order = self.orders[job]
            own, due, unprinted = ([own.by_job[job] for own in some] for some in (self.own, self.due, self.unprinted))
            note = " ".join(self._notes(activity)) or None
            look = RowStyle.LATE if order.lateness else RowStyle.TIGHT if order.tight else RowStyle.PLAIN
            return PageRow(
                [*span, order.order, *own, times.length(activity.length), *due, note, None, *unprinted], look
            )
        cells = [*span, self._aside(activity), *[None] * len(self.own), times.length(activity.length)]
        cells += [None] * (len(self.due) + 2 + len(self.unprinted))
        return PageRow(cells, RowStyle.STOP if activity.doing is Doing.STOP else RowStyle.ASIDE)

    def _aside(self, activity: Activity) -> str:
        job, names = activity.job, self.families
        if activity.doing is Doing.STOP:
            text = "Stop"
        elif activity.doing is Doing.WAITING:
            text = f"Wait for the release of {_brief(self.instance.job_names[job])}"
        elif activity.doing is Doing.FINAL_SETUP:
            text = "Final changeover"
        elif names is None:
            text = "Changeover"
        elif job in self.before and names[self.before[job]] != names[job]:
            text = f"Changeover from {_brief(names[self.before[job]])} to {_brief(names[job])}"
        else:
            text = f"Changeover for {_brief(names[job])}"
        return text + ", continued" * activity.is_continued

    def _notes(self, activity: Activity) -> Iterator[str]:
        job, order, times = activity.job, self.orders[activity.job], self.times
        if order.lateness:
            yield f"LATE by {times.length_text(order.lateness)}."
        elif order.tight:
            yield f"TIGHT: {times.length_text(order.slack or 0.0)} to spare."
        if activity.is_continued:
            yield "Continued."
        else:
            yield from filter(None, [order.reason, self._news(job)])
        if activity.goes_on_at == activity.end:
            yield "Runs into the next shift."
        elif activity.goes_on_at is not None:
            yield f"Goes on {times.moment_text(activity.goes_on_at)}."

    def _news(self, job: int) -> str | None:
        name = self.instance.job_names[job]
        if job in self.under_way:
            return "Under way."
        if name in self.new:
            return "NEW."
        if self.comparison and (move := self.comparison.moved.get(name)):
            return "MOVED." if move.old.line == move.new.line else f"MOVED from {move.old.line}."
        return "Frozen." if job in self.frozen else None


def _brief(name: str) -> str:
    return shortened(name, 32)


def _text(cell: Shown) -> str | None:
    return cell.sample if isinstance(cell, Formatted) else cell
