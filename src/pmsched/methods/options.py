"""The parameters of the built-in methods. Their defaults stand here, and nowhere else."""

import json
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo, field_validator


def _typed(value: Any) -> Any:
    """Snakemake's --config hands over a nested number or truth value as text."""
    if not isinstance(value, str):
        return value
    try:
        parsed = json.loads(value.lower())
    except (ValueError, RecursionError):
        return value
    return parsed if isinstance(parsed, int | float) else value


SolverOptions = Annotated[
    dict[str, Annotated[bool | int | float | str | list[str], AfterValidator(_typed)]],
    Field(description="The back end's own parameters, such as {MIPFocus: 1}."),
]


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class LepstOptions(Options):
    alpha: float = Field(default=0.5, ge=0, le=1, description="Weight of the processing time in equation (12).")


class MilpOptions(Options):
    warm_start: bool = Field(default=False, description="Start from LEPST's schedule; the paper does not.")
    solver_options: SolverOptions = {}


class LocalBranchingOptions(LepstOptions):
    k: int = Field(default=20, ge=1, description="Radius of a neighbourhood, in flipped binaries.")
    node_time: float | None = Field(
        default=None, gt=0, description="Seconds per neighbourhood; else a tenth of the limit."
    )
    polish: bool = Field(default=False, description="Improve each incumbent with the hybrid method's search.")
    scheme: Literal["fischetti-lodi", "paper"] = Field(
        default="fischetti-lodi", description="With 'paper', the radius never changes and nothing diversifies."
    )
    improve: str | Callable[..., Any] | None = Field(
        default=None, description="Improve each incumbent with a method of one's own, 'module:function'."
    )
    solver_options: SolverOptions = {}

    @field_validator("improve")
    @classmethod
    def _one_heuristic(cls, improve: Any, info: ValidationInfo) -> Any:
        if isinstance(improve, str) and ":" not in improve:
            raise ValueError("it must have the form module:function")
        if improve is not None and info.data.get("polish"):
            raise ValueError("it takes the place of polish, so give only one of the two")
        return improve


class HybridOptions(Options):
    work_limit: float | None = Field(
        default=None, gt=0, description="Stop after this much work; a unit is about a second."
    )
    without: tuple[str, ...] = Field(default=(), description="Workers to leave out, as a list or with commas.")

    @field_validator("without", mode="before")
    @classmethod
    def _known_workers(cls, given: Any) -> Any:
        from pmsched.methods.hybrid.table import WORKERS

        if not isinstance(names := given.split(",") if isinstance(given, str) else given, list | tuple):
            raise ValueError("it must name workers")
        chosen, known = {str(name).strip() for name in names} - {""}, [worker.name for worker in WORKERS]
        if unknown := chosen.difference(known):
            raise ValueError(f"there is no worker {min(unknown)!r}; choose from {', '.join(known)}")
        return tuple(sorted(chosen))
