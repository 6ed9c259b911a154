"""What the rows of every calendar come down to. Times are seconds on the wall clock, from a Monday long ago."""

import datetime as dt
from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol

from pmsched.tables.building.table import MappedTable
from pmsched.tables.messages import listed
from pmsched.tables.values import date_words
from pmsched.tables.values.clock import is_blank, refusal
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import means_all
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


class MachineNames(Protocol):
    """The machines, and which of them a name in a calendar stands for."""

    @property
    def names(self) -> Sequence[str]: ...

    def named(self, name: str) -> list[int]: ...

    def listed_in(self, text: str) -> dict[str, list[int]]: ...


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


def machines_by_row(table: MappedTable, machines: MachineNames) -> list[list[int]]:
    """No machine means all."""
    everyone = list(range(len(machines.names)))
    if (column := table.column("machine")) is None:
        return [everyone] * len(table.rows)
    found = {}
    for text in column.values:
        named = {"": everyone} if is_blank(text) or means_all(text) else machines.listed_in(text)
        if not all(named.values()):
            cause = f"is none of the machines, which are {listed(machines.names)}. Empty means all."
            raise refusal(column, column.texts.index(text), cause)
        found[text] = sorted({machine for own in named.values() for machine in own})
    return [found[text] for text in column.texts]


def effects_by_row(table: MappedTable) -> list[Effect]:
    """The table's own, unless a row is called "Break", "Maintenance" or "Overtime"."""
    kind = table.mapping.holds
    effects = [OWN_EFFECT[kind]] * len(table.rows)
    for column in table.having("name"):
        called = {text: own for own, names in _CALLED[kind].items() for text in column.values if is_called(text, names)}
        effects = [called.get(text, effect) for text, effect in zip(column.texts, effects, strict=True)]
    return effects
