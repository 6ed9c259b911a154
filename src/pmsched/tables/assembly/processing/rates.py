"""Times from quantities, and rates or times per piece."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import InputError
from pmsched.tables.assembly.processing.measures import Measure, how_many, quantity_measures
from pmsched.tables.assembly.processing.sources import TimeSources
from pmsched.tables.inspection.headers import is_rate_units, parse_header
from pmsched.tables.messages import TEMPLATE_ADVICE, MissingData, listed, quote
from pmsched.tables.units import SECONDS, Floats, StatedTimes
from pmsched.tables.values.column import Column, Header
from pmsched.tables.values.numbers import read_amounts, read_times

Codes = NDArray[np.int64]


def from_quantities(sources: TimeSources) -> tuple[StatedTimes, bool]:
    """The times, and whether they come from rates and not from times per piece."""
    table = sources.jobs.table
    quantity = table.column("quantity")
    if quantity is None:
        raise MissingData(
            f"{table.grid.name} has no duration or quantity column among {listed(c.label for c in table.columns)}. "
            "Name it with --column duration=HEADER or --column quantity=HEADER. "
            "For a column of times per machine, list those machines with --machines FILE; "
            f"for times by product, give their table with --products FILE. {TEMPLATE_ADVICE}"
        )
    amounts = sources.jobs.amounts(quantity)
    sources.jobs.check_filled(quantity, amounts)
    paces = sources.paces()
    if len(paces) != 1:
        found = f"several: {listed(columns[0].label for _, columns in paces)}" if paces else "none"
        raise (InputError if paces else MissingData)(
            f"{table.grid.name} gives quantities, in {quote(quantity.label)}, which need one rate; "
            f"there are {found}. Give a table with rates (--machines FILE or --products FILE), name the "
            "column with --column rate=HEADER or --column duration=HEADER, or leave one out with --column speed="
        )
    kind, columns = paces[0]
    if kind == "cycle":
        return _by_cycle(sources, quantity, amounts, columns), False
    return _by_rate(sources, quantity, amounts, columns), True


def _spread(sources: TimeSources, columns: list[Column], values: dict[Column, NDArray[Any]]) -> NDArray[Any]:
    """Lay out the values of a source by machine and job."""
    if columns[0] in sources.jobs.table.columns:
        return np.array([values[column] for column in columns])
    if columns is sources.by_product:
        return np.array([values[column][sources.rows[:, 0]] for column in columns]).T
    return values[columns[0]][sources.rows]


def _converted(
    sources: TimeSources, quantity: Column, paces: Floats, kinds: Codes, factor: Callable[[int, Measure], Fraction]
) -> Floats:
    """The `paces` in their jobs' own measures. `factor` is asked once for each of their `kinds` and each measure."""
    measures, of_job = quantity_measures(sources.jobs.table, quantity)
    pairs = kinds * len(measures) + of_job
    is_used = np.isfinite(paces) & (sources.allowed if pairs.shape == sources.allowed.shape else True)
    terms = np.ones((2, pairs.max() + 1))
    for pair in np.flatnonzero(np.bincount(pairs[np.broadcast_to(is_used, pairs.shape)])).tolist():
        terms[:, pair] = factor(pair // len(measures), measures[pair % len(measures)]).as_integer_ratio()
    return np.asarray(paces * terms[0, pairs] / terms[1, pairs])


def _by_cycle(sources: TimeSources, quantity: Column, amounts: Floats, columns: list[Column]) -> StatedTimes:
    read = {column: _cycle_times(sources, column) for column in dict.fromkeys(columns)}
    unit = read[columns[0]].unit
    cycles = _spread(sources, columns, {column: times.to(unit) for column, times in read.items()})
    kinds = _spread(sources, columns, {column: np.full(len(column.rows), at) for at, column in enumerate(read)})
    pieces = [_piece(column) for column in read]
    cycles = _converted(sources, quantity, cycles, kinds, lambda kind, measure: 1 / how_many(measure, pieces[kind]))
    sources.notes.append(f"A job's time is its quantity times {quote(columns[0].label)}.")
    return StatedTimes(amounts * np.where(np.isinf(cycles), np.nan, cycles), unit)


def _cycle_times(sources: TimeSources, column: Column) -> StatedTimes:
    if column in sources.jobs.table.columns:  # it may have a column of units beside it
        return sources.jobs.times(column, "duration")
    return read_times(column, sources.options, "duration", column.where)


def _piece(column: Column) -> Measure:
    """What a time is for. Only "per kg" or "/100" says so: the "M2" of "Cycle time M2" is a machine."""
    headers = (header for header in (column.header, *map(parse_header, column.titles)) if header.per_piece)
    return Measure.of(next(headers, parse_header("")), column)


def _by_rate(sources: TimeSources, quantity: Column, amounts: Floats, columns: list[Column]) -> StatedTimes:
    if len(columns) == 1 and columns[0] not in sources.jobs.table.columns and columns is not sources.by_product:
        sources.machine_amounts(columns[0])  # a machine without a rate is a mistake
    stated: list[tuple[str | None, Measure]] = []
    rates, kinds = {}, {}
    for column in dict.fromkeys(columns):
        headers, codes = _rate_units(sources, column)
        kinds[column] = codes + len(stated)
        stated += [(_per(sources, column, header), Measure.of(header, column)) for header in headers]
        read = read_amounts(column, sources.options) / np.array([header.period for header in headers])[codes]
        rates[column] = np.where((read > 0) & np.isfinite(read), read, np.nan)
    unit = next((per for per, _ in stated if per), None)

    def factor(kind: int, measure: Measure) -> Fraction:
        per, own = stated[kind]
        return how_many(measure, own) * (Fraction(SECONDS[unit], SECONDS[per]) if unit and per else 1)

    sources.notes.append(
        f"A job's time is its {quote(quantity.label)} divided by the rate ({quote(columns[0].label)})."
    )
    spread = _spread(sources, columns, rates), _spread(sources, columns, kinds)
    return StatedTimes(amounts / _converted(sources, quantity, *spread, factor), unit)


def _rate_units(sources: TimeSources, column: Column) -> tuple[list[Header], Codes]:
    """The texts that state the unit of a column of rates, and each row's: its header, a column of units, or a title."""
    header = column.header
    table = sources.jobs.table if column in sources.jobs.table.columns else sources.machines.table
    if table and not header.unit:
        for other in (other for other in table.columns if other.grid is column.grid and is_rate_units(other.values)):
            return list(map(parse_header, table.use(other, "unit").values)), other.codes
        header = next((own for own in map(parse_header, column.titles) if "<rate>" in own.keys), header)
    return [header], np.zeros(len(column.rows), dtype=np.int64)


def _per(sources: TimeSources, column: Column, header: Header) -> str | None:
    """The unit of time that a rate is per."""
    unit = sources.options.unit("rate") or header.unit
    if unit and unit not in SECONDS:
        raise InputError(
            f"{column.grid.name}: a rate must be per s, min, h or d, but {quote(column.label)} is per {unit}. "
            "Divide it by the hours worked in that time, and head it 'per hour'."
        )
    return unit
