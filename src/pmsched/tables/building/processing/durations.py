"""Times that are given as such, for a whole job or for one of its batches."""

import numpy as np

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.processing.measures import Measure, how_many, quantity_measures
from pmsched.tables.building.processing.rates import quantities
from pmsched.tables.building.processing.source import TimeSource
from pmsched.tables.issues import Findings
from pmsched.tables.messages import quote
from pmsched.tables.units import Floats, StatedTimes
from pmsched.tables.values.column import Column


def from_durations(source: TimeSource, findings: Findings) -> StatedTimes:
    times = source.times()
    values = times.values
    if source.shape in ("job and machine", "machine and product"):
        _doubt_zeros(source, np.where(source.allowed, values, np.nan), findings)
    if speed := source.machines.column("speed"):
        findings.note("times", speed, f"A job's time is its duration divided by the machine's {quote(speed.label)}.")
        values = values * speed.mapped.multiple / source.machine_amounts(speed)
    return StatedTimes(values * _how_often(source.jobs, source.columns[0], findings), times.unit)


def _how_often(jobs: Jobs, duration: Column, findings: Findings) -> Floats | float:
    """How often each job takes the `duration`: once, unless the tables count its batches or say what is left."""
    what = quote(duration.label)
    if base := jobs.table.column("base_quantity"):
        findings.note("times", base, f"{what} is for the {quote(base.label)}, and a job takes it in proportion.")
        return _shares(jobs, base)
    if size := jobs.table.column("batch_size"):
        findings.note("times", size, f"A job takes {what} for each whole or begun {quote(size.label)}.")
        return np.ceil(np.round(_shares(jobs, size), 9))
    share = jobs.progress.share if jobs.progress else 1.0
    if batches := jobs.table.column("batches"):
        findings.note("times", batches, f"A job's time is its {quote(batches.label)} times {what}.")
        return jobs.amounts(batches) * share
    return share


def _shares(jobs: Jobs, size: Column) -> Floats:
    """How many times the `size` goes into each job's quantity."""
    sizes = jobs.amounts(size)
    jobs.check_filled(size, np.where(sizes > 0, sizes, np.nan))
    quantity, amounts = quantities(jobs)
    measures, codes = quantity_measures(jobs.table, quantity)
    ratios = np.array([float(how_many(measure, Measure.of(size))) for measure in measures])
    return np.asarray(amounts / (sizes * ratios[codes]))


def _doubt_zeros(source: TimeSource, times: Floats, findings: Findings) -> None:
    """Exports write 0 for an empty cell, and the job would then go to the very machine that cannot run it."""
    if (doubtful := (times == 0) & (times > 0).any(axis=0)).any():
        machine, job = np.argwhere(doubtful)[0]
        grid = source.columns[0].grid
        findings.warn(
            "zero-time",
            grid,
            f"By {grid.name}, {quote(source.jobs.names[job])} takes no time on "
            f"{quote(source.machines.names[machine])}. Where a 0 means that it cannot run there, leave the cell empty.",
        )
