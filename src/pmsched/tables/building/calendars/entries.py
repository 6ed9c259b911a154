"""What the rows of every calendar come down to. Times are seconds on the wall clock, from a Monday long ago."""

import datetime as dt
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pmsched.tables.building.machines import Machines, machines_in
from pmsched.tables.building.table import MappedTable
from pmsched.tables.values import date_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.working_hours import is_called

DAY_SECONDS = 86_400
WEEK_SECONDS = 7 * DAY_SECONDS

Effect = Literal["work", "break", "stop", "overtime"]
Span = tuple[float, float]
OWN_EFFECT: dict[str, Effect] = {"shifts": "work", "overtime": "overtime", "downtime": "stop"}
_CALLED: dict[str, dict[Effect, str]] = {
    "shifts": {"break": date_words.BREAK, "stop": date_words.STOP, "overtime": date_words.OVERTIME},
    "overtime": {},
    "downtime": {"overtime": date_words.OVERTIME},
}


class CalendarEntry(NamedTuple):
    """Some machines' hours on one `day`, which counts from that Monday. The first seven days come again every week.

    Work with no `spans` is a day off. With None, the day is listed but says nothing, as an empty cell of a grid does.
    """

    machines: Sequence[int]
    effect: Effect
    day: int
    spans: Sequence[Span] | None
    cell: tuple[Column, int]

    @property
    def is_weekly(self) -> bool:
        return self.day < 7


def seconds(moment: dt.datetime) -> float:
    return (moment - dt.datetime.min).total_seconds()  # the first day of the year 1 was a Monday


def moment_at(time: float) -> dt.datetime:
    return dt.datetime.min + dt.timedelta(seconds=time)


def machines_by_row(table: MappedTable, machines: Machines) -> list[list[int]]:
    """No machine means all."""
    if (column := table.column("machine")) is None:
        return [list(range(len(machines.names)))] * len(table.rows)
    found: dict[str, list[int]] = {}
    for at, text in enumerate(column.texts):
        if text not in found:
            found[text] = machines_in(text, machines, column, at)
    return [found[text] for text in column.texts]


def effects_by_row(table: MappedTable) -> list[Effect]:
    """The table's own, unless a row is called "Break", "Maintenance" or "Overtime"."""
    kind = table.mapping.holds
    effects = [OWN_EFFECT[kind]] * len(table.rows)
    for column in table.having("name"):
        called = {text: own for own, names in _CALLED[kind].items() for text in column.values if is_called(text, names)}
        effects = [called.get(text, effect) for text, effect in zip(column.texts, effects, strict=True)]
    return effects
