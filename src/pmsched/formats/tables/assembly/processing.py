"""How long each job takes on each machine: from durations, or from quantities and rates."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from pmsched.formats.tables import words
from pmsched.formats.tables.assembly.jobs import Jobs
from pmsched.formats.tables.assembly.machines import eligibility
from pmsched.formats.tables.assembly.machines.columns import machine_columns
from pmsched.formats.tables.assembly.machines.machines import Machines
from pmsched.formats.tables.cells.grid import ABSENT
from pmsched.formats.tables.messages import TEMPLATE_ADVICE, MissingData, listed, quote
from pmsched.formats.tables.roles.headers import has_word, parse_header
from pmsched.formats.tables.roles.numbers import is_ticked, read_amounts, read_times
from pmsched.formats.tables.roles.table import Column
from pmsched.formats.tables.units import SECONDS, Floats, StatedTimes, measure_ratio, scaled, stacked
from pmsched.problem import InputError


class Processing:
    """Works out `times`, with a row for each machine and infinity where it cannot run the job."""

    def __init__(self, jobs: Jobs, machines: Machines, eligible: Column | None, notes: list[str]) -> None:
        self.jobs, self.machines, self.notes, self.options = jobs, machines, notes, jobs.table.options
        self.from_rates = False
        self._own = machine_columns(jobs, machines)
        self._allowed = np.ones((len(machines.names), len(jobs.names)), dtype=bool)
        self._rows = self._machine_rows()
        self._by_product = eligibility.product_columns(jobs, machines)
        self._restrict(eligible)
        times = self._durations() or self._durations_by_machine() or self._from_quantities()
        self.times = StatedTimes(np.where(self._allowed & ~np.isnan(times.values), times.values, np.inf), times.unit)
        if (stuck := np.isinf(self.times.values).all(axis=0)).any():
            at = int(stuck.argmax())
            raise InputError(
                f"{jobs.table.grid.name}, row {jobs.table.rows[at] + 1}: no machine can run the job "
                f"{quote(jobs.names[at])}. Check its times, its eligible machines and the machines' products."
            )

    def _machine_rows(self) -> NDArray[np.int64]:
        """For each machine and job, the row of the machines table that applies."""
        if products := self.machines.column("products"):
            rows = eligibility.product_rows(self.jobs, self.machines, products, self.notes)
            self._allowed &= rows != ABSENT
            return rows
        return np.array([[rows[0]] for rows in self.machines.rows], dtype=np.int64)

    def _restrict(self, eligible: Column | None) -> None:
        if eligible:
            self._allowed &= eligibility.allowed_by_jobs(self.jobs, self.machines, eligible, self.notes)
        if ticks := self._own.get("eligible"):
            self._allowed &= np.array([np.array(list(map(is_ticked, c.values)))[c.codes] for c in ticks])
        if self._by_product and (ticked := eligibility.ticked_products(self.machines, self._by_product)) is not None:
            self._allowed &= ticked
            self._by_product = []

    def _durations(self) -> StatedTimes | None:
        table, own = self.jobs.table, self._own.get("duration")
        column = table.column("duration")
        if column and own:
            raise InputError(
                f"{table.grid.name} has durations both in {quote(column.label)} and for each machine. "
                "Use the machines' with --column duration= or delete their columns."
            )
        if some := own[0] if own else column:
            self._doubt_quantity(some)
        if own:
            return stacked([self.jobs.times(column, "duration") for column in own])
        if column is None:
            return None
        times = self.jobs.times(column, "duration")
        self.jobs.check_filled(column, times.values)
        return StatedTimes(self._at_speed(column, times.to(times.unit)), times.unit)

    def _durations_by_machine(self) -> StatedTimes | None:
        """From a machines table with a row for each machine and product."""
        table = self.machines.table
        if table is None or "products" not in table.used.values() or self._by_product:
            return None
        timed = replace(table, vocabulary=words.JOBS_TABLE)
        if not (found := timed.candidates("duration")):
            return None
        if (quantity := self.jobs.table.candidates("quantity")) and not timed.named("duration"):
            if self._paces():
                return None
            raise InputError(
                f"{table.grid.name}: {quote(found[0].label)} can be for a whole job, or for one unit of its "
                f"{quote(quantity[0].label)}. Say which with --column duration=HEADER or --column cycle=HEADER."
            )
        column = timed.require("duration")
        times = read_times(column, self.options, "duration", column.where)
        return StatedTimes(times.to(times.unit)[self._rows], times.unit)

    def _doubt_quantity(self, duration: Column) -> None:
        """A product's time is seldom that of an order of any size."""
        table = self.jobs.table
        sizes = [c for c in table.unused() if c in table.candidates("quantity") or has_word(c.label, words.BATCHES)]
        sizes = [column for column in sizes if column.grid is table.grid]
        if sizes and duration.grid is not table.grid and "duration" not in self.options.columns:
            self.notes.append(
                f"Warning: took {quote(duration.label)} in {duration.grid.name} for the whole job, whatever its "
                f"{quote(sizes[0].label)}. If it is for one of those, use "
                "--column cycle=HEADER --column quantity=HEADER."
            )

    def _at_speed(self, duration: Column, values: Floats) -> Floats:
        table = self.machines.table
        speeds, rates = (table.candidates("speed"), table.candidates("rate")) if table else ([], [])
        factor = [column for column in speeds if "%" in column.label or has_word(column.label, words.FACTOR)]
        others = [*rates, *speeds, *self._by_product, *self._own.get("rate", ())]
        if others and not factor and self.jobs.table.candidates("quantity"):
            raise InputError(
                f"{duration.grid.name}: a job's time can be its {quote(duration.label)}, or its quantity divided by "
                f"{quote(others[0].label)}. "
                "Use the rates with --column duration= or the durations with --column quantity="
            )
        speed = self.machines.column("speed")
        if speed is None:
            if others:
                self.notes.append(f"Warning: ignored the rates in {others[0].grid.name}, as no job has a quantity.")
            return values
        self.notes.append(f"A job's time is its duration divided by the machine's {quote(speed.label)}.")
        in_percent = "%" in speed.label and not any("%" in text for text in speed.texts)
        speeds_read = self._machine_amounts(speed, empty=1.0 if factor and "%" not in speed.label else np.nan)
        if not (in_percent or factor) and (speeds_read > 10).all():
            raise InputError(
                f"{speed.grid.name}: {quote(speed.label)} is too large for a factor on the durations. If it is a "
                "percentage, add (%) to its header; to ignore it use --column speed="
            )
        return values * (100 if in_percent and (speeds_read > 5).any() else 1) / speeds_read

    def _machine_amounts(self, column: Column, empty: float = np.nan) -> Floats:
        amounts = read_amounts(column, self.options)
        if self._rows.shape[1] == 1:
            amounts[np.isnan(amounts)] = empty
        if not (usable := np.isfinite(amounts) & (amounts > 0)).all() and self._rows.shape[1] == 1:
            at = int(usable.argmin())
            raise InputError(
                f"{column.where(at)}: {quote(column.label)} must be above 0, got {quote(column.texts[at])}."
            )
        return np.where(usable, amounts, np.nan)[self._rows]

    def _from_quantities(self) -> StatedTimes:
        table = self.jobs.table
        quantity = table.column("quantity")
        if quantity is None:
            if self._by_product and not any(map(_is_rate, set(self._by_product))):
                return self._product_times()
            raise MissingData(
                f"{table.grid.name} has no duration or quantity column among {listed(c.label for c in table.columns)}. "
                "Name it with --column duration=HEADER or --column quantity=HEADER. "
                "For a column of times per machine, list those machines with --machines FILE; "
                f"for times by product, give their table with --products FILE. {TEMPLATE_ADVICE}"
            )
        amounts = self.jobs.amounts(quantity)
        self.jobs.check_filled(quantity, amounts)
        sources = self._paces()
        if len(sources) != 1:
            found = f"several: {listed(columns[0].label for _, columns in sources)}" if sources else "none"
            raise (InputError if sources else MissingData)(
                f"{table.grid.name} gives quantities, in {quote(quantity.label)}, which need one rate; "
                f"there are {found}. Give a table with rates (--machines FILE or --products FILE), name the "
                "column with --column rate=HEADER or --column duration=HEADER, or leave one out with --column speed="
            )
        kind, columns = sources[0]
        return self._by_cycle(amounts, columns) if kind == "cycle" else self._by_rate(quantity, amounts, columns)

    def _product_times(self) -> StatedTimes:
        first = self._by_product[0]
        unit = read_times(first, self.options, "duration", first.where).unit
        if unit is None:
            self.notes.append(f"Warning: took the numbers in {first.grid.name} for times, not rates.")
        read = {c: read_times(c, self.options, "duration", c.where).to(unit) for c in set(self._by_product)}
        return StatedTimes(np.array([read[column][self._rows[:, 0]] for column in self._by_product]).T, unit)

    def _paces(self) -> list[tuple[str, list[Column]]]:
        """Every source of rates or of times per piece."""
        found: list[tuple[str, list[Column]]] = [
            (kind, self._own[kind]) for kind in ("rate", "cycle") if kind in self._own
        ]
        for kind in ("rate", "cycle"):
            found += [(kind, [c]) for c in (self.jobs.table.column(kind), self.machines.column(kind)) if c]
        if self._by_product:
            found.append(("rate", self._by_product))
        speed = self.machines.column("speed")
        return [*found, ("rate", [speed])] if speed else found

    def _spread(self, columns: list[Column], values: dict[Column, Floats]) -> Floats:
        """Lay out the values of a source by machine and job."""
        if columns[0] in self.jobs.table.columns:
            return np.array([values[column] for column in columns])
        if columns is self._by_product:
            return np.array([values[column][self._rows[:, 0]] for column in columns]).T
        return values[columns[0]][self._rows]

    def _by_cycle(self, amounts: Floats, columns: list[Column]) -> StatedTimes:
        read = {column: read_times(column, self.options, "duration", column.where) for column in columns}
        unit = read[columns[0]].unit
        cycles = self._spread(columns, {column: times.to(unit) for column, times in read.items()})
        self.notes.append(f"A job's time is its quantity times {quote(columns[0].label)}.")
        return StatedTimes(amounts * np.where(np.isinf(cycles), np.nan, cycles), unit)

    def _by_rate(self, quantity: Column, amounts: Floats, columns: list[Column]) -> StatedTimes:
        self.from_rates = True
        if len(columns) == 1 and columns[0] not in self.jobs.table.columns and columns is not self._by_product:
            self._machine_amounts(columns[0])  # a machine without a rate is a mistake
        stated = {column: self._rate_unit(column) for column in columns}
        unit = next((per for per, _ in stated.values() if per), None)
        rates = {}
        for column, (per, measure) in stated.items():
            ratio = measure_ratio(measure, quantity.header.measure)
            if ratio is None:
                raise InputError(
                    f"{column.grid.name}: {quote(column.label)} and the jobs' {quote(quantity.label)} measure "
                    "different things. Name the right quantity with --column quantity=HEADER."
                )
            ratio *= Fraction(SECONDS[unit], SECONDS[per]) if unit and per else 1
            read = read_amounts(column, self.options)
            rates[column] = scaled(np.where((read > 0) & np.isfinite(read), read, np.nan), ratio)
        self.notes.append(
            f"A job's time is its {quote(quantity.label)} divided by the rate ({quote(columns[0].label)})."
        )
        return StatedTimes(amounts / self._spread(columns, rates), unit)

    def _rate_unit(self, column: Column) -> tuple[str | None, str | None]:
        """The unit of time that a rate is per, and what it measures."""
        titled = (header for header in map(parse_header, column.titles) if "<rate>" in header.keys)
        header = column.header if column.header.unit else next(titled, column.header)
        unit = self.options.unit("rate") or header.unit
        if unit and unit not in SECONDS:
            raise InputError(
                f"{column.grid.name}: a rate must be per s, min, h or d, but {quote(column.label)} is per {unit}."
            )
        return unit, header.measure


def _is_rate(column: Column) -> bool:
    return any("<rate>" in parse_header(text).keys for text in (column.label, *column.titles)) or has_word(
        column.label, *words.RATE
    )
