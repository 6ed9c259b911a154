"""A fingerprint of an instance, by which its runs are stored."""

import hashlib

import numpy as np

from pmsched.problem.instance import DURATIONS, Instance

_ALWAYS_HASHED = ("machines", "setup_index", *DURATIONS)
_FOR_DISPLAY = ("job_names", "machine_names", "unit")


def content_digest(instance: Instance) -> str:
    """Stands for all that decides a schedule's worth, whatever the format and the names in the instance's file.

    Any other field counts only when it is used, so adding one to `Instance` changes no stored key.
    """
    content = hashlib.sha256(repr(instance.processing.shape).encode())
    for name in ("processing", "initial_setup", "final_setup", "setup_index", "setup"):
        content.update(np.ascontiguousarray(getattr(instance, name), dtype="<f8").data)
    for name, value in sorted(instance.fields().items()):
        if value is not None and name not in _ALWAYS_HASHED + _FOR_DISPLAY:
            content.update(repr((name, value.tolist() if isinstance(value, np.ndarray) else value)).encode())
    return content.hexdigest()
