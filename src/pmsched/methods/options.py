"""The parameters of the built-in methods. Their defaults stand here, and nowhere else."""

from pydantic import BaseModel, ConfigDict, Field


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class LepstOptions(Options):
    alpha: float = Field(default=0.5, ge=0, le=1, description="Weight of the processing time in equation (12).")


class MilpOptions(Options):
    warm_start: bool = Field(default=False, description="Start from LEPST's schedule; the paper does not.")


class LocalBranchingOptions(LepstOptions):
    k: int = Field(default=20, ge=1, description="Radius of a neighbourhood, in flipped binaries.")
    node_time: float | None = Field(
        default=None, gt=0, description="Seconds per neighbourhood; else a tenth of the limit."
    )
    polish: bool = Field(default=False, description="Improve each incumbent with the hybrid method's search.")


class HybridOptions(Options):
    work_limit: float | None = Field(
        default=None, gt=0, description="Stop after this much work; a unit is about a second."
    )
