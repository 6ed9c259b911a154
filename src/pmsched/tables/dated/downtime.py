"""When machines stand still: the tables of maintenance and holidays, and the machines' "Available from"."""

from collections.abc import Iterator

import numpy as np

from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.dated import words
from pmsched.tables.dated.headers import matching, only
from pmsched.tables.values.clock import PlanClock, looks_like_date
from pmsched.tables.values.column import Column

Stop = tuple[int, float, float]  # machine, from, to


def available_column(machines: Machines) -> Column | None:
    if (table := machines.table) is None:
        return None
    free = [column for column in table.columns if column not in table.used]
    if "available" not in table.options.columns:
        free = list(filter(_says_when, free))
    return only(matching(free, "available", words.AVAILABLE, table.options), "available")


def _says_when(column: Column) -> bool:
    """A bare "Available" may stand above yes and no, or above hours a day."""
    if any(map(looks_like_date, column.texts)):
        return True
    return column.header.tier([words.BARE_AVAILABLE]) is None and any(text[:1].isdigit() for text in column.texts)


def until_available(machines: Machines, clock: PlanClock) -> Iterator[Stop]:
    if machines.table and (column := available_column(machines)):
        machines.texts(machines.table.use(column, "available"))  # refuses two entries for one machine
        times = np.fmax(clock.times(column, "release", day_end=False), 0)
        yield from ((machine, 0.0, float(times[list(rows)].max())) for machine, rows in enumerate(machines.rows))
