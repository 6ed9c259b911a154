"""The general instance: identical machines are its special case."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.errors import InputError
from pmsched.problem.grain import find_grain
from pmsched.problem.limits import MAX_HORIZON, MAX_TIME, MIN_TIME, check_size

Times = NDArray[np.float64]
DURATIONS = ("processing", "setup", "initial_setup", "final_setup")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Jobs, machines and their times, in the user's unit. It cannot be changed once made.

    Parameters
    ----------
    machines
        How many machines there are.
    processing, initial_setup, final_setup
        A time per job, or a row of them per machine. The setups are paid before a machine's first
        job and after its last, and default to zero.
    setup
        ``setup[i][j]`` is paid when j directly follows i: one matrix, or one per machine. The
        diagonal is ignored. Without it there are no setups.
    setup_index
        For machines that share matrices: which matrix of `setup` each machine uses.
    job_names, machine_names, unit
        For display only.

    ``None`` or infinity in place of a time forbids that job on that machine, or that transition.
    The attributes hold infinity there. `processing`, `initial_setup` and `final_setup` always have
    a row per machine; `setup` holds each distinct matrix once, and `setup_on` picks a machine's.
    """

    num_machines: int
    processing: Times
    setup: Times
    setup_index: NDArray[np.int64]
    initial_setup: Times
    final_setup: Times
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    unit: str | None

    def __init__(
        self,
        machines: int,
        processing: Any,
        setup: Any = None,
        initial_setup: Any = None,
        final_setup: Any = None,
        *,
        setup_index: Any = None,
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> None:
        if isinstance(machines, bool) or not isinstance(machines, int | np.integer):
            raise InputError(f"machines must be a whole number, got {machines!r}.")
        machines = int(machines)
        durations = _as_array("processing", processing)
        jobs = durations.shape[-1] if durations.ndim else 1
        check_size(jobs, machines)
        vars(self).update(
            num_machines=machines,
            processing=_per_machine("processing", durations, machines, jobs),
            initial_setup=_per_machine("initial_setup", initial_setup, machines, jobs),
            final_setup=_per_machine("final_setup", final_setup, machines, jobs),
            job_names=_names("job", job_names, jobs),
            machine_names=_names("machine", machine_names, machines),
            unit=unit,
        )
        matrices, index = _distinct_matrices(setup, setup_index, machines, jobs)
        vars(self).update(setup=matrices, setup_index=index)
        if self.horizon > MAX_HORIZON:
            raise InputError(
                f"The times add up to {self.horizon:.3g}, over the limit of {MAX_HORIZON:.3g}. Use a larger unit."
            )

    @property
    def num_jobs(self) -> int:
        return int(self.processing.shape[1])

    def fields(self) -> dict[str, Any]:
        """Every argument of `Instance`, in its shortest form, and None where it has its default.

        This is the one list of an instance's content: copies, native JSON and the digest are made from it.
        """
        matrices = len(self.setup)
        return {
            "machines": self.num_machines,
            "processing": _shared_row(self.processing),
            "setup": self.setup[0] if matrices == 1 else self.setup,
            "setup_index": self.setup_index.tolist() if 1 < matrices < self.num_machines else None,
            "initial_setup": _shared_row(self.initial_setup) if self.initial_setup.any() else None,
            "final_setup": _shared_row(self.final_setup) if self.final_setup.any() else None,
            "job_names": _own_names("job", self.job_names),
            "machine_names": _own_names("machine", self.machine_names),
            "unit": self.unit,
        }

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other values for some of the arguments; None gives the default."""
        return Instance(**self.fields() | changes)

    def setup_on(self, machine: int) -> Times:
        matrix: Times = self.setup[self.setup_index[machine]]
        return matrix

    @cached_property
    def horizon(self) -> float:
        """A time that the sum of all machines' loads exceeds in no schedule."""
        longest_setup = np.maximum(_largest(self.setup, (0, 1)), _largest(self.initial_setup, 0))
        finals = np.sort(_largest(self.final_setup, 0))[-self.num_machines :]
        return float(_largest(self.processing, 0).sum() + longest_setup.sum() + finals.sum())

    @cached_property
    def grain(self) -> Fraction | None:
        """The largest step that every time is a multiple of, or None if there is no usable one."""
        return find_grain([self.processing, self.initial_setup, self.final_setup, *self.setup])

    @cached_property
    def resolution(self) -> float:
        """A difference in makespan that is surely real: the grain, or else the shortest time that is not zero."""
        if self.grain is not None:
            return float(self.grain)
        arrays = (self.processing, self.setup, self.initial_setup, self.final_setup)
        return min(float(times.min(where=times > 0, initial=np.inf)) for times in arrays)

    def __repr__(self) -> str:
        return f"<Instance: {self.num_jobs} jobs, {self.num_machines} machines>"


def replace_times_above(instance: Instance, ceiling: float, replacement: float) -> Instance:
    """A copy with `replacement` for each duration above `ceiling`. What is forbidden stays so."""
    given = {key: times for key, times in instance.fields().items() if key in DURATIONS and times is not None}
    return instance.replace(**{key: np.where((t > ceiling) & (t < np.inf), replacement, t) for key, t in given.items()})


def _shared_row(times: Times) -> Times:
    return times[0] if (times == times[0]).all() else times


def _own_names(kind: str, names: tuple[str, ...]) -> tuple[str, ...] | None:
    return None if names == _names(kind, None, len(names)) else names


def _largest(times: Times, axis: int | tuple[int, ...]) -> Times:
    return np.asarray(times.max(axis=axis, where=np.isfinite(times), initial=0.0))


def _as_array(key: str, values: Any) -> Times:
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


def _check_range(key: str, times: Times) -> None:
    usable = ((times >= MIN_TIME) & (times <= MAX_TIME)) | (times == 0) | (times == np.inf)
    if not usable.all():
        place = np.unravel_index(usable.argmin(), times.shape)
        value = times[place]
        rule = "must not be negative" if value < 0 else f"must be 0 or from {MIN_TIME:g} to the limit of {MAX_TIME:g}"
        raise InputError(f"{key}{''.join(f'[{i}]' for i in place)} {rule}, got {value:g}.")


def _per_machine(key: str, values: Any, machines: int, jobs: int) -> Times:
    times = np.zeros(jobs) if values is None else _as_array(key, values)
    if times.shape not in ((jobs,), (1, jobs), (machines, jobs)):
        raise InputError(f"{key} must have {jobs} times, or {machines} rows of {jobs}; got the shape {times.shape}.")
    _check_range(key, times)
    return np.broadcast_to(times, (machines, jobs))


def _distinct_matrices(setup: Any, given_index: Any, machines: int, jobs: int) -> tuple[Times, NDArray[np.int64]]:
    given = np.zeros((jobs, jobs)) if setup is None else _as_array("setup", setup)
    if (
        given.ndim not in (2, 3)
        or given.shape[-2:] != (jobs, jobs)
        or (given.ndim == 3 and given_index is None and len(given) not in (1, machines))
    ):
        raise InputError(
            f"setup must be one {jobs} x {jobs} matrix, or {machines} of them; got the shape {given.shape}."
        )
    matrices = given if given.ndim == 3 else given[None]
    check_size(jobs, machines, len(matrices))
    matrices[:, np.arange(jobs), np.arange(jobs)] = 0
    _check_range("setup", given)

    index = np.arange(machines) % len(matrices) if given_index is None else np.asarray(given_index)
    if index.shape != (machines,) or index.dtype.kind not in "iu" or index.min() < 0 or index.max() >= len(matrices):
        raise InputError(f"setup_index must give each of {machines} machines a number from 0 to {len(matrices) - 1}.")
    kept: list[int] = []
    position: dict[int, int] = {}
    for used in dict.fromkeys(index.tolist()):
        alike = (at for at, other in enumerate(kept) if _equal(matrices[used], matrices[other]))
        position[used] = next(alike, len(kept))
        if position[used] == len(kept):
            kept.append(used)
    if kept != list(range(len(matrices))):
        matrices = matrices[kept]
    index = np.array([position[used] for used in index.tolist()], dtype=np.int64)
    matrices.flags.writeable = index.flags.writeable = False
    return matrices, index


def _equal(first: Times, second: Times) -> bool:
    return np.array_equal(first[0], second[0]) and np.array_equal(first, second)  # most differ in the first row


def _names(kind: str, names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{kind[0].upper()}{number}" for number in range(1, count + 1))
    if isinstance(names, str):
        raise InputError(f"{kind}_names must be a list of names, got the text {names!r}.")
    if len(names) != count:
        raise InputError(f"There are {count} {kind}s but {len(names)} {kind} names.")
    texts = tuple(map(str, names))
    if len(set(texts)) < count:
        repeated = next(name for name in texts if texts.count(name) > 1)
        raise InputError(f"Two {kind}s have the name {repeated!r}.")
    return texts
