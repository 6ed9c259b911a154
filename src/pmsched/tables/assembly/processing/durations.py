"""Times that are given as such: by job, or by machine and product."""

from dataclasses import replace

import numpy as np

from pmsched.problem import InputError
from pmsched.tables.assembly.processing.batches import count_batches
from pmsched.tables.assembly.processing.sources import TimeSources
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats, StatedTimes, stacked
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import read_times
from pmsched.tables.values.text import has_word


def from_durations(sources: TimeSources) -> StatedTimes | None:
    table, own = sources.jobs.table, sources.own.get("duration")
    if _is_per_piece(table) and not own:
        return None
    column = table.column("duration")
    if column and own:
        raise InputError(
            f"{table.grid.name} has durations both in {quote(column.label)} and for each machine. "
            "Use the machines' with --column duration= or delete their columns."
        )
    if own:
        _check_not_ticks(sources, own)
        times = stacked([sources.jobs.times(column, "duration") for column in own])
        _doubt_zeros(sources, own[0], np.where(sources.allowed, times.values, np.nan))
        return _for_batches(sources, own[0], times.values, times.unit)
    if column is None:
        return None
    times = sources.jobs.times(column, "duration")
    sources.jobs.check_filled(column, times.values)
    return _for_batches(sources, column, _at_speed(sources, column, times.to(times.unit)), times.unit)


def from_machine_rows(sources: TimeSources) -> StatedTimes | None:
    """From a machines table with a row for each machine and product."""
    table = sources.machines.table
    if table is None or "products" not in table.used.values() or sources.by_product:
        return None
    timed = replace(table, vocabulary=words.JOBS_TABLE)
    found = timed.candidates("duration")
    # In a row for each machine, a column such as "Hours" is more likely how long the machine works.
    if not found or (
        len(table.rows) == len(sources.machines.names) and found[0].header.tier(words.DURATION) not in (0, None)
    ):
        return None
    if (quantity := sources.jobs.table.candidates("quantity")) and not timed.named("duration"):
        if sources.paces():
            return None
        raise InputError(
            f"{table.grid.name}: {quote(found[0].label)} can be for a whole job, or for one unit of its "
            f"{quote(quantity[0].label)}. Say which with --column duration=HEADER or --column cycle=HEADER."
        )
    column = timed.require("duration")
    times = read_times(column, sources.options, "duration", column.where)
    return _for_batches(sources, column, times.to(times.unit)[sources.rows], times.unit)


def from_product_columns(sources: TimeSources) -> StatedTimes | None:
    """From a machines table with a column for each product, unless those are rates."""
    if (
        not sources.by_product
        or sources.jobs.table.candidates("quantity")
        or any(map(_is_rate, set(sources.by_product)))
    ):
        return None
    first = sources.by_product[0]
    unit = read_times(first, sources.options, "duration", first.where).unit
    if unit is None:
        sources.notes.append(f"Warning: took the numbers in {first.grid.name} for times, not rates.")
    read = {c: read_times(c, sources.options, "duration", c.where).to(unit) for c in set(sources.by_product)}
    times = np.array([read[column][sources.rows[:, 0]] for column in sources.by_product]).T
    _doubt_zeros(sources, first, np.where(sources.allowed, times, np.nan))
    return _for_batches(sources, first, times, unit)


def _is_per_piece(jobs: Table) -> bool:
    """A "Unit run time" is the duration only where there is no quantity to multiply it by."""
    found = jobs.candidates("duration")
    return found == jobs.candidates("cycle") and bool(jobs.candidates("quantity")) and not jobs.named("duration")


def _for_batches(sources: TimeSources, column: Column, times: Floats, unit: str | None) -> StatedTimes:
    batches = count_batches(sources.jobs, column, sources.notes)
    return StatedTimes(np.where(np.isinf(times), np.nan, times) * batches, unit)


def _check_not_ticks(sources: TimeSources, own: list[Column]) -> None:
    """Whatever their headers say, machines' columns of only 0 and 1 most likely tell where a job can run."""
    texts = {text for column in own for text in column.values if text}
    if texts != {"0", "1"} or "duration" in sources.options.columns:
        return
    doubt = f"{own[0].grid.name}: the machines' times, such as {quote(own[0].label)}, are only 0 and 1"
    if rivals := [c for c in sources.jobs.table.unused() if c.has_numbers and c.header.text]:
        raise InputError(
            f"{doubt}, like ticks. If the times are in {listed(c.label for c in rivals)}, name that column with "
            "--column duration=HEADER. To take 0 and 1 for the times, use --column duration="
        )
    sources.notes.append(f"Warning: {doubt}. If they are ticks, add a column of durations.")


def _doubt_zeros(sources: TimeSources, column: Column, times: Floats) -> None:
    """Exports write 0 for an empty cell, and the job would then go to the very machine that cannot run it."""
    if (doubtful := (times == 0) & (np.isfinite(times) & (times > 0)).any(axis=0)).any():
        machine, job = np.argwhere(doubtful)[0]
        sources.notes.append(
            f"Warning: by {column.grid.name}, {quote(sources.jobs.names[job])} takes no time on "
            f"{quote(sources.machines.names[machine])}. Where a 0 means that it cannot run there, leave the cell empty."
        )


def _at_speed(sources: TimeSources, duration: Column, values: Floats) -> Floats:
    table = sources.machines.table
    speeds, rates = (table.candidates("speed"), table.candidates("rate")) if table else ([], [])
    factor = [column for column in speeds if "%" in column.label or has_word(column.label, words.FACTOR)]
    others = [*rates, *speeds, *sources.by_product, *sources.own.get("rate", ())]
    if others and not factor and sources.jobs.table.candidates("quantity"):
        raise InputError(
            f"{duration.grid.name}: a job's time can be its {quote(duration.label)}, or its quantity divided by "
            f"{quote(others[0].label)}. "
            "Use the rates with --column duration= or the durations with --column quantity="
        )
    speed = sources.machines.column("speed")
    if speed is None:
        if others:
            sources.notes.append(f"Warning: ignored the rates in {others[0].grid.name}, as no job has a quantity.")
        return values
    sources.notes.append(f"A job's time is its duration divided by the machine's {quote(speed.label)}.")
    in_percent = "%" in speed.label and not any("%" in text for text in speed.texts)
    speeds_read = sources.machine_amounts(speed, empty=1.0 if factor and "%" not in speed.label else np.nan)
    if not (in_percent or factor) and (speeds_read > 10).all():
        raise InputError(
            f"{speed.grid.name}: {quote(speed.label)} is too large for a factor on the durations. If it is a "
            "percentage, add (%) to its header; to ignore it use --column speed="
        )
    return values * (100 if in_percent and (speeds_read > 5).any() else 1) / speeds_read


def _is_rate(column: Column) -> bool:
    return any("<rate>" in parse_header(text).keys for text in (column.label, *column.titles)) or has_word(
        column.label, *words.RATE
    )
