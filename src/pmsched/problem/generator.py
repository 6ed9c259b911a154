"""The paper's random instances."""

import hashlib
from dataclasses import dataclass

import numpy as np

from pmsched.problem.errors import InputError
from pmsched.problem.instance import Instance, Times
from pmsched.problem.limits import check_size

REVISION = 1  # raise it when the same arguments give another instance
LONGEST_JOB = 100
MAX_SETUP_RATIO = 1e6


@dataclass(frozen=True)
class Group:
    """Setups from i to j are drawn from [low, high] x min(p_i, p_j), and rounded down."""

    name: str
    low: float
    high: float

    def __post_init__(self) -> None:
        if not 0 <= self.low <= self.high <= MAX_SETUP_RATIO:
            raise InputError(
                f"Group {self.name!r} needs 0 <= low <= high <= {MAX_SETUP_RATIO:g}, "
                f"got low {self.low} and high {self.high}."
            )


GROUPS = {
    group.name: group
    for group in (
        Group("G1", 0.01, 0.1),
        Group("G2", 0.05, 0.1),
        Group("G3", 0.1, 0.2),
        Group("G4", 0.1, 0.5),
        Group("G5", 0.2, 0.5),
    )
}


def generate(*, jobs: int, machines: int, group: str | Group, seed: int = 1, replication: int = 1) -> Instance:
    """Draw an instance that depends on these arguments alone, and not on the group's name."""
    for name, value in {"jobs": jobs, "machines": machines, "seed": seed, "replication": replication}.items():
        if not isinstance(value, int | np.integer):
            raise InputError(f"{name} must be a whole number, got {value!r}.")
    check_size(jobs, machines)
    if isinstance(group, str):
        if group.upper() not in GROUPS:
            raise InputError(f"Unknown group {group!r}; choose from {', '.join(GROUPS)}.")
        group = GROUPS[group.upper()]
    low, high = float(group.low), float(group.high)
    key = f"pmsched {int(seed)} {int(machines)} {int(jobs)} {low!r} {high!r} {int(replication)}"
    processing = 1 + np.floor(LONGEST_JOB * _uniform(f"{key} processing", jobs))
    setup = np.empty((jobs, jobs))
    for job in range(jobs):
        ratio = low + (high - low) * _uniform(f"{key} setup {job}", jobs)
        setup[job] = np.floor(ratio * np.minimum(processing[job], processing))
    return Instance(machines, processing, setup)


def _uniform(key: str, count: int) -> Times:
    """Numbers in [0, 1) from SHAKE-256, since NumPy does not promise to keep its random streams."""
    words = np.frombuffer(hashlib.shake_256(key.encode()).digest(8 * count), dtype="<u8")
    return np.asarray((words >> np.uint64(11)) * 2.0**-53, dtype=np.float64)
