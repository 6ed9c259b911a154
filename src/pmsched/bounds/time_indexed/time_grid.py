"""What the kernels see of one kind of machine: its jobs and setups in whole steps, and what lateness costs."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.jit import Floats, Ints, Ints2, inlined

GRID_JOB = np.dtype(
    [
        ("number", "i8"),  # in the plant
        ("family", "i8"),
        ("duration", "i8"),  # at least 1, with the least setup before it
        ("first_end", "i8"),
        ("last_end", "i8"),
        ("due", "f8"),
        ("late_after", "f8"),
        ("rate", "f8"),  # a late job costs this for each tick since it was due,
        ("fine", "f8"),  # and this once
    ]
)
GridJobs = Annotated[NDArray[Any], numba.from_dtype(GRID_JOB)[::1]]


class TimeGrid(NamedTuple):
    """What one kind of machine can run. Times are steps of its working time, and `clock` gives each step's tick."""

    jobs: GridJobs  # by family, and then by due date
    initial_setup: Ints  # by family. Both are what a setup takes beyond the least
    setup: Ints2
    clock: Floats


@inlined
def cost_at(job: Any, clock: float) -> float:
    """What a job costs if it ends at this tick. It is rounded down to a whole number, so that sums are exact."""
    return np.floor(job.rate * (clock - job.due) + job.fine) if clock > job.late_after else 0.0
