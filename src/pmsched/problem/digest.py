"""A fingerprint of an instance, by which its runs are stored."""

import hashlib
from collections.abc import Iterator

import numpy as np

from pmsched.problem.instance import DURATIONS, Instance, Times
from pmsched.problem.limits import fits_by_job

_ALWAYS_HASHED = ("machines", "setup_index", "family", *DURATIONS)
_FOR_DISPLAY = ("job_names", "machine_names", "family_names", "unit", "plan_start")


def content_digest(instance: Instance) -> str:
    """Stands for all that decides a schedule's worth, whatever the format and the names in the instance's file.

    Any other field counts only when it is used, so adding one to `Instance` changes no stored key.
    """
    content = hashlib.sha256(repr(instance.processing.shape).encode())
    arrays = instance.processing, instance.initial_setup, instance.final_setup, instance.setup_index
    for times in arrays:
        content.update(np.ascontiguousarray(times, dtype="<f8").data)
    for times in _setups(instance):
        content.update(np.ascontiguousarray(times, dtype="<f8").data)
    for name, value in sorted(instance.fields().items()):
        if value is not None and name not in _ALWAYS_HASHED + _FOR_DISPLAY:
            content.update(repr((name, value.tolist() if isinstance(value, np.ndarray) else value)).encode())
    return content.hexdigest()


def _setups(instance: Instance) -> Iterator[Times]:
    """By job wherever that form exists, a row at a time, so that families do not change the digest."""
    family, matrices = instance.family, instance.compact_setup
    if family is None:
        yield matrices
    elif fits_by_job(instance.num_jobs, len(matrices)):
        for matrix in matrices:
            for job, own_family in enumerate(family):
                row = matrix[own_family].take(family)
                row[job] = 0
                yield row
    else:
        yield from (family.astype(np.float64), matrices)
