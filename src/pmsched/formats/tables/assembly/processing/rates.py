"""Times from quantities, and rates or times per piece."""

from fractions import Fraction

import numpy as np

from pmsched.formats.tables.assembly.processing.sources import TimeSources
from pmsched.formats.tables.messages import TEMPLATE_ADVICE, MissingData, listed, quote
from pmsched.formats.tables.roles.headers import parse_header
from pmsched.formats.tables.roles.numbers import read_amounts, read_times
from pmsched.formats.tables.roles.table import Column
from pmsched.formats.tables.units import SECONDS, Floats, StatedTimes, measure_ratio, scaled
from pmsched.problem import InputError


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
        return _by_cycle(sources, amounts, columns), False
    return _by_rate(sources, quantity, amounts, columns), True


def _spread(sources: TimeSources, columns: list[Column], values: dict[Column, Floats]) -> Floats:
    """Lay out the values of a source by machine and job."""
    if columns[0] in sources.jobs.table.columns:
        return np.array([values[column] for column in columns])
    if columns is sources.by_product:
        return np.array([values[column][sources.rows[:, 0]] for column in columns]).T
    return values[columns[0]][sources.rows]


def _by_cycle(sources: TimeSources, amounts: Floats, columns: list[Column]) -> StatedTimes:
    read = {column: read_times(column, sources.options, "duration", column.where) for column in columns}
    unit = read[columns[0]].unit
    cycles = _spread(sources, columns, {column: times.to(unit) for column, times in read.items()})
    sources.notes.append(f"A job's time is its quantity times {quote(columns[0].label)}.")
    return StatedTimes(amounts * np.where(np.isinf(cycles), np.nan, cycles), unit)


def _by_rate(sources: TimeSources, quantity: Column, amounts: Floats, columns: list[Column]) -> StatedTimes:
    if len(columns) == 1 and columns[0] not in sources.jobs.table.columns and columns is not sources.by_product:
        sources.machine_amounts(columns[0])  # a machine without a rate is a mistake
    stated = {column: _rate_unit(sources, column) for column in columns}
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
        read = read_amounts(column, sources.options)
        rates[column] = scaled(np.where((read > 0) & np.isfinite(read), read, np.nan), ratio)
    sources.notes.append(
        f"A job's time is its {quote(quantity.label)} divided by the rate ({quote(columns[0].label)})."
    )
    return StatedTimes(amounts / _spread(sources, columns, rates), unit)


def _rate_unit(sources: TimeSources, column: Column) -> tuple[str | None, str | None]:
    """The unit of time that a rate is per, and what it measures."""
    titled = (header for header in map(parse_header, column.titles) if "<rate>" in header.keys)
    header = column.header if column.header.unit else next(titled, column.header)
    unit = sources.options.unit("rate") or header.unit
    if unit and unit not in SECONDS:
        raise InputError(
            f"{column.grid.name}: a rate must be per s, min, h or d, but {quote(column.label)} is per {unit}."
        )
    return unit, header.measure
