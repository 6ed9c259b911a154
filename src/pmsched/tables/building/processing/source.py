"""Where the tables say how long a job takes: the columns of one role, and how they lie by machine and job."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.eligibility import Rows, machine_columns, product_columns
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.products import TIME_ROLES
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats, Mask, StatedTimes
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_amounts, read_times

Shape = Literal["job", "job and machine", "machine", "machine and product"]


class TimeSource(NamedTuple):
    """`columns` are durations, rates or cycles: one column, or one for each machine or for each job.

    By machine and job, `rows` is the row of the machines table that applies, and `allowed` whether it can run there.
    """

    jobs: Jobs
    machines: Machines
    rows: Rows
    allowed: Mask
    columns: list[Column]
    shape: Shape

    @property
    def role(self) -> str:
        return self.columns[0].mapped.role

    @property
    def table(self) -> MappedTable:
        return self.jobs.table if self.shape.startswith("job") else self.machines.table or self.jobs.table

    def spread(self, values: Mapping[Column, NDArray[Any]]) -> NDArray[Any]:
        """Lay out each column's values by machine and job."""
        if self.shape == "machine":
            return values[self.columns[0]][self.rows]
        if self.shape == "machine and product":
            return np.array([values[column][self.rows[:, 0]] for column in self.columns]).T
        return np.array([values[column] for column in self.columns])

    def times(self) -> StatedTimes:
        """The columns as times by machine and job, in the first unit that one states. NaN where it cannot run."""
        read = {column: self._times(column) for column in dict.fromkeys(self.columns)}
        unit = next((times.unit for times in read.values() if times.unit), None)
        values = self.spread({column: times.to(unit) for column, times in read.items()})
        if self.shape == "job" and self.role == "duration":
            self.jobs.check_filled(self.columns[0], values[0])
        return StatedTimes(np.where(np.isinf(values), np.nan, values), unit)

    def machine_amounts(self, column: Column) -> Floats:
        """A column of the machines, by machine and job. A machine that has one row must have an amount above 0."""
        amounts = read_amounts(column, self.jobs.options)
        if self.rows.shape[1] == 1 and column.mapped.empty is not None:
            amounts[np.isnan(amounts)] = column.mapped.empty
        if not (usable := np.isfinite(amounts) & (amounts > 0)).all() and self.rows.shape[1] == 1:
            at = int(usable.argmin())
            message = f"{column.where(at)}: {quote(column.label)} must be above 0, got {quote(column.texts[at])}."
            raise refuse("no-number", (column, at), message)
        return np.where(usable, amounts, np.nan)[self.rows]

    def _times(self, column: Column) -> StatedTimes:
        if self.table is self.jobs.table:
            return self.jobs.times(column, "duration")
        return read_times(column, self.jobs.options, "duration", column.where)


def time_sources(jobs: Jobs, machines: Machines, rows: Rows, allowed: Mask, findings: Findings) -> list[TimeSource]:
    """All that the mapping has. A plan needs exactly one."""
    found = []
    for role in TIME_ROLES:
        shapes: dict[Shape, list[Column]] = {
            "job": list(filter(None, [jobs.table.column(role)])),
            "job and machine": machine_columns(jobs, machines, role, findings),
            "machine": list(filter(None, [machines.column(role)])),
            "machine and product": product_columns(jobs, machines, role),
        }
        found += [TimeSource(jobs, machines, rows, allowed, own, shape) for shape, own in shapes.items() if own]
    return found
