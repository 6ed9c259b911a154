"""The table of shifts: machine, days, from, to. It repeats every week."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from typing import Any

from pmsched.formats.display import counted
from pmsched.problem import InputError
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.cells.grid import Grid
from pmsched.tables.dated import words
from pmsched.tables.dated.calendar_rows import describe, machines_by_row
from pmsched.tables.dated.headers import calendar_table, matching, only
from pmsched.tables.inspection import words as common
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import SECONDS
from pmsched.tables.values import date_words, weekdays
from pmsched.tables.values.clock import START_EXAMPLE, PlanClock, cell_time, is_blank, looks_like_date, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import CellError, is_ticked, is_ticks
from pmsched.tables.values.spelling import DAY, time_of_day
from pmsched.tables.values.text import has_word, is_word, tokens, word_set

WEEK = 7 * DAY
_BREAK_ENDS = (*words.FROM, "pausenbeginn"), (*words.TO, "pausenende")
Span = tuple[dt.timedelta, dt.timedelta]


def since_monday(moment: dt.datetime) -> dt.timedelta:
    return (moment - dt.datetime.min) % WEEK  # the first day of the year 1 was a Monday


def read_shifts(
    grids: Iterable[Grid], machines: Machines, clock: PlanClock, notes: list[str]
) -> list[dict[str, Any] | None]:
    """The keyword `shifts` of `Instance`."""
    spans: dict[int, list[Span]] = {}
    breaks: dict[int, list[Span]] = {}
    places: dict[int, str] = {}
    for grid in grids:
        for place, owners, own, is_break in _rows(grid, machines, clock, notes):
            for machine in owners:
                (breaks if is_break else spans).setdefault(machine, []).extend(own)
                places[machine] = place
    for machine, own in breaks.items():
        spans[machine] = _without(spans.get(machine, [(dt.timedelta(), WEEK)]), own)
    for machine in (machine for machine, own in spans.items() if not own):
        raise InputError(f"{places[machine]}: {quote(machines.names[machine])} never works. Give it a shift.")
    if spans and (others := [name for machine, name in enumerate(machines.names) if machine not in spans]):
        notes.append(f"Warning: no shift is given for {listed(others)}, which can thus work around the clock.")
    return [weekly(spans[at], clock.require_unit()) if at in spans else None for at in range(len(machines.names))]


def _rows(
    grid: Grid, machines: Machines, clock: PlanClock, notes: list[str]
) -> Iterator[tuple[str, list[int], list[Span], bool]]:
    """Each row's place, its machines, its times from the plan's start, and whether these are a break."""
    table = calendar_table(grid, clock.options)
    ends = [
        (table and only(matching(table.columns, role, tiers, clock.options), role)) or None
        for role, tiers in (("from", words.FROM), ("to", words.TO))
    ]
    if table and not table.rows:
        notes.append(f"Warning: {grid.name} has no rows. A machine with no shift works around the clock.")
        return
    if table is None or ends[0] is None or ends[1] is None:
        raise InputError(f"{grid.name} needs the headers Machine, Days, From and To, of which the first two may lack.")
    if clock.start is None:
        raise InputError(f"{grid.name} has shifts, so say when the plan begins, as in {START_EXAMPLE}.")
    begins, finishes = table.use(ends[0], "from"), table.use(ends[1], "to")
    days, pause, break_rows = _days(table, clock, notes), _break_columns(table), _break_rows(table)
    for at, owners in enumerate(machines_by_row(table, machines)):
        spans = []
        if not all(is_blank(end.cells[at]) or is_word(end.texts[at], date_words.CLOSED) for end in (begins, finishes)):
            begin, finish = _hour(begins, at), _hour(finishes, at)
            length = (finish - begin) % DAY or DAY  # past midnight, or around the clock
            starts = (day * DAY + begin - since_monday(clock.start) for day in days[at])
            pieces = [(dt.timedelta(), length)]
            if pause and not all(is_blank(end.cells[at]) for end in pause):
                pieces = _without(pieces, [_break_within(pause, at, begin, length)])
            spans = [(start + first, start + last) for start in starts for first, last in pieces]
            # "8:00 to 4:30" is hardly a shift of 20 hours, though one from 6:00 to 2:00 may be.
            if DAY / 8 <= finish < begin < DAY / 2 and "a" not in finishes.texts[at].lower():
                notes.append(
                    f"Warning: {finishes.where(at)}: the shift lasts until {quote(finishes.texts[at])} of the next "
                    "morning. If it ends in the afternoon, add PM."
                )
        yield begins.where(at), owners, spans, at in break_rows
    notes += describe(table, counted(len(table.rows), "shift"))


def _break_rows(table: Table) -> set[int]:
    """The rows that are called "Lunch" or "Break 1", but not "After lunch"."""
    found = set()
    for column in table.unused():
        named = ([word for word in tokens(text) if not word.isdigit()] for text in column.texts)
        if own := {at for at, some in enumerate(named) if _names_a_break(some)}:
            table.use(column, "break")
            found |= own
    return found


def _names_a_break(named: list[str]) -> bool:
    kinds = word_set(words.BREAK, common.FILLERS, "morning afternoon coffee tea meal cafe")
    return not word_set(words.BREAK).isdisjoint(named) and kinds.issuperset(named)


def _break_columns(table: Table) -> list[Column]:
    """A pair such as "Break from" and "Break to", or none."""
    own = [column for column in table.unused() if has_word(column.label, words.BREAK)]
    # "De" and "a" also join words, as in "Fin de pausa".
    ends = [[c for c in own if (set(tokens(c.label)) - {"de", "da", "a"}) & word_set(*tiers)] for tiers in _BREAK_ENDS]
    return [table.use(found[0], "break") for found in ends] if list(map(len, ends)) == [1, 1] else []


def _break_within(columns: list[Column], at: int, begin: dt.timedelta, length: dt.timedelta) -> Span:
    """From the beginning of its shift."""
    first, last = (_hour(column, at) for column in columns)
    start = (first - begin) % DAY
    if (end := start + (last - first) % DAY) > length and first != last:
        raise refusal(columns[0], at, "begins a break that does not lie within its shift.")
    return start, end


def _without(spans: list[Span], breaks: list[Span]) -> list[Span]:
    """The breaks come again every week, as the spans do."""
    for begin, end in [(begin + turn * WEEK, end + turn * WEEK) for begin, end in breaks for turn in (-1, 0, 1)]:
        pieces = (piece for first, last in spans for piece in ((first, min(last, begin)), (max(first, end), last)))
        spans = [(first, last) for first, last in pieces if first < last]
    return spans


def _days(table: Table, clock: PlanClock, notes: list[str]) -> list[frozenset[int]]:
    for other in table.unused():
        if dates := [at for at, text in enumerate(other.texts) if looks_like_date(text)]:
            raise refusal(other, dates[0], "is a date, but shifts repeat every week. List days off as downtime.")
    column = only(matching(table.columns, "days", words.DAYS, clock.options), "days")
    column = column or next((other for other in table.unused() if _days_in(other.texts)), None)
    if column is None:
        ticks = [other for other in table.columns if other not in table.used and _days_in([other.label])]
        if not ticks:
            notes.append(f"Warning: {table.grid.name} names no days, so its shifts run on all seven.")
            return [weekdays.EVERY_DAY] * len(table.rows)
        days = _days_in([other.label for other in ticks])
        if days is None or not all(is_ticks(other.texts) for other in ticks):
            raise InputError(f"{table.grid.name}: list each shift's days in one column Days, as in Mon-Fri.")
        by_column = [(table.use(other, "days"), own) for other, own in zip(ticks, days, strict=True)]
        return [
            frozenset(day for other, own in by_column if is_ticked(other.texts[at]) for day in own)
            for at in range(len(table.rows))
        ]
    languages, found = weekdays.languages_of(table.use(column, "days").texts), []
    for at, text in enumerate(column.texts):
        if not text:
            raise InputError(f"{column.where(at)}: the shift has no days. Write them as in Mon-Fri, or 'daily'.")
        try:
            found.append(weekdays.read_days(text, languages))
        except CellError as error:
            raise refusal(column, at, error) from None
    return found


def _days_in(texts: list[str]) -> list[frozenset[int]] | None:
    """None unless every text lists weekdays. "All" alone may as well mean machines."""
    try:
        days = [weekdays.read_days(text, weekdays.languages_of(texts)) for text in texts]
    except CellError:
        return None
    return None if set(days) == {weekdays.EVERY_DAY} else days


def _hour(column: Column, at: int) -> dt.timedelta:
    """Here a bare 6, 0600 or 14.30 can only be a time of day. 6.5 and 0.25 could be fractions of an hour or a day."""
    bare = re.fullmatch(r"(\d\d?)(?:\.(00|15|30|45)|(\d\d))?", column.texts[at])
    time = time_of_day(f"{bare[1]}:{bare[2] or bare[3] or '00'}") if bare else cell_time(column.cells[at])
    if time is None:
        raise refusal(column, at, "is not a time of day, such as 06:00 or 2:30 PM.")
    return time


def weekly(spans: list[Span], unit: str) -> dict[str, Any] | None:
    """An entry of `shifts`, from working times that count from the plan's start and may lie in any week."""
    zero = dt.timedelta()
    turned = [(begin % WEEK, begin % WEEK + end - begin) for begin, end in spans]
    pieces = [(begin, min(end, WEEK)) for begin, end in turned] + [
        (zero, end - WEEK) for _, end in turned if end > WEEK
    ]
    work: list[Span] = []
    for begin, end in sorted(pieces):
        if work and begin <= work[-1][1]:
            begin, end = work[-1][0], max(end, work.pop()[1])
        work.append((begin, end))
    if work == [(zero, WEEK)]:
        return None
    one = dt.timedelta(seconds=SECONDS[unit])
    return {"period": WEEK / one, "work": [[begin / one, end / one] for begin, end in work]}
