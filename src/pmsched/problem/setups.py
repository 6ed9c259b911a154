"""Checking setup matrices, by job or by family, and storing each distinct one once."""

from typing import Any

import numpy as np

from pmsched.problem.arguments import Numbers, Times, as_array, check_range
from pmsched.problem.errors import InputError
from pmsched.problem.limits import MAX_FAMILIES, check_size


def as_families(values: Any, jobs: int) -> Numbers:
    numbers = as_array("family", values)
    if numbers.shape != (jobs,):
        raise InputError(f"family must have a number for each of {jobs} jobs; got the shape {numbers.shape}.")
    usable = (numbers >= 0) & (numbers < MAX_FAMILIES) & (numbers == np.floor(numbers))
    if not usable.all():
        job = int(usable.argmin())
        raise InputError(f"family[{job}] must be a whole number from 0 to {MAX_FAMILIES - 1:,}, got {numbers[job]:g}.")
    family = numbers.astype(np.int64)
    family.flags.writeable = False
    return family


def matrices_by_job(setup: Any, given_index: Any, machines: int, jobs: int) -> tuple[Times, Numbers]:
    """The distinct matrices, with zeros on the diagonal, and each machine's number among them."""
    given = np.zeros((jobs, jobs)) if setup is None else as_array("setup", setup)
    matrices = _stacked(given, given_index, machines, jobs, "")
    check_size(jobs, machines, len(matrices))
    matrices[:, np.arange(jobs), np.arange(jobs)] = 0
    check_range("setup", given)
    return _distinct(matrices, matrices, given_index, machines)


def matrices_by_family(
    setup: Any, given_index: Any, machines: int, family: Numbers, named: int
) -> tuple[Times, Numbers]:
    """Like `matrices_by_job`, but the diagonal counts. `named` families have names, whether or not they have jobs."""
    needed = int(family.max()) + 1
    given = np.zeros((max(needed, named),) * 2) if setup is None else as_array("setup", setup)
    matrices = _stacked(given, given_index, machines, max([needed, *given.shape[-1:]]), " by family")
    check_size(len(family), machines, len(matrices), families=matrices.shape[-1])
    check_range("setup", given)
    return _distinct(matrices, without_unused(matrices, family), given_index, machines)


def without_unused(matrices: Times, family: Numbers) -> Times:
    """Zero what no pair of jobs can pay: a family with no job, and the diagonal of a family with one."""
    sizes = np.bincount(family, minlength=matrices.shape[-1])
    unused = ~np.outer(sizes > 0, sizes > 0) | np.diag(sizes < 2)
    return np.where(unused, 0.0, matrices) if unused.any() else matrices


def by_job(matrices: Any, family: Numbers) -> Any:
    """Expand matrices by family."""
    expanded = matrices.take(family, axis=1).take(family, axis=2)
    expanded[:, np.arange(len(family)), np.arange(len(family))] = 0
    return expanded


def _stacked(given: Times, given_index: Any, machines: int, size: int, kind: str) -> Times:
    if (
        given.ndim not in (2, 3)
        or given.shape[-2:] != (size, size)
        or (given.ndim == 3 and given_index is None and len(given) not in (1, machines))
    ):
        raise InputError(
            f"setup must be one {size} x {size} matrix{kind}, or {machines} of them; got the shape {given.shape}."
        )
    return given if given.ndim == 3 else given[None]


def _distinct(matrices: Times, compared: Times, given_index: Any, machines: int) -> tuple[Times, Numbers]:
    index = np.arange(machines) % len(matrices) if given_index is None else np.asarray(given_index)
    if index.shape != (machines,) or index.dtype.kind not in "iu" or index.min() < 0 or index.max() >= len(matrices):
        raise InputError(f"setup_index must give each of {machines} machines a number from 0 to {len(matrices) - 1}.")
    kept: list[int] = []
    position: dict[int, int] = {}
    by_first_row: dict[bytes, list[int]] = {}  # most differ there already
    for used in dict.fromkeys(index.tolist()):
        rivals = by_first_row.setdefault((compared[used, 0] + 0.0).tobytes(), [])  # adding 0 makes -0 a 0
        alike = (at for at in rivals if np.array_equal(compared[used], compared[kept[at]]))
        position[used] = next(alike, len(kept))
        if position[used] == len(kept):
            rivals.append(len(kept))
            kept.append(used)
    if kept != list(range(len(matrices))):
        matrices = matrices[kept]
    index = np.array([position[used] for used in index.tolist()], dtype=np.int64)
    matrices.flags.writeable = index.flags.writeable = False
    return matrices, index
