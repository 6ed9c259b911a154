"""Times from quantities, and rates or times per piece."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.eligibility import machine_columns
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.processing.measures import Measure, how_many, quantity_measures
from pmsched.tables.building.processing.source import TimeSource
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import quote
from pmsched.tables.units import SECONDS, Floats, StatedTimes
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.numbers import read_amounts
from pmsched.tables.values.unit_cells import rate_unit_in

Codes = NDArray[np.int64]


def quantities(jobs: Jobs) -> tuple[Column, Floats]:
    """The column that counts the jobs' work, and how much of each job is left to make."""
    column = jobs.table.column("quantity") or jobs.table.column("open") or jobs.table.require("quantity")
    if jobs.progress is None:
        return column, jobs.amounts(column)
    jobs.check_filled(column, jobs.progress.left)
    return column, jobs.progress.left


def from_cycles(source: TimeSource, findings: Findings) -> StatedTimes:
    quantity, amounts = quantities(source.jobs)
    cycles, columns = source.times(), list(dict.fromkeys(source.columns))
    kinds = source.spread({column: np.full(len(column.rows), at) for at, column in enumerate(columns)})
    pieces = list(map(Measure.of, columns))
    each = _converted(source, quantity, cycles.values, kinds, lambda kind, own: 1 / how_many(own, pieces[kind]))
    findings.note("times", columns[0], f"A job's time is its quantity times {quote(columns[0].label)}.")
    return StatedTimes(amounts * each / _cavities(source, findings), cycles.unit)


def from_rates(source: TimeSource, findings: Findings) -> StatedTimes:
    quantity, amounts = quantities(source.jobs)
    first = source.columns[0]
    if source.shape == "machine":
        source.machine_amounts(first)  # a machine without a rate is a mistake
    stated: list[tuple[str | None, Measure]] = []
    rates, kinds = {}, {}
    for column in dict.fromkeys(source.columns):
        units, codes = _rate_units(source, column)
        kinds[column] = codes + len(stated)
        for own in units:
            place = f"{quote(own.text)} in {column.grid.name}"
            stated.append((_per(column, own.unit), Measure(own.measure, own.multiple, place)))
        read = read_amounts(column, source.jobs.options) / np.array([own.period for own in units])[codes]
        rates[column] = np.where((read > 0) & np.isfinite(read), read, np.nan)
    unit = next((per for per, _ in stated if per), None)

    def factor(kind: int, measure: Measure) -> Fraction:
        per, own = stated[kind]
        return how_many(measure, own) * (Fraction(SECONDS[unit], SECONDS[per]) if unit and per else 1)

    message = f"A job's time is its {quote(quantity.label)} divided by the rate ({quote(first.label)})."
    findings.note("times", first, message)
    paces = _converted(source, quantity, source.spread(rates), source.spread(kinds), factor)
    return StatedTimes(amounts / (paces * _cavities(source, findings)), unit)


def _cavities(source: TimeSource, findings: Findings) -> Floats | float:
    """How many pieces one cycle makes, by job or by machine and job."""
    jobs = source.jobs
    if by_machine := machine_columns(jobs, source.machines, "cavities", findings):
        findings.note("times", by_machine[0], "Each cycle makes as many pieces as its machine's cavities say.")
        return _cavities_by_machine(source, by_machine)
    if (column := jobs.table.column("cavities") or source.machines.column("cavities")) is None:
        return 1.0
    findings.note("times", column, f"Each cycle makes as many pieces as {quote(column.label)} says.")
    if column not in jobs.table.columns:
        return source.machine_amounts(column)
    counts = jobs.amounts(column)
    for at in np.flatnonzero(counts == 0)[:1].tolist():
        raise refuse("no-number", (column, at), f"{jobs.where(column, at)}: a cycle must make more than 0 pieces.")
    return counts


def _cavities_by_machine(source: TimeSource, columns: list[Column]) -> Floats:
    """A machine needs them wherever it has a time or a rate. Elsewhere they are NaN."""
    jobs = source.jobs
    counts = np.array([read_amounts(column, jobs.options) for column in columns])
    if source.role == "cycle":
        runs = np.isfinite(source.times().values)
    else:
        runs = np.nan_to_num(source.spread({c: read_amounts(c, jobs.options) for c in source.columns}), posinf=0) > 0
    is_counted = np.isfinite(counts) & (counts > 0)
    for machine, at in np.argwhere(runs & ~is_counted)[:1].tolist():
        message = f"{jobs.where(columns[machine], at)}: a cycle must make more than 0 pieces."
        raise refuse("no-number", (columns[machine], at), message)
    return np.where(is_counted, counts, np.nan)


def _converted(
    source: TimeSource, quantity: Column, paces: Floats, kinds: Codes, factor: Callable[[int, Measure], Fraction]
) -> Floats:
    """The `paces` in their jobs' own measures. `factor` is asked once for each of their `kinds` and each measure."""
    measures, of_job = quantity_measures(source.jobs.table, quantity)
    pairs = kinds * len(measures) + of_job
    is_used = np.isfinite(paces) & (source.allowed if pairs.shape == source.allowed.shape else True)
    terms = np.ones((2, pairs.max() + 1))
    for pair in np.flatnonzero(np.bincount(pairs[np.broadcast_to(is_used, pairs.shape)])).tolist():
        terms[:, pair] = factor(pair // len(measures), measures[pair % len(measures)]).as_integer_ratio()
    return np.asarray(paces * terms[0, pairs] / terms[1, pairs])


def _rate_units(source: TimeSource, column: Column) -> tuple[list[Header], Codes]:
    """The different units of a column of rates, and each row's."""
    if column.mapped.unit_in is None:
        return [replace(column.header, unit=column.mapped.unit or column.header.unit)], np.zeros(
            len(column.rows), dtype=np.int64
        )
    units = source.table.named(column.mapped.unit_in, column)
    for text in (text for text in units.values if text and rate_unit_in(text) is None):
        at = units.texts.index(text)
        raise refuse("no-unit", (units, at), f"{units.where(at)}: {quote(text)} is no unit of a rate, such as kg/h.")
    return _with_given_unit([rate_unit_in(text) or Header(text) for text in units.values], column), units.codes


def _with_given_unit(units: list[Header], column: Column) -> list[Header]:
    """The 8 h of a shift are for the rows that are per shift, and leave those that are per hour alone."""
    given = column.mapped
    vague = sorted({own.unit for own in units if own.unit and own.unit not in ("s", "min", "h")})
    if not given.unit:
        return units
    if given.period == 1 and set(vague) <= {"d"}:
        return [replace(own, unit=given.unit) for own in units]
    if len({unit.removesuffix("s") for unit in vague}) > 1:
        message = (
            f"{column.grid.name}: {quote(column.label)} is per {' and per '.join(vague)}, which one number of hours "
            "cannot stand for. Write the hours into the units, as in pcs/8 h."
        )
        raise refuse("no-unit", column, message)
    return [
        replace(own, unit=given.unit, period=own.period * given.period) if own.unit in (None, *vague) else own
        for own in units
    ]


def _per(column: Column, unit: str | None) -> str | None:
    """The unit of time that a rate is per."""
    if unit and unit not in SECONDS:
        raise refuse(
            "no-unit",
            column,
            f"{column.grid.name}: a rate must be per s, min, h or d, but {quote(column.label)} is per {unit}.",
            Fix("say how many hours of work that is", units={"rate": Ask("8h")}),
        )
    return unit
