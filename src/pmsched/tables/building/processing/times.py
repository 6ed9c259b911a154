"""Each job's time on each machine, from the one source that the mapping has for it."""

from typing import NamedTuple

import numpy as np

from pmsched.tables.building.eligibility import Rows
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.processing.durations import from_durations
from pmsched.tables.building.processing.rates import from_cycles, from_rates
from pmsched.tables.building.processing.source import time_sources
from pmsched.tables.issues import Findings, Location, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Mask, StatedTimes

_READERS = {"duration": from_durations, "cycle": from_cycles, "rate": from_rates}


class Processing(NamedTuple):
    """`times` have a row for each machine, and infinity where it cannot run the job. `role` is that of their source."""

    times: StatedTimes
    role: str


def processing_times(jobs: Jobs, machines: Machines, rows: Rows, allowed: Mask, findings: Findings) -> Processing:
    grid = jobs.table.grid
    sources = time_sources(jobs, machines, rows, allowed, findings)
    if len(sources) != 1:
        found = listed(source.columns[0].label for source in sources) or "none"
        message = f"The jobs of {grid.name} need one duration, rate or time per piece, and the mapping has {found}."
        raise refuse("incomplete", grid, message)
    times = _READERS[sources[0].role](sources[0], findings)
    values = np.where(allowed & ~np.isnan(times.values), times.values, np.inf)
    if stuck := np.flatnonzero(np.isinf(values).all(axis=0)).tolist():
        row = jobs.table.rows[stuck[0]] + 1
        more = f" Nor can any run {listed((jobs.names[at] for at in stuck[1:]), 5)}." if stuck[1:] else ""
        raise refuse(
            "no-eligible-machine",
            Location(grid.name, row=row),
            f"{grid.name}, row {row}: no machine can run the job {quote(jobs.names[stuck[0]])}.{more} "
            "Check its times, its eligible machines and the machines' products.",
        )
    return Processing(StatedTimes(values, times.unit), sources[0].role)
