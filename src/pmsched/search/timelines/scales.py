"""An instance's typical sizes, in which the tuned constants are given."""

import numpy as np

from pmsched.kernels.jit import Floats, Ints
from pmsched.kernels.plant import LATE_JOBS, TARDINESS, Plant
from pmsched.search.timelines.tuning import TUNING, Style

_SAMPLE = 100_000


class Scales:
    """`step[measure]` is about what one move changes it by. `wanted` is by job: the time by which it should be done."""

    def __init__(self, plant: Plant, ranks: Ints) -> None:
        jobs, setups = plant.jobs[0], plant.setup.ravel()
        self.fastest: Floats = plant.jobs["processing"].min(axis=0)
        sample = setups[:: len(setups) // _SAMPLE + 1]
        self.setup, self.forbidden_share = _typical(sample, 0.0), float(np.isinf(sample).mean())
        self.duration = _typical(self.fastest, self.setup or 1.0)
        weights = np.minimum(jobs["weight"], 10 * _typical(jobs["weight"], 1.0))
        self.weight = float(weights.mean(where=weights > 0)) if weights.any() else 1.0
        self.has_batches = bool(self.setup and 2 * len(np.unique(jobs["row"])) <= len(jobs))
        self.style = self._choose_style(plant)
        usual_setup = self.setup or self.duration
        self.step = np.array([self.duration, self.duration * self.weight, self.weight, usual_setup, 1, 1])
        self.has_dates = bool(np.isin(ranks[1:2], (TARDINESS, LATE_JOBS)).any() and np.isfinite(jobs["due"]).any())
        self.wanted: Floats = jobs["release"] + self.fastest * self.has_dates
        if self.has_dates:
            matters = np.isfinite(jobs["due"]) & (jobs["weight"] > 0)
            last = jobs["due"].max(where=matters, initial=0.0) + self.duration
            self.wanted = np.maximum(self.wanted, np.where(matters, jobs["due"], last))

    def _choose_style(self, plant: Plant) -> Style:
        if self.forbidden_share > 0.5 and not self.has_batches:
            return TUNING.sparse
        if self.has_batches:
            return TUNING.batches
        if plant.num_jobs > TUNING.few_jobs or (self.setup and plant.num_machines > 1):
            return TUNING.general
        return TUNING.one_sequence if self.setup else TUNING.packing


def _typical(values: Floats, default: float) -> float:
    """The median, since some users write a huge time for "never"."""
    values = values[(values > 0) & np.isfinite(values)]
    return float(np.median(values)) if len(values) else default
