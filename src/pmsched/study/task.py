"""What determines a run, and so names it in the store."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pmsched.formats import read
from pmsched.problem import Group, InputError, Instance, generate
from pmsched.study.sealed import digest


@dataclass(frozen=True)
class Task:
    """One run to make.

    `instance` holds the generator's arguments, or the digest of the times that `source` (the arguments
    of `pmsched.read`) gives. `revision` holds whatever stands for the method's behaviour.
    """

    machines: int
    jobs: int
    instance: dict[str, Any]
    source: dict[str, Any] | None
    method: str
    options: dict[str, Any]
    revision: dict[str, Any]
    backend: str | None
    time_limit: float
    threads: int
    seed: int

    @cached_property
    def key(self) -> str:
        # A file's place does not matter, only its content.
        return digest(self.to_dict() | {"source": None})

    @property
    def is_own_method(self) -> bool:
        return ":" in self.method

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def load_instance(self) -> Instance:
        if self.source is None:
            group = Group("", self.instance["low"], self.instance["high"])
            replication = self.instance["replication"]
            return generate(
                jobs=self.jobs, machines=self.machines, group=group, seed=self.seed, replication=replication
            )
        instance = read(**self.source)
        if content_digest(instance) != self.instance["content"]:
            raise InputError(f"{self.source['path']} has changed since the study started. Start the study again.")
        return instance


def content_digest(instance: Instance) -> str:
    """Stands for an instance's times, whatever the format and the names in its file."""
    content = hashlib.sha256(repr(instance.processing.shape).encode())
    for times in (
        instance.processing,
        instance.initial_setup,
        instance.final_setup,
        instance.setup_index,
        instance.setup,
    ):
        content.update(np.ascontiguousarray(times, dtype="<f8").data)
    return content.hexdigest()
