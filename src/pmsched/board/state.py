"""The work as it is saved. A file is named by its place in the `WorkFolder`."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from pmsched.planning.what_if import Addition

FORMAT = 1


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def but(self, **changes: Any) -> Self:
        return self.model_validate(dict(self) | changes)


class PlanInputs(_Saved):
    """All that decides the problem: the arguments of `pmsched solve`, but for the time limit.

    `files` is by argument of `inspect`, with ``mapping`` and ``previous``, and `options` has its other arguments.
    `spare` files were dropped, and have no use yet. `previous_is` says what the previous plan is to the planner.
    """

    files: dict[str, str] = {}
    spare: tuple[str, ...] = ()
    options: dict[str, Any] = {}
    objective: str = "tardiness"
    plan_start: str | None = None
    freeze_hours: float = 0
    prefer_current: bool = False
    previous_is: str = "previous plan"
    additions: tuple[Addition, ...] = ()

    def __hash__(self) -> int:
        return hash((self.files.get("jobs"), self.plan_start))

    def with_files(self, **changes: str | None) -> "PlanInputs":
        return self.but(files={role: file for role, file in (self.files | changes).items() if file})

    @property
    def freeze(self) -> str | None:
        return f"{round(self.freeze_hours * 60)}min" if self.freeze_hours and "previous" in self.files else None


class FinishedSearch(_Saved):
    """What a search proved of its plan, and the plan that it began from, if it was given one."""

    status: str
    lower_bound: float
    runtime: float
    proved: tuple[str, ...] = ()
    seconds: float
    start: str | None = None


class SavedPlan(_Saved):
    """A plan keeps its own `inputs`, so that it outlives any change to the files. An edited one has no `outcome`."""

    inputs: PlanInputs
    file: str
    outcome: FinishedSearch | None = None


class BoardState(_Saved):
    inputs: PlanInputs = PlanInputs()
    plan: SavedPlan | None = None


class SavedWork(_Saved):
    """The states that undo and redo go through, the position of the present one, and the time limit."""

    format: int = FORMAT
    states: tuple[BoardState, ...] = (BoardState(),)
    at: int = 0
    seconds: float = 10
