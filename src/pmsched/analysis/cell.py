"""The unit of every table: the instances of one size and group."""

from typing import NamedTuple


class Cell(NamedTuple):
    machines: int
    jobs: int
    group: str

    def __str__(self) -> str:
        return f"{self.machines}×{self.jobs} {self.group}"
