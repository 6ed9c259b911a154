"""Giving the columns of a calendar their roles, which also decides its layout.

- "by day": a row has weekdays or a date, and its hours as two columns of times or in one cell.
- "periods": a row is one stretch of time, from a date to a date.
- "grid": the days, or the machines, stand across the columns, and the cells hold the hours.
"""

from collections.abc import Iterable

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.calendars.headers import MACHINE, IsMachine, edge_of, subject_of, weekday_in
from pmsched.tables.inspection.headers import heads
from pmsched.tables.inspection.table import Table, date_unit, only
from pmsched.tables.issues import Ask, Findings, Fix, TableError, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.clock import has_only_hours, is_blank, is_padded, looks_like_date, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.date_words import BREAK, OVERTIME, STOP
from pmsched.tables.values.names import means_all, split_names
from pmsched.tables.values.numbers import is_ticks
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.weekdays import EVERY_DAY, days_in
from pmsched.tables.values.working_hours import is_called, read_ranges

_OWN_SUBJECT = {"shifts": "", "overtime": "overtime", "downtime": "stop"}
_NEEDS = {
    "shifts": "needs the headers Machine, Days (or Date), From and To, of which the first two may lack; or a column "
    "for each day, or for each machine under its name in the list of machines, with hours such as 06:00-14:00.",
    "overtime": "needs the headers Machine, From and To, with dates and times as in 2027-03-06 08:00.",
    "downtime": "has no column From or Date with the day of each stop. It needs the headers Machine, From and To; for "
    "whole days, Date is enough.",
}

_SAMPLE = 400  # different cells that show what a column holds
Sides = dict[str, list[Column]]  # the columns of "from" and of "to"


def lacking_headers(grid: Grid, kind: str) -> TableError:
    fix = Fix("name its columns", columns={"from": Ask("HEADER"), "to": Ask("HEADER")})
    return refuse("calendar-headers", grid, f"{grid.name} {_NEEDS[kind]}", fix)


def give_roles(table: Table, kind: str, across: str | None, is_machine: IsMachine, findings: Findings) -> str:
    """Return the layout. `across` says whether days or machines head the other columns, in a grid."""
    table.column("machine")
    table.use_if_empty("machine", (column for column in table.columns if column.header.tier(MACHINE) is not None))
    _give(table, "week", table.chosen("week", (c for c in table.unused() if _begins_week(c, across)))[:1])
    layout = _use_times(table, kind, across is not None, findings)
    if not table.having("machine"):
        _give(table, "machine", [column for column in table.unused() if has_machines(column, is_machine)][:1])
    _give(table, "name", table.chosen("name", filter(_is_name, table.unused())))
    is_dated = any(map(has_dates, table.used))
    _give(table, "remark", table.chosen("remark", (c for c in table.unused() if _is_remark(c, is_dated))))
    return layout


def _use_times(table: Table, kind: str, is_grid: bool, findings: Findings) -> str:
    edges, own = _edges(table, kind), _OWN_SUBJECT[kind]
    shift = edges.get("shift") or edges.get("")
    sides = edges.get(own) or edges.get("") or shift or {"from": [], "to": []}
    has_own_ranges = any(_has_ranges(column) and subject_of(column.label) == own for column in table.unused())
    is_by_day = is_grid or (has_own_ranges and not any(map(has_dates, sides["from"])))
    if named := {side: columns for side in sides if (columns := table.named(side))}:
        sides = sides | named
    elif own in edges and shift and shift is not sides and not is_grid:  # a row's stop or overtime beside its shift
        if any(map(has_dates, sides["from"])):
            for side, columns in sides.items():
                _give(table, f"{own}_{side}", [only(columns, side)])
            return "periods"
        is_by_day = not any(map(has_dates, shift["from"]))
        sides = shift if is_by_day else {side: sides[side] + shift[side] for side in sides}
    elif kind == "downtime" and sides is edges.get("shift") and not is_by_day:
        message = (
            f"{table.grid.name}: {listed(c.label for columns in sides.values() for c in columns)} are taken as the "
            "times of the stops. If they are working hours, give this table as the shifts."
        )
        findings.warn("shift-as-stop", sides["from"][0], message)
    if not is_by_day and _are_periods(table, kind, sides):
        _use_periods(table, kind, sides)
        return "periods"
    _use_days(table, kind, sides, edges, is_grid)
    return "grid" if is_grid else "by day"


