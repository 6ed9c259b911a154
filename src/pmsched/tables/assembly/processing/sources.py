"""Where the tables may say how long a job takes, and which machine can run it."""

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines import eligibility, exclusions
from pmsched.tables.assembly.machines.columns import machine_columns
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.cells.grid import ABSENT
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import is_ticked, read_amounts


class TimeSources:
    """What the ways to find the times share.

    `own` are the jobs' columns that belong to one machine, by kind; `by_product` is each job's column in the machines
    table. By machine and job, `rows` is the row of that table which applies, and `allowed` whether it can run there.
    """

    def __init__(self, jobs: Jobs, machines: Machines, eligible: Column | None, notes: list[str]) -> None:
        self.jobs, self.machines, self.notes, self.options = jobs, machines, notes, jobs.table.options
        self.own = machine_columns(jobs, machines)
        self.allowed = np.ones((len(machines.names), len(jobs.names)), dtype=bool)
        self.rows = self._machine_rows()
        self.by_product = eligibility.product_columns(jobs, machines)
        self._restrict(eligible)

    def _machine_rows(self) -> NDArray[np.int64]:
        """For each machine and job, the row of the machines table that applies."""
        if products := self.machines.column("products"):
            rows = eligibility.product_rows(self.jobs, self.machines, products, self.notes)
            self.allowed &= rows != ABSENT
            return rows
        return np.array([[rows[0]] for rows in self.machines.rows], dtype=np.int64)

    def _restrict(self, eligible: Column | None) -> None:
        self.allowed &= ~exclusions.excluded(self.jobs, self.machines, self.notes)
        if eligible:
            self.allowed &= eligibility.allowed_by_jobs(self.jobs, self.machines, eligible, self.notes)
        if ticks := self.own.get("eligible"):
            exclusions.check_ticks_allow(ticks[0])
            self.allowed &= np.array([np.array(list(map(is_ticked, c.values)))[c.codes] for c in ticks])
        if self.by_product and (ticked := eligibility.ticked_products(self.machines, self.by_product)) is not None:
            exclusions.check_ticks_allow(self.by_product[0])
            self.allowed &= ticked
            self.by_product = []

    def machine_amounts(self, column: Column, empty: float = np.nan) -> Floats:
        amounts = read_amounts(column, self.options)
        if self.rows.shape[1] == 1:
            amounts[np.isnan(amounts)] = empty
        if not (usable := np.isfinite(amounts) & (amounts > 0)).all() and self.rows.shape[1] == 1:
            at = int(usable.argmin())
            raise InputError(
                f"{column.where(at)}: {quote(column.label)} must be above 0, got {quote(column.texts[at])}."
            )
        return np.where(usable, amounts, np.nan)[self.rows]

    def paces(self) -> list[tuple[str, list[Column]]]:
        """Every source of rates or of times per piece."""
        found: list[tuple[str, list[Column]]] = [
            (kind, self.own[kind]) for kind in ("rate", "cycle") if kind in self.own
        ]
        for kind in ("rate", "cycle"):
            found += [(kind, [c]) for c in (self.jobs.table.column(kind), self.machines.column(kind)) if c]
        if self.by_product:
            found.append(("rate", self.by_product))
        speed = self.machines.column("speed")
        return [*found, ("rate", [speed])] if speed else found
