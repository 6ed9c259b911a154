"""Times by product that are for one batch, of which a job may need several."""

import numpy as np

from pmsched.formats.tables import words
from pmsched.formats.tables.assembly.jobs import Jobs
from pmsched.formats.tables.messages import quote
from pmsched.formats.tables.roles.headers import has_word
from pmsched.formats.tables.roles.table import Column
from pmsched.formats.tables.units import Floats, measure_ratio, scaled


def count_batches(jobs: Jobs, duration: Column, notes: list[str]) -> Floats | float:
    """How often each job takes the `duration`: once, unless the tables count its batches or give their size."""
    table = jobs.table
    if duration.grid in jobs.by_job:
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
    if len(counts) == 1:
        notes.append(f"A job's time is its {quote(counts[0].label)} times {quote(duration.label)}.")
        return _filled(jobs, counts[0], "batches")
    if len(quantities) == len(sizes) == 1 and (
        ratio := measure_ratio(sizes[0].header.measure, quantities[0].header.measure)
    ):
        size = scaled(_filled(jobs, sizes[0], "batch size"), ratio)
        jobs.check_filled(sizes[0], np.where(size > 0, size, np.nan))
        notes.append(
            f"Warning: a job takes {quote(duration.label)} for each whole or begun {quote(sizes[0].label)} in its "
            f"{quote(quantities[0].label)}. If that is the time of the whole job, use --column quantity="
        )
        return np.ceil(np.round(_filled(jobs, quantities[0], "quantity") / size, 9))
    if (counts or quantities) and "duration" not in table.options.columns:
        notes.append(
            f"Warning: took {quote(duration.label)} in {duration.grid.name} for the whole job, whatever its "
            f"{quote((counts or quantities)[0].label)}. If it is for one unit of that, use --column cycle=HEADER."
        )
    return 1.0


def _filled(jobs: Jobs, column: Column, role: str) -> Floats:
    amounts = jobs.amounts(jobs.table.use(column, role))
    jobs.check_filled(column, amounts)
    return amounts
