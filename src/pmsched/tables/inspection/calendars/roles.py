"""Giving the columns of a calendar their roles, which also decides its layout."""

from dataclasses import dataclass, field

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection.calendars import looks, words
from pmsched.tables.inspection.calendars.headers import MACHINE, IsMachine, edge_of, subject_of, weekday_in
from pmsched.tables.inspection.headers import heads
from pmsched.tables.issues import Ask, Findings, Fix, TableError, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import has_only_hours, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_named
from pmsched.tables.values.numbers import is_ticks
from pmsched.tables.values.text import has_word, is_word

_OWN_SUBJECT = {"shifts": "shift", "overtime": "overtime", "downtime": "stop"}
# Whose beginning and end are the table's own. In a table of downtime, a shift's are the last resort.
_SUBJECTS = {
    "shifts": ("", "other"),
    "overtime": ("overtime", "", "other", "shift"),
    "downtime": ("stop", "", "other", "shift"),
}
_NEEDS = {
    "shifts": "needs the headers Machine, Days (or Date), From and To, of which the first two may lack; or a column "
    "for each day, or for each machine under its name in the list of machines, with hours such as 06:00-14:00.",
    "overtime": "needs the headers Machine, From and To, with dates and times as in 2027-03-06 08:00.",
    "downtime": "has no column From or Date with the day of each stop. It needs the headers Machine, From and To; for "
    "whole days, Date is enough.",
}

Sides = dict[str, list[Column]]  # the columns of "from" and of "to"


def lacking_headers(grid: Grid, kind: str) -> TableError:
    fix = Fix("name its columns", columns={"from": Ask("HEADER"), "to": Ask("HEADER")})
    return refuse("calendar-headers", grid, f"{grid.name} {_NEEDS[kind]}", fix)


