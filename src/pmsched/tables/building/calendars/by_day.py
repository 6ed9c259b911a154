"""Tables that give the hours day by day: a row for each shift or date, or a grid of days and machines."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pmsched.tables.building.calendars.days import Days, days_by_row, days_of_headers
from pmsched.tables.building.calendars.entries import (
    DAY_SECONDS,
    CalendarEntry,
    Effect,
    MachineNames,
    effects_by_row,
    machines_by_row,
)
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.clock import PlanClock, is_blank, names_a_day, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.spelling import DAY
from pmsched.tables.values.working_hours import (
    WHOLE_DAY,
    Hours,
    between,
    clock_time,
    hour_count,
    is_closed,
    read_ranges,
)

HOUR = dt.timedelta(hours=1)
_PARTS: tuple[Effect, ...] = ("break", "stop", "overtime")
_MOST_SHIFTS = 3  # in a day

Legend = Mapping[str, Sequence[Hours]]  # the hours of each shift, by its loose name


def is_legend(table: MappedTable) -> bool:
    """Whether it gives only the hours of named shifts, for a roster to refer to."""
    is_list = table.mapping.holds == "shifts" and table.mapping.layout == "by day"
    return is_list and bool(table.having("name")) and not table.having("days", "first_day", "machine")


@dataclass
class DailyTable:
    """Reads one such table. `codes` gathers the names of the `legend` that its cells use."""

    table: MappedTable
    machines: MachineNames
    clock: PlanClock
    legend: Legend
    codes: set[str]

    def entries(self) -> Iterator[CalendarEntry]:
        table, kind = self.table, self.table.mapping.holds
        place = next(iter(table.having("from", "hours", "days")), table.columns[0])
        paired = [self._paired("from", "to", at) for at in range(len(table.rows))]
        by_row = days_by_row(table, self.clock, [any(end >= DAY for _, end in own) for own in paired])
        rows = zip(machines_by_row(table, self.machines), by_row, effects_by_row(table), paired, strict=True)
        for at, (owners, days, effect, own) in enumerate(rows):
            cells: list[tuple[Column, Sequence[int], Days | None, list[Hours] | None]] = [
                (
                    column,
                    owners if across is None else [machine for machine in across if machine in owners],
                    days if days_across is None else _common(days_across, days),
                    self._in_grid(column, at, own),
                )
                for column, across, days_across in self._across
            ] or [(place, owners, days, self._in_row(at, own, effect))]
            for column, machines, its_days, hours in cells:
                if its_days is None and kind == "shifts":
                    message = f"{table.grid.name} names no days, so its shifts run on all seven."
                    self.clock.findings.warn("no-days", table.grid, message)
                for day in range(7) if its_days is None else its_days:
                    if day < 7 and kind != "shifts":
                        raise refusal(
                            column,
                            at,
                            f"has no date, which {kind} needs. What comes every week belongs among the shifts.",
                        )
                    for its_effect, its_hours in self._with_parts(at, effect, hours, own):
                        spans = None if its_hours is None else [_span(day, one) for one in its_hours]
                        yield CalendarEntry(machines, its_effect, day, spans, (column, at))

    def named_hours(self) -> dict[str, list[Hours]]:
        """The table as a legend."""
        found: dict[str, list[Hours]] = {}
        for at, effect in enumerate(effects_by_row(self.table)):
            own = self._paired("from", "to", at)
            hours = self._less_breaks(at, self._in_row(at, own, effect) or [])
            for name in {loose(column.texts[at]) for column in self.table.having("name")} - {""}:
                found.setdefault(name, []).extend(hours if effect == "work" else [])
        return found

    @cached_property
    def _across(self) -> list[tuple[Column, list[int] | None, Days | None]]:
        """The columns of a grid, each with its machines or with its days."""
        table = self.table
        if table.mapping.layout != "grid":
            return []
        free = [column for column in table.columns if not column.mapped.role]
        found: list[tuple[Column, list[int] | None, Days | None]]
        if by_day := [column for column in free if names_a_day(column.header.text)]:
            found = [(c, None, days) for c, days in zip(by_day, days_of_headers(by_day, self.clock), strict=True)]
        else:
            found = [(c, own, None) for c in free if c.header.text and (own := self.machines.named(c.header.text))]
        if not found:
            message = f"{table.grid.name} has no column for a day, nor for any of {listed(self.machines.names)}."
            raise refuse("incomplete", table.grid, message)
        used = {column for column, *_ in found}
        if others := [column.label for column in free if column not in used and any(column.values)]:
            what = "day" if by_day else "machine"
            message = f"{table.grid.name}: {listed(others)} name no {what}, and are not used."
            self.clock.findings.warn("unused-column", table.grid, message)
        return found

    def _in_row(self, at: int, own: list[Hours], effect: Effect) -> list[Hours] | None:
        table = self.table
        if (works := table.column("works")) and not is_ticked(works.texts[at]):
            if not is_ticks([works.texts[at]]):
                raise refusal(works, at, "is neither yes nor no.")
            return []
        hours = own + [one for column in table.having("hours") for one in self._in_cell(column, at) or ()]
        if hours or self._gives_only_parts:
            return hours
        if effect == "stop" and table.mapping.holds == "shifts":  # such as "Holiday"
            return [WHOLE_DAY]
        if works and not table.having("to", "hours"):
            return [WHOLE_DAY]
        if works or (
            table.mapping.holds != "shifts" and all(is_blank(c.cells[at]) for c in table.having("hours", "to"))
        ):
            raise refusal(
                works or table.having("days", "first_day")[0], at, "has no hours. Give them, as in 08:00 to 12:00."
            )
        return []

    @cached_property
    def _gives_only_parts(self) -> bool:
        """A table of downtime or overtime may repeat each day's shift beside them."""
        subject = {"downtime": "stop", "overtime": "overtime"}.get(self.table.mapping.holds)
        return subject is not None and bool(self.table.having(subject, f"{subject}_from"))

    def _in_grid(self, column: Column, at: int, own: list[Hours]) -> list[Hours] | None:
        text, kind = column.texts[at], self.table.mapping.holds
        if kind == "downtime" and is_closed(text):
            return [WHOLE_DAY]
        if self.table.having("to"):
            if not (is_ticks([text]) or is_closed(text)):
                raise refusal(column, at, "must be a tick, such as x, or empty, since the row has its own hours.")
            return own if is_ticked(text) else None
        if self._has_only_ticks and not is_blank(text):
            if is_ticked(text) and kind != "downtime":
                message = (
                    f"{self.table.grid.name}: {quote(text)} is taken as a whole day of work, of 24 hours. If it means "
                    "something else, write the hours, as in 06:00-14:00."
                )
                self.clock.findings.warn("whole-day", self.table.grid, message)
            return [WHOLE_DAY] if is_ticked(text) else []
        return self._in_cell(column, at)

    @cached_property
    def _has_only_ticks(self) -> bool:
        texts = [text for column, *_ in self._across for text in column.values if not is_closed(text)]
        are_hours = self.table.mapping.unit is not None and "1" in texts
        return is_ticks(texts) and not are_hours and not any(loose(text) in self.legend for text in texts)

    def _in_cell(self, column: Column, at: int) -> list[Hours] | None:
        """Ranges of times, names of shifts, or a number of hours. None if it is empty."""
        cell, text = column.cells[at], column.texts[at]
        if is_blank(cell):
            return None
        if (named := self._named_shifts(text)) is not None:
            return named
        if is_closed(text) or (is_ticks([text]) and not is_ticked(text)):
            return []
        if (ranges := read_ranges(text)) is not None:
            self._doubt_the_morning(column, at, ranges)
            return ranges
        if (length := self._length(column, at)) is None:
            shifts = f" The shifts that have hours are {listed(self.legend)}." if self.legend else ""
            cause = "is neither hours, such as 06:00-14:00, nor 'off', nor a shift whose hours another table gives."
            raise refusal(column, at, cause + shifts)
        return [(begin := self._beginning(column, at, length), begin + length)] if length else []

    def _named_shifts(self, text: str) -> list[Hours] | None:
        """As in "Early", "E+L" or "EL"."""
        for names in ([text], re.split(r"\s*[,;/+&\n]\s*", text), text.split(), list(text) * text.isalpha()):
            if names and all(loose(name) in self.legend for name in names):
                self.codes.update(map(loose, names))
                return [hours for name in names for hours in self.legend[loose(name)]]
        return None

    def _length(self, column: Column, at: int) -> dt.timedelta | None:
        cell, unit = column.cells[at], column.unit or self.table.mapping.unit
        if (count := hour_count(cell)) is None:
            length = clock_time(cell) if ":" in column.texts[at] else None
            return length if column.mapped.role or unit or length in WHOLE_DAY else None  # or it may be a beginning
        if not 0 <= count <= (1440 if unit == "min" else 24):
            raise refusal(column, at, "is no number of hours in a day.")
        if count and not column.mapped.role and not unit and self._may_count_shifts:
            raise refusal(column, at, "can be a number of hours or of shifts. Write the hours, as in 06:00-14:00.")
        return dt.timedelta(seconds=round(count * (60 if unit == "min" else 3600)))

    @cached_property
    def _may_count_shifts(self) -> bool:
        counts = (hour_count(text) for column, *_ in self._across for text in column.values)
        return all(count <= _MOST_SHIFTS for count in counts if count is not None)

    def _beginning(self, column: Column, at: int, length: dt.timedelta) -> dt.timedelta:
        """Of hours that are given by their number."""
        if (begins := self.table.column("from")) and not is_blank(begins.cells[at]):
            return _time(begins, at)
        if length == DAY:
            return dt.timedelta()
        advice = "Write them as in 06:00-14:00, or add a column From."
        if self.table.mapping.holds != "shifts":
            raise refusal(column, at, f"does not say when the hours begin. {advice}")
        start = self.clock.require_start(self.table.grid, "shifts")
        message = (
            f"{self.table.grid.name} has numbers of hours, but not when they begin. They are taken to begin at "
            f"{start:%H:%M}, as the plan does, or as much earlier as the day needs. {advice}"
        )
        self.clock.findings.warn("no-beginning", self.table.grid, message)
        return min(dt.timedelta(hours=start.hour, minutes=start.minute), DAY - length)

    def _paired(self, first: str, last: str, at: int) -> list[Hours]:
        """The hours between each column of the role `first` and its column of the role `last`."""
        found = []
        for begin, end in zip(self.table.having(first), self.table.having(last), strict=False):
            if not all(is_blank(column.cells[at]) or is_closed(column.texts[at]) for column in (begin, end)):
                times = _time(begin, at), _time(end, at)
                if first == "from" or times[0] != times[1]:
                    found.append(between(*times))
                    self._doubt_the_morning(end, at, found[-1:])
        return found

    def _doubt_the_morning(self, column: Column, at: int, ranges: list[Hours]) -> None:
        """From 8:00 to 4:30 is hardly a shift of 20 hours, though one from 6:00 to 2:00 may be."""
        is_doubtful = any(begin < DAY / 2 and DAY + 3 * HOUR <= end < begin + DAY for begin, end in ranges)
        if is_doubtful and not re.search(r"a\.? ?m", column.texts[at].lower()):
            message = (
                f"{column.where(at)}: {quote(column.texts[at])} is taken to end the next morning. If it ends in the "
                "afternoon, add PM."
            )
            self.clock.findings.warn("long-shift", (column, at), message)

    def _part(self, part: Effect, at: int) -> list[Hours]:
        found = self._paired(f"{part}_from", f"{part}_to", at)
        for column in self.table.having(part):
            text = column.texts[at]
            if not is_blank(text) and text != "0":
                if (ranges := read_ranges(text)) is None:
                    raise refusal(column, at, "is not a range of times, such as 12:00-12:30.")
                found += ranges
        return found

    def _less_breaks(self, at: int, hours: list[Hours]) -> list[Hours]:
        shift = hours
        for begin, end in (_in_the_night_of(shift, own) for own in self._part("break", at) if shift):
            if not self._across and not any(first <= begin and end <= last for first, last in shift):
                column = self.table.having("break_from", "break")[0]
                raise refusal(column, at, "begins a break that does not lie within its shift.")
            pieces = (piece for first, last in hours for piece in ((first, min(last, begin)), (max(first, end), last)))
            hours = [(first, last) for first, last in pieces if first < last]
        return hours

    def _with_parts(
        self, at: int, effect: Effect, hours: list[Hours] | None, own: list[Hours]
    ) -> Iterator[tuple[Effect, list[Hours] | None]]:
        """The hours less their breaks, and the stops and the overtime that the row has beside them."""
        if not self._gives_only_parts:
            yield effect, hours and self._less_breaks(at, hours)
        elif own:
            message = (
                f"{self.table.grid.name}: {listed(c.label for c in self.table.having('from', 'to'))} are not used as "
                "working hours. If they should be, give this table as the shifts."
            )
            self.clock.findings.warn("unused-column", self.table.having("from")[0], message)
        for part in _PARTS[1:]:
            if (found := self._part(part, at)) and (hours is not None or not self._across):
                yield part, [_in_the_night_of(hours or [], one) for one in found]


def _time(column: Column, at: int) -> dt.timedelta:
    if (time := clock_time(column.cells[at])) is None:
        raise refusal(column, at, "is not a time of day, such as 06:00 or 2:30 PM.")
    return time


def _in_the_night_of(shift: list[Hours], hours: Hours) -> Hours:
    """Beside a shift from 22:00 to 06:00, 02:00 is on the next day."""
    is_next_day = any(first > hours[0] and hours[0] + DAY <= last for first, last in shift)
    return (hours[0] + DAY, hours[1] + DAY) if is_next_day else hours


def _common(days: Days, others: Days | None) -> Days:
    """The days of a grid's column that its row allows: the Mondays between a first and a last day."""
    if others is None:
        return days
    dates = [day for day in others if day >= 7 and day % 7 in days]
    return sorted({*dates, *(day for day in days if day in others or day % 7 in others)})


def _span(day: int, hours: Hours) -> tuple[float, float]:
    return day * DAY_SECONDS + hours[0].total_seconds(), day * DAY_SECONDS + hours[1].total_seconds()
