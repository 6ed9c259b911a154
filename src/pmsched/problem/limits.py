"""The largest input that pmsched takes. Readers check a size before they allocate it."""

from pmsched.problem.errors import InputError

MAX_JOBS = 10_000
MAX_MACHINES = 1_000
MAX_SETUP_CELLS = 200_000_000  # 1.6 GB of setups
MAX_TIME = 1e12
MIN_TIME = 1e-12  # of a time that is not zero
MAX_HORIZON = 2.0**53  # beyond it, a sum of whole numbers is no longer exact in floating point


def check_size(num_jobs: int, num_machines: int, num_matrices: int = 1) -> None:
    """Refuse an instance that is empty or too large."""
    if not 1 <= num_jobs <= MAX_JOBS:
        raise InputError(f"The number of jobs must be from 1 to the limit of {MAX_JOBS:,}, got {num_jobs:,}.")
    if not 1 <= num_machines <= MAX_MACHINES:
        raise InputError(
            f"The number of machines must be from 1 to the limit of {MAX_MACHINES:,}, got {num_machines:,}."
        )
    if (cells := num_matrices * num_jobs**2) > MAX_SETUP_CELLS:
        raise InputError(
            f"{num_matrices:,} setup matrices of {num_jobs:,} jobs hold {cells:,} times; "
            f"the limit is {MAX_SETUP_CELLS:,}."
        )