def _edges(table: Table, kind: str) -> dict[str, Sides]:
    """The columns that begin or end something, by their subject. An empty one counts if it has no rival."""
    edges: dict[str, Sides] = {}
    for column in table.columns:
        if column not in table.used and (edge := edge_of(column.label)):
            subject = "" if edge.subject == "shift" and kind == "shifts" else edge.subject
            edges.setdefault(subject, {"from": [], "to": []})[edge.side].append(column)
    other = edges.pop("other", None)  # such as "PM start", which counts only beside its end
    if other and all(other.values()) and edges.keys().isdisjoint(("", _OWN_SUBJECT[kind])):
        edges[_OWN_SUBJECT[kind]] = other
    if "" in edges and not any(weekday_in(column.label) for column in edges[""]["from"]):
        edges[""] = {side: [c for c in own if any(c.values)] or own[:1] for side, own in edges[""].items()}
    return {subject: sides for subject, sides in edges.items() if sides["from"] or not subject}


def _are_periods(table: Table, kind: str, sides: Sides) -> bool:
    begins, others = sides["from"], [c for c in table.columns if c not in (*table.used, *sides["from"], *sides["to"])]
    if kind == "downtime":
        return bool(begins) or not any(map(_has_ranges, others))
    if not any(map(has_dates, begins)):  # then only overtime can be periods, as numbers or as yet none
        has_day = any(has_dates(c) or _weekdays(c) or heads(c.label, words.DATE) for c in others)
        return kind == "overtime" and bool(begins) and not has_day
    # Beside a first and a last day, times or weekdays are those of each day between them.
    has_times = any(":" in text for text in _texts(begins[0])) and not is_padded(begins[0])
    return len(begins) == 1 and not any(_has_ranges(c) or (_weekdays(c) and not has_times) for c in others)


def _use_periods(table: Table, kind: str, sides: Sides) -> None:
    """A day and its time may stand in two columns."""
    for side, columns in sides.items():
        is_alone = len(columns) == 1 and not any(columns[0].values) and not _headed_dates(table)
        hours = [] if is_alone else list(filter(has_only_hours, columns))
        _give(table, f"{side}_time", [only(hours, side)])
        days = [column for column in columns if column not in hours] or _headed_dates(table) * (side == "from")
        if column := only(days, side):  # its cells may be numbers, which count from the plan's start as releases do
            table.use(column, side, unit=table.options.unit("release") or date_unit(column))
    if not (begins := table.having("from")):
        raise lacking_headers(table.grid, kind)
    if not has_dates(begins[0]) and (dated := next(filter(has_dates, table.unused()), None)):
        raise refusal(begins[0], 0, f"stands beside the dates in {quote(dated.label)}. Write times as in 08:00.")
    if not any(any(column.values) for column in table.having("to", "to_time")):
        for column in list(filter(_is_length, table.unused()))[:1]:
            table.use(column, "duration", unit=column.unit or table.options.unit("duration"))


def _use_days(table: Table, kind: str, sides: Sides, edges: dict[str, Sides], is_grid: bool) -> None:
    for (side, columns), role in zip(sides.items(), ("first_day", "last_day"), strict=True):
        _give(table, role, [only(list(filter(has_dates, columns)), side)])
        times = [column for column in columns if column not in table.used]
        are_several_shifts = all(edge_of(c.label) == (side, "shift") or weekday_in(c.label) for c in times)
        _give(table, side, times if are_several_shifts else [only(times, side)])
    for subject, pair in edges.items():
        if subject in words.SUBJECTS and len(pair["from"]) == len(pair["to"]) and not any(map(has_dates, pair["from"])):
            for side, columns in pair.items():
                _give(table, f"{subject}_{side}", columns)
    _give(table, "days", [only(table.chosen("days", _day_columns(table)), "days")])
    has_ends = bool(table.having("to"))
    for column in filter(_has_ranges, table.unused()):
        is_hours = not (has_ends or is_grid or has_word(column.label, words.NOTES))
        _give(table, subject_of(column.label) or "hours", [column] * bool(is_hours or subject_of(column.label)))
    if not is_grid:
        _use_hours_in_words(table)
    has_day = kind == "shifts" or table.having("days", "week", "first_day")
    has_hours = table.having("to", "hours", "works", *(f"{_OWN_SUBJECT[kind]}{end}" for end in ("", "_to")))
    if (has_ends and len(table.having("from")) != len(table.having("to"))) or not (is_grid or (has_day and has_hours)):
        raise lacking_headers(table.grid, kind)


