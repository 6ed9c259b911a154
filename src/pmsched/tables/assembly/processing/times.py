"""Choosing the way to find the times."""

from typing import NamedTuple

import numpy as np

from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.assembly.processing.durations import from_durations, from_machine_rows, from_product_columns
from pmsched.tables.assembly.processing.rates import from_quantities
from pmsched.tables.assembly.processing.sources import TimeSources
from pmsched.tables.messages import quote
from pmsched.tables.units import StatedTimes
from pmsched.tables.values.column import Column


class Processing(NamedTuple):
    """`times` have a row for each machine, and infinity where it cannot run the job."""

    jobs: Jobs
    machines: Machines
    times: StatedTimes
    from_rates: bool


def processing_times(jobs: Jobs, machines: Machines, eligible: Column | None, notes: list[str]) -> Processing:
    sources = TimeSources(jobs, machines, eligible, notes)
    given = from_durations(sources) or from_machine_rows(sources) or from_product_columns(sources)
    times, from_rates = (given, False) if given else from_quantities(sources)
    values = np.where(sources.allowed & ~np.isnan(times.values), times.values, np.inf)
    if (stuck := np.isinf(values).all(axis=0)).any():
        at = int(stuck.argmax())
        raise InputError(
            f"{jobs.table.grid.name}, row {jobs.table.rows[at] + 1}: no machine can run the job "
            f"{quote(jobs.names[at])}. Check its times, its eligible machines and the machines' products."
        )
    return Processing(jobs, machines, StatedTimes(values, times.unit), from_rates)
