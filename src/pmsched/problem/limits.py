"""The largest input that pmsched takes. Readers check a size before they allocate it."""

from pmsched.problem.errors import InputError

MAX_JOBS = 10_000  # with setups by job
MAX_JOBS_IN_FAMILIES = 50_000
MAX_FAMILIES = MAX_JOBS
MAX_MACHINES = 1_000
MAX_SETUP_CELLS = 200_000_000  # 1.6 GB of setups
MAX_JOBS_BY_KIND = 25_000_000  # jobs x kinds of machine, to be solved
_SETUPS_PER_PAIR = 9  # so many setup times take the memory of one job on one kind of machine
MAX_SPELLS = 2_000_000  # of working time in the longest possible plan, over all distinct calendars
MAX_TIME = 1e12
MIN_TIME = 1e-12  # of a time that is not zero
MAX_HORIZON = 2.0**53  # beyond it, a sum of whole numbers is no longer exact in floating point


def check_size(num_jobs: int, num_machines: int, num_matrices: int = 1, families: int | None = None) -> None:
    """Refuse an instance that is empty or too large. With a number of `families`, its setups are by family."""
    limit = MAX_JOBS if families is None else MAX_JOBS_IN_FAMILIES
    if not 1 <= num_jobs <= limit:
        advice = f" With setups by family it is {MAX_JOBS_IN_FAMILIES:,}." * (limit < num_jobs <= MAX_JOBS_IN_FAMILIES)
        raise InputError(f"The number of jobs must be from 1 to the limit of {limit:,}, got {num_jobs:,}.{advice}")
    if families is not None and families > MAX_FAMILIES:
        raise InputError(f"There are {families:,} families; the limit is {MAX_FAMILIES:,}.")
    if not 1 <= num_machines <= MAX_MACHINES:
        raise InputError(
            f"The number of machines must be from 1 to the limit of {MAX_MACHINES:,}, got {num_machines:,}."
        )
    size, kind = (num_jobs, "jobs") if families is None else (families, "families")
    if (cells := num_matrices * size**2) > MAX_SETUP_CELLS:
        raise InputError(
            f"{num_matrices:,} setup matrices of {size:,} {kind} hold {cells:,} times; "
            f"the limit is {MAX_SETUP_CELLS:,}."
        )


def check_kinds(num_jobs: int, num_kinds: int, num_setups: int) -> None:
    """Refuse to solve an instance whose jobs, as each kind of machine sees them, would not fit in memory."""
    limit = MAX_JOBS_BY_KIND - num_setups // _SETUPS_PER_PAIR
    if (pairs := num_jobs * num_kinds) > limit:
        raise InputError(
            f"{num_jobs:,} jobs on {num_kinds:,} different machines make {pairs:,} pairs; beside {num_setups:,} setup "
            f"times, the limit is {limit:,}. Machines count as one if their times, calendars, frozen jobs and previous "
            "plans are the same. Plan fewer jobs or machines at once."
        )


def fits_by_job(num_jobs: int, num_matrices: int) -> bool:
    return num_jobs <= MAX_JOBS and num_matrices * num_jobs**2 <= MAX_SETUP_CELLS


def check_expansion(num_jobs: int, num_matrices: int) -> None:
    """Refuse to turn setups by family into setups by job that would be too large."""
    if not fits_by_job(num_jobs, num_matrices):
        raise InputError(
            f"This needs the setups by job, and for {num_jobs:,} jobs they would be {num_matrices * num_jobs**2:,} "
            f"times; the limits are {MAX_JOBS:,} jobs and {MAX_SETUP_CELLS:,} times. "
            "The method hybrid and Instance.family_setup keep them by family."
        )