def _use_hours_in_words(table: Table) -> None:
    """Yes or no, a number of hours, or the names of shifts."""
    flags = (column for column in table.unused() if heads(column.label, words.WORKS) and is_ticks(column.values))
    _give(table, "works", table.chosen("works", flags)[:1])
    counts = table.named("hours") or table.named("duration") or list(filter(_is_length, table.unused()))
    names = (c for c in table.unused() if is_word(c.label, words.CALENDAR_SHEETS["shifts"], words.HOURS))
    if not table.having("to", "hours") and (column := only(counts, "hours") or next(names, None)):
        table.use(column, "hours", unit=column.unit)


def _day_columns(table: Table) -> list[Column]:
    """Dates go before weekdays, which may stand beside them. Other numbers below "Date" are taken, to be refused."""
    free = table.unused()
    return (
        _headed_dates(table)
        or [column for column in free if heads(column.label, words.DAYS)]
        or [column for column in free if has_dates(column) and not edge_of(column.label)]
        or list(filter(_weekdays, free))[:1]
        or [column for column in free if heads(column.label, words.DATE) and column.has_numbers][:1]
    )


def _headed_dates(table: Table) -> list[Column]:
    headed = [c for c in table.columns if c not in table.used and heads(c.label, words.DATE, words.DAYS)]
    return list(filter(has_dates, headed)) if table.rows else headed[:1]


def _give(table: Table, role: str, columns: Iterable[Column | None]) -> None:
    for column in filter(None, list(columns)):
        table.use(column, role, unit=None, days=weekday_in(column.label))


def _texts(column: Column) -> list[str]:
    return [text for text in column.values[:_SAMPLE] if not is_blank(text)]


def has_dates(column: Column) -> bool:
    return any(map(looks_like_date, _texts(column)))


def has_machines(column: Column, is_machine: IsMachine) -> bool:
    texts = [text for text in _texts(column) if not means_all(text)]
    are_named = (not text.isdigit() and (is_machine(text) or all(map(is_machine, split_names(text)))) for text in texts)
    return bool(texts) and all(are_named)


def _weekdays(column: Column) -> set[frozenset[int]]:
    """Those of its cells, if all have some. Days that are all "All" may as well be machines."""
    return set(days_in(_texts(column)) or ()) - {EVERY_DAY}


def _has_ranges(column: Column) -> bool:
    """Such as 06:00-14:00, but not "1-5" below "Days"."""
    return not heads(column.label, words.DAYS) and any(map(read_ranges, _texts(column)))


def _begins_week(column: Column, across: str | None) -> bool:
    """As the dates below "Week of" do, and any others beside a column for each weekday."""
    if has_word(column.label, words.WEEK):
        return has_dates(column) and not has_word(column.label, "end ending ende fin fim")
    return across == "days" and edge_of(column.label) is None and has_dates(column)


def _is_length(column: Column) -> bool:
    is_headed = has_word(column.label, words.HOURS) or column.header.unit in ("min", "h", "h:mm", "d")
    return is_headed and column.has_numbers and not has_dates(column) and subject_of(column.label) != "break"


def _is_name(column: Column) -> bool:
    """Of the row's shift or of its reason, which may make the row a break, a stop or overtime."""
    if any(is_called(text, own) for text in _texts(column) for own in (BREAK, STOP, OVERTIME)):
        return True
    is_headed = has_word(column.label, words.SHIFT_NAMES) or is_word(column.label, words.SHIFT_CODES)
    return is_headed and not (_says_when(column) or _is_length(column))


def _is_remark(column: Column, is_dated: bool) -> bool:
    """A note, who does what, or what the row's date says already: its weekday or its week."""
    label, days = column.label, _weekdays(column)
    repeats_day = is_dated and ((bool(days) and all(len(own) == 1 for own in days)) or heads(label, words.DATE))
    repeats_day |= has_word(label, words.WEEK, "month") and (is_dated or len(column.values) == 1)
    is_particular = is_word(label, words.PARTICULARS) and not (is_ticks(column.values) or days or _says_when(column))
    return repeats_day or is_particular or has_word(label, words.NOTES)


def _says_when(column: Column) -> bool:
    return has_only_hours(column) or _has_ranges(column) or has_dates(column)