@dataclass
class CalendarRoles:
    """`given` gathers the roles. In a grid, `columns` are those that are headed by no day and no machine."""

    grid: Grid
    kind: str
    columns: list[Column]
    is_machine: IsMachine
    options: TableOptions
    findings: Findings
    given: dict[Column, str] = field(default_factory=dict)

    def give_out(self, across: str | None) -> str:
        """Return the layout. `across` says whether days or machines head the other columns, in a grid."""
        self._give("machine", self._headed_machine())
        self._give("week", [c for c in self._free() if looks.begins_week(c, across == "days")][:1])
        layout = self._times(is_grid=across is not None)
        if not self._has("machine"):
            self._give("machine", [c for c in self._free() if looks.has_machines(c, self.is_machine)][:1])
        is_dated = any(map(looks.has_dates, self.given))
        for column in self._free():
            repeats_day = is_dated and (looks.has_single_weekdays(column) or heads(column.label, words.DATE))
            repeats_day |= has_word(column.label, words.WEEK, "month") and (is_dated or len(column.values) == 1)
            if looks.is_name(column):
                self.given[column] = "name"
            elif repeats_day or has_word(column.label, words.REMARKS) or looks.has_particulars(column):
                self.given[column] = "remark"
        return layout

    def _times(self, is_grid: bool) -> str:
        edges = self._edges()
        subject = next((own for own in _SUBJECTS[self.kind] if _is_usable(edges.get(own), own)), None)
        sides = {side: list(own) for side, own in edges.get(subject or "", {"from": [], "to": []}).items()}
        has_own_ranges = any(
            looks.has_ranges(c) and subject_of(c.label) == _OWN_SUBJECT[self.kind] for c in self._free()
        )
        if has_own_ranges and not is_grid and not any(map(looks.has_dates, sides["from"])):
            self._by_day(sides, edges, is_grid)
            return "by day"
        if named := {side: own for side in sides if (own := self._named(side))}:
            sides |= named
        elif subject == "shift" and self.kind == "downtime":
            message = (
                f"{self.grid.name}: {listed(c.label for own in sides.values() for c in own)} are taken as the times of "
                "the stops. If they are working hours, give this table as the shifts."
            )
            self.findings.warn("shift-as-stop", sides["from"][0], message)
        if subject and self.kind != "shifts" and not is_grid:
            shift = edges.get("shift") if subject != "shift" else None
            if layout := self._optional_periods(sides, shift or edges.get("")):
                return layout
        if subject and "" in edges and not any(map(looks.has_dates, sides["from"])):
            for side, columns in sides.items():  # "From date" beside "Stop start"
                columns += [c for c in edges[""][side] if looks.has_dates(c) and c not in columns]
        if not is_grid and self._are_periods(sides):
            self._periods(sides)
            return "periods"
        self._by_day(sides, edges, is_grid)
        return "grid" if is_grid else "by day"

    def _edges(self) -> dict[str, Sides]:
        """The columns that begin or end something, by their subject. An empty one counts if it has no rival."""
        edges: dict[str, Sides] = {}
        for column in self._free():
            if edge := edge_of(column.label):
                subject = "" if edge.subject == "shift" and self.kind == "shifts" else edge.subject
                edges.setdefault(subject, {"from": [], "to": []})[edge.side].append(column)
        return {
            subject: {side: [c for c in own if any(c.values)] or own[:1] for side, own in sides.items()}
            if subject in ("", "other") and not any(weekday_in(c.label) for c in sides["from"])
            else sides
            for subject, sides in edges.items()
        }

    def _optional_periods(self, own: Sides, shift: Sides | None) -> str | None:
        """A row for each day, with its shift and with a stop or overtime that may be empty."""
        if shift is None or own == shift or any(len(columns) != 1 for columns in own.values()):
            return None
        is_by_day = not looks.has_dates(own["from"][0])
        if is_by_day and not self._days():
            return None
        for side, columns in own.items():
            self._give(f"{_OWN_SUBJECT[self.kind]}_{side}", columns)
        if is_by_day and all(len(columns) == 1 and not looks.has_dates(columns[0]) for columns in shift.values()):
            for side, columns in shift.items():
                self._give(side, [column for column in columns if column not in self.given])
        return "by day" if is_by_day else "periods"

    def _are_periods(self, sides: Sides) -> bool:
        begins, others = sides["from"], [c for c in self._free() if c not in (*sides["from"], *sides["to"])]
        if self.kind == "downtime":
            return bool(begins) or not any(map(looks.has_ranges, others))
        if not any(map(looks.has_dates, begins)):  # then only overtime can be periods, as numbers or as yet none
            has_day = any(looks.has_dates(c) or looks.has_weekdays(c) or heads(c.label, words.DATE) for c in others)
            return self.kind == "overtime" and bool(begins) and not has_day
        # Beside a first and a last day, times or weekdays are those of each day between them.
        return len(begins) == 1 and not any(
            looks.has_ranges(c) or (looks.has_weekdays(c) and not looks.has_times(begins[0])) for c in others
        )

    def _periods(self, sides: Sides) -> None:
        for side, columns in sides.items():
            is_alone = len(columns) == 1 and not any(columns[0].values) and not self._headed_dates()
            hours = [] if is_alone else list(filter(has_only_hours, columns))
            self._give(f"{side}_time", self._only(side, hours))
            self._give(side, self._only(side, [column for column in columns if column not in hours]))
        begin = next((column for column, role in self.given.items() if role == "from"), None)
        if begin is None:
            if not (headed := self._headed_dates()):
                raise lacking_headers(self.grid, self.kind)
            self._give("from", self._only("from", headed))
        elif not looks.has_dates(begin) and (dated := next(filter(looks.has_dates, self._free()), None)):
            raise refusal(begin, 0, f"stands beside the dates in {quote(dated.label)}. Write times as in 08:00.")
        if not any(any(c.values) for c, role in self.given.items() if role in ("to", "to_time")):
            self._give("duration", list(filter(looks.is_length, self._free()))[:1])

    def _by_day(self, sides: Sides, edges: dict[str, Sides], is_grid: bool) -> None:
        for (side, columns), role in zip(sides.items(), ("first_day", "last_day"), strict=True):
            self._give(role, self._only(side, list(filter(looks.has_dates, columns))))
            times = [column for column in columns if column not in self.given]
            are_several_shifts = all(edge_of(c.label) == (side, "shift") or weekday_in(c.label) for c in times)
            self._give(side, times if are_several_shifts else self._only(side, times))
        for subject in words.SUBJECTS:
            pair = {side: [c for c in own if c not in self.given] for side, own in edges.get(subject, {}).items()}
            if len(set(map(len, pair.values()))) == 1 and not any(map(looks.has_dates, pair["from"])):
                for side, columns in pair.items():
                    self._give(f"{subject}_{side}", columns)
        self._days()
        roles = list(self.given.values())
        if "to" in roles and roles.count("from") != roles.count("to"):
            raise lacking_headers(self.grid, self.kind)
        for column in filter(looks.has_ranges, self._free()):
            if (own := subject_of(column.label)) is not None:
                self.given[column] = own
            elif "to" not in roles and not is_grid and not has_word(column.label, words.REMARKS):
                self.given[column] = "hours"
        if not is_grid:
            self._hours_in_words()

    def _hours_in_words(self) -> None:
        """Yes or no, a number of hours, or the names of shifts."""
        flags = [c for c in self._free() if heads(c.label, words.WORKS) and any(c.values) and is_ticks(c.texts)]
        self._give("works", flags[:1])
        if not self._has("to", "hours"):
            counts = self._named("duration") or list(filter(looks.is_length, self._free()))
            names = [column for column in self._free() if is_word(column.label, words.SHEETS["shifts"], words.HOURS)]
            self._give("hours", self._only("duration", counts) or names[:1])
        has_day = self.kind == "shifts" or self._has("days", "week", "first_day")
        if not (has_day and self._has("to", "hours", "works", _OWN_SUBJECT[self.kind])):
            raise lacking_headers(self.grid, self.kind)

    def _days(self) -> bool:
        """Dates go before weekdays, which may stand beside them."""
        dated = [column for column in self._free() if looks.has_dates(column) and not edge_of(column.label)]
        headed = [c for c in self._free() if heads(c.label, words.DAYS) and (any(c.values) or not c.rows)]
        weekdays = list(filter(looks.has_weekdays, self._free()))[:1]
        unreadable = [c for c in self._free() if heads(c.label, words.DATE) and c.has_numbers]  # to be refused
        found = self._named("days") or self._headed_dates() or headed or dated or weekdays or unreadable[:1]
        self._give("days", [] if self.options.columns.get("days") == "" else self._only("days", found))
        return self._has("days")

    def _headed_dates(self) -> list[Column]:
        headed = [column for column in self._free() if heads(column.label, words.DATE, words.DAYS)]
        return list(filter(looks.has_dates, headed)) or [c for c in headed if not c.rows][:1]

    def _headed_machine(self) -> list[Column]:
        if (named := self._named("machine")) or self.options.columns.get("machine") == "":
            return named
        tiers = ([c for c in self.columns if c.header.tier([tier]) is not None] for tier in MACHINE)
        found = next((own for own in tiers if own), [])
        return self._only("machine", [column for column in found if any(column.values)] or found[:1])

    def _free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.given]

    def _has(self, *roles: str) -> bool:
        return any(role in roles for role in self.given.values())

    def _give(self, role: str, columns: list[Column]) -> None:
        self.given.update(dict.fromkeys(columns, role))

    def _named(self, role: str) -> list[Column]:
        return [column for column in self._free() if is_named(column.label, self.options.columns.get(role, ""))]

    def _only(self, role: str, columns: list[Column]) -> list[Column]:
        if len(columns) > 1:
            fixes = (Fix(f"take {quote(column.label)}", columns={role: column.label}) for column in columns[:4])
            message = f"{self.grid.name}: the columns {listed(c.label for c in columns)} could each be the {role}."
            raise refuse("several-columns", columns[0], message, *fixes)
        return columns


def _is_usable(sides: Sides | None, subject: str) -> bool:
    """A header with an unknown subject, such as "PM start", counts only beside one that ends."""
    return sides is not None and bool(sides["from"]) and (subject != "other" or bool(sides["to"]))
