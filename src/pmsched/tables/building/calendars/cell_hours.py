"""The hours that a single cell gives: ranges of times, names of shifts, a number of hours, or a tick."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from pmsched.tables.building.calendars.row_hours import doubt_next_morning, time_in
from pmsched.tables.building.table import MappedTable
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.clock import PlanClock, is_blank, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.numbers import is_ticked, is_ticks
from pmsched.tables.values.spelling import DAY
from pmsched.tables.values.working_hours import WHOLE_DAY, Hours, clock_time, hour_count, is_closed, read_ranges

_MOST_SHIFTS = 3  # in a day


class ShiftLegend:
    """The hours of each shift by its loose name, and the names that some cell has `used`."""

    def __init__(self, hours: Mapping[str, Sequence[Hours]]) -> None:
        self.hours, self.used = hours, set[str]()

    def look_up(self, text: str) -> list[Hours] | None:
        """As in "Early" or "E+L". A code is not taken letter by letter: "AL" may as well be annual leave."""
        for names in ([text], re.split(r"\s*[,;/+&\n]\s*", text), text.split()):
            if names and all(loose(name) in self.hours for name in names):
                self.used.update(map(loose, names))
                return [hours for name in names for hours in self.hours[loose(name)]]
        return None


class CellHours:
    """Reads the cells of one table, which give None where they are empty. `across` are the columns of its grid."""

    def __init__(self, table: MappedTable, across: Sequence[Column], clock: PlanClock, legend: ShiftLegend) -> None:
        self.table, self.across, self.clock, self.legend = table, across, clock, legend

    def in_grid(self, column: Column, at: int, of_row: list[Hours]) -> list[Hours] | None:
        """A tick stands for the hours `of_row`, or else for the whole day."""
        text, is_downtime = column.texts[at], self.table.mapping.holds == "downtime"
        if is_blank(text):
            return None
        if is_downtime and is_closed(text):
            return of_row or [WHOLE_DAY]
        if self.table.having("to"):
            if not (is_ticks([text]) or is_closed(text)):
                raise refusal(column, at, "must be a tick, such as x, or empty, since the row has its own hours.")
            return of_row if is_ticked(text) else None
        if not (self._has_only_ticks and is_ticked(text)):
            return self.in_cell(column, at)
        if not is_downtime:
            message = (
                f"{self.table.grid.name}: {quote(text)} is taken as a whole day of work, of 24 hours. If it means "
                "something else, write the hours, as in 06:00-14:00."
            )
            self.clock.findings.warn("whole-day", self.table.grid, message)
        return [WHOLE_DAY]

    def in_cell(self, column: Column, at: int) -> list[Hours] | None:
        if is_blank(text := column.texts[at]):
            return None
        if self.legend.hours and (named := self.legend.look_up(text)) is not None:
            return named
        if is_closed(text) or (is_ticks([text]) and not is_ticked(text)):
            return []
        if (ranges := read_ranges(text)) is not None:
            doubt_next_morning(column, at, ranges, self.clock.findings)
            return ranges
        if (length := self._length(column, at)) is None:
            known = f" The shifts that have hours are {listed(self.legend.hours)}." if self.legend.hours else ""
            cause = "is neither hours, such as 06:00-14:00, nor 'off', nor a shift whose hours another table gives."
            raise refusal(column, at, cause + known)
        return [(begin := self._beginning(column, at, length), begin + length)] if length else []

    @cached_property
    def _has_only_ticks(self) -> bool:
        texts = [text for column in self.across for text in column.values if not is_closed(text)]
        are_hours = self.table.mapping.unit is not None and "1" in texts
        return is_ticks(texts) and not are_hours and not any(loose(text) in self.legend.hours for text in texts)

    @cached_property
    def _may_count_shifts(self) -> bool:
        counts = (hour_count(text) for column in self.across for text in column.values)
        return all(count <= _MOST_SHIFTS for count in counts if count is not None)

    def _length(self, column: Column, at: int) -> dt.timedelta | None:
        cell, unit = column.cells[at], column.unit or self.table.mapping.unit
        is_stated = bool(column.mapped.role or unit)  # that the column holds lengths
        if (count := hour_count(cell)) is None:
            length = clock_time(cell) if ":" in column.texts[at] else None
            return length if is_stated or length in WHOLE_DAY else None  # or it may be a beginning
        if not 0 <= count <= (1440 if unit == "min" else 24):
            raise refusal(column, at, "is no number of hours in a day.")
        if count and not is_stated and self._may_count_shifts:
            raise refusal(column, at, "can be a number of hours or of shifts. Write the hours, as in 06:00-14:00.")
        return dt.timedelta(seconds=round(count * (60 if unit == "min" else 3600)))

    def _beginning(self, column: Column, at: int, length: dt.timedelta) -> dt.timedelta:
        """Of hours that are given by their number."""
        if (begins := self.table.column("from")) and not is_blank(begins.cells[at]):
            return time_in(begins, at)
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
