"""Checking the times and names that an `Instance` is given."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.errors import InputError
from pmsched.problem.limits import MAX_TIME, MIN_TIME

Times = NDArray[np.float64]
Numbers = NDArray[np.int64]


def as_array(key: str, values: Any) -> Times:
    """Copy `values` as floats, with infinity for None."""
    try:
        array = np.array(values, order="C")
        if array.dtype == object:
            if any(isinstance(value, str | bytes | bool) for value in array.flat):
                raise TypeError
            array = np.where(np.equal(array, None), np.inf, array)  # type: ignore[call-overload]
        elif array.dtype.kind not in "iuf":
            raise TypeError
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key} must hold only numbers, in rows of equal length.") from None


def check_range(key: str, times: Times) -> None:
    usable = ((times >= MIN_TIME) & (times <= MAX_TIME)) | (times == 0) | (times == np.inf)
    if not usable.all():
        place = np.unravel_index(usable.argmin(), times.shape)
        value = times[place]
        rule = "must not be negative" if value < 0 else f"must be 0 or from {MIN_TIME:g} to the limit of {MAX_TIME:g}"
        raise InputError(f"{key}{''.join(f'[{i}]' for i in place)} {rule}, got {value:g}.")


def stored_rows(times: NDArray[Any]) -> NDArray[Any]:
    """Of times by machine and job, the one row that all machines share in memory; else all rows."""
    return times if times.strides[0] else times[:1]


def per_machine(key: str, values: Any, machines: int, jobs: int) -> Times:
    times = np.zeros(jobs) if values is None else as_array(key, values)
    if times.shape not in ((jobs,), (1, jobs), (machines, jobs)):
        raise InputError(f"{key} must have {jobs} times, or {machines} rows of {jobs}; got the shape {times.shape}.")
    check_range(key, times)
    if times.ndim == 2 and all(row.tobytes() == times[0].tobytes() for row in times[1:]):
        times = times[0].copy()  # stored once, it is cheap on any number of machines
    return np.broadcast_to(times, (machines, jobs))


def as_names(kind: str, names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{kind[0].upper()}{number}" for number in range(1, count + 1))
    if isinstance(names, str):
        raise InputError(f"{kind}_names must be a list of names, got the text {names!r}.")
    plural = "families" if kind == "family" else f"{kind}s"
    if len(names) != count:
        raise InputError(f"There are {count} {plural} but {len(names)} {kind} names.")
    texts = tuple(map(str, names))
    if len(set(texts)) < count:
        repeated = next(name for name, uses in Counter(texts).items() if uses > 1)
        raise InputError(f"Two {plural} have the name {repeated!r}.")
    return texts
