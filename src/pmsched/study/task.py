"""What determines a run, and so names it in the store."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pmsched.formats import read
from pmsched.problem import Group, InputError, Instance, content_digest, generate
from pmsched.study.checksummed import digest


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
