"""Times by product that are for one batch, of which a job may need several."""

import itertools

import numpy as np

from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.processing.measures import Measure, how_many, quantity_measures
from pmsched.tables.inspection import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats, measure_ratio
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word


def count_batches(jobs: Jobs, duration: Column, notes: list[str]) -> Floats | float:
    """How often each job takes the `duration`: once, unless the tables count its batches or give their size."""
    table = jobs.table
    if duration.grid in jobs.by_job:
        notes += _doubt_fixed_time(table, duration)
        return 1.0
    own = [column for column in table.unused() if column.grid is table.grid and column.has_numbers]
    counts = [column for column in own if has_word(column.label, words.BATCHES)]
    quantities = [
        column
        for column in own
        if column in table.candidates("quantity") or column.header.tier(words.QUANTITY[:1]) == 0
    ]
    quantities = [] if table.options.columns.get("quantity") == "" else quantities
    sizes = [c for c in table.unused() if c.grid is not table.grid and c.header.tier([words.BATCH_SIZE]) is not None]
    bases = [c for c in table.unused() if c.grid is duration.grid and c.header.tier([words.BASE_QUANTITY]) is not None]
    if len(quantities) == len(bases) == 1 and not counts:
        notes.append(f"{quote(duration.label)} is for the {quote(bases[0].label)}, and a job takes it in proportion.")
        return _shares(jobs, quantities[0], bases[0], "base quantity")
    if len(counts) == 1:
        notes.append(f"A job's time is its {quote(counts[0].label)} times {quote(duration.label)}.")
        return _filled(jobs, counts[0], "batches")
    if len(quantities) == len(sizes) == 1 and measure_ratio(sizes[0].header.measure, quantities[0].header.measure):
        notes.append(
            f"Warning: a job takes {quote(duration.label)} for each whole or begun {quote(sizes[0].label)} in its "
            f"{quote(quantities[0].label)}. If that is the time of the whole job, use --column quantity="
        )
        return np.ceil(np.round(_shares(jobs, quantities[0], sizes[0], "batch size"), 9))
    if (counts or quantities) and "duration" not in table.options.columns:
        notes.append(
            f"Warning: took {quote(duration.label)} in {duration.grid.name} for the whole job, whatever its "
            f"{quote((counts or quantities)[0].label)}. If it is for one unit of that, use --column cycle=HEADER."
        )
    return 1.0


def _doubt_fixed_time(jobs: Table, duration: Column) -> list[str]:
    """Exports repeat a product's time per piece in each of its orders, under a header such as "Standard time"."""
    found = [] if "duration" in jobs.options.columns else jobs.candidates("quantity")
    quantities = [column for column in found if not has_word(column.label, "weight peso gewicht poids")]  # of lateness
    for quantity, product in itertools.product(quantities[:1], [*jobs.candidates("family"), duration]):
        is_fixed = product.determines(duration) and (product is not duration or len(duration.values) == 1)
        if is_fixed and quantity.has_numbers and not product.determines(quantity):
            return [
                f"Warning: took {quote(duration.label)} for the whole job, though it does not change with "
                f"{quote(quantity.label)}. If it is for one unit of that, use --column cycle=HEADER."
            ]
    return []


def _shares(jobs: Jobs, quantity: Column, size: Column, role: str) -> Floats:
    """How many times the `size` goes into each job's quantity."""
    sizes = _filled(jobs, size, role)
    jobs.check_filled(size, np.where(sizes > 0, sizes, np.nan))
    measures, codes = quantity_measures(jobs.table, quantity)
    ratios = np.array([float(how_many(measure, Measure.of(size.header, size))) for measure in measures])
    return np.asarray(_filled(jobs, quantity, "quantity") / (sizes * ratios[codes]))


def _filled(jobs: Jobs, column: Column, role: str) -> Floats:
    amounts = jobs.amounts(jobs.table.use(column, role))
    jobs.check_filled(column, amounts)
    return amounts
