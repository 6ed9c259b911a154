"""What a solve returns."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from pmsched.problem.objective import MAKESPAN, Objective
from pmsched.problem.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    NO_SOLUTION = "no-solution"


@dataclass
class Tally:
    """What one worker of the hybrid method has done: how often it improved the schedule, and raised a bound."""

    name: str
    seconds: float = 0.0
    improvements: int = 0
    bounds: int = 0


@dataclass(frozen=True)
class Result:
    """The best schedule found (None without one) and a valid bound on the optimum, in the input's unit.

    `status`, `value`, `lower_bound` and the traces are about the first measure of `objective`. `trace` and
    `bound_trace` hold (seconds, value) at each improvement of the value and of the bound. `proved` names the ranked
    measures that are proved optimal, each given those before it. `reason` says why an infeasible instance is so.

    `metrics` holds the numbers that the method recorded. A search of the MILP records `nodes` and, where it bounded the
    whole problem, `solver_bound`: the back end's own, without our quick bounds. `workers` lists those of the hybrid
    method that ran.
    """

    status: Status
    schedule: Schedule | None = field(repr=False)
    lower_bound: float
    runtime: float
    trace: tuple[tuple[float, float], ...] = field(repr=False)
    bound_trace: tuple[tuple[float, float], ...] = field(repr=False)
    reason: str | None = None
    objective: Objective = MAKESPAN
    proved: tuple[str, ...] = ()
    metrics: dict[str, float] = field(default_factory=dict, repr=False, hash=False)
    workers: tuple[Tally, ...] = field(default=(), repr=False, hash=False)

    @property
    def value(self) -> float | None:
        return None if self.schedule is None else self.schedule.measures[self.objective.first]

    @property
    def measures(self) -> dict[str, float] | None:
        return None if self.schedule is None else self.schedule.measures

    @property
    def makespan(self) -> float | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def sequences(self) -> list[list[int]] | None:
        return None if self.schedule is None else [list(sequence) for sequence in self.schedule.sequences]

    def to_frame(self) -> "pd.DataFrame":
        """The schedule, a row per job."""
        if self.schedule is None:
            raise ValueError(f"There is no schedule: the status is {self.status}.")
        return self.schedule.to_frame()

    def to_dict(self) -> dict[str, Any]:
        """The object that `pmsched solve --json` prints."""
        return {
            "makespan": None if self.makespan is None else plain_number(self.makespan),
            "lower_bound": plain_number(self.lower_bound),
            "status": self.status.value,
            "sequences": self.sequences,
            "runtime": self.runtime,
            "trace": [[seconds, plain_number(value)] for seconds, value in self.trace],
            "measures": self.measures and {name: plain_number(value) for name, value in self.measures.items()},
            "objective": list(self.objective.ranking),
            "proved": list(self.proved),
            "metrics": {name: plain_number(value) for name, value in self.metrics.items()},
            "workers": [asdict(tally) for tally in self.workers],
        }


def plain_number(value: float) -> int | float:
    """Whole numbers are written without a decimal point."""
    return int(value) if float(value).is_integer() else float(value)
