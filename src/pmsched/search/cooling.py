"""The cooling schedule of one round of annealing (Kirkpatrick, Gelatt and Vecchi, 1983), from the instance's scale.

Two measures of the instance set it:

- The *arc gap* is what it typically costs to follow a job by its next best successor in place of a better one. At a
  temperature of one arc gap, such a step down is taken about one time in three.
- The *excess* is how far the best schedule's loads lie above the assignment bound, per job and in arc gaps. Where it
  is small, good schedules use only the best arcs, so the search stays cool and exchanges segments. Where it is large,
  whole regions must be rearranged, so the search starts hot and leans on ruin and recreate.
"""

from typing import NamedTuple

from pmsched.kernels.jit import Ints
from pmsched.search.criterion import Criterion
from pmsched.search.tuning import TUNING

_LEAST_PENALTY, HARSH_PENALTY = 0.01, 300.0


class Cooling(NamedTuple):
    """The temperatures and the mix of moves of one round.

    Over a round, the temperature falls geometrically from `hot` to `cold`. So does the tolerated imbalance, from
    `loose` to `tight`: how far the busiest machine may lie above both the target and the mean load, before the penalty
    rises. `ruin_share` is of the work.
    """

    hot: float
    cold: float
    loose: float
    tight: float
    ruin_share: float

    def temperature(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)

    def tolerated_imbalance(self, progress: float) -> float:
        return float(self.loose * (self.tight / self.loose) ** progress)


def plan_cooling(arc_gap: float, time_per_job: float, excess_per_job: float, symmetric: bool) -> Cooling:
    """Choose a round's temperatures and mix of moves from the instance's scale.

    Times are in steps; `time_per_job` is the best makespan over the jobs per machine. Loads jitter by about a
    temperature, so no imbalance below that can be asked for. With little excess the penalty may end milder, since
    pressing would cost good arcs; with more, there are many ways to even out the loads.
    """
    excess = min(max(excess_per_job / arc_gap - TUNING.harmless_excess, 0.0), TUNING.largest_excess)
    cold = arc_gap * (TUNING.cold + TUNING.cold_per_excess * excess)
    return Cooling(
        hot=arc_gap * (TUNING.hot + TUNING.hot_per_excess * excess * (TUNING.symmetric_heat if symmetric else 1)),
        cold=cold,
        loose=max(TUNING.loose_imbalance * time_per_job, cold),
        tight=max(TUNING.tight_imbalance * time_per_job, cold) if excess < TUNING.excess_for_even_loads else cold,
        ruin_share=TUNING.ruin_share * min(max(excess, TUNING.least_ruin_excess), 1.0),
    )


def adapt_penalty(criterion: Criterion, load: Ints, tolerated: float, ceiling: float = HARSH_PENALTY) -> float:
    """The next penalty on overload: higher while the busiest machine stands out, and lower when it does not."""
    imbalance = load.max() - max(criterion.target, load @ criterion.weight / criterion.weight.sum())
    factor = TUNING.penalty_step if imbalance > tolerated else 1 / TUNING.penalty_step
    return min(max(criterion.penalty * factor, _LEAST_PENALTY), ceiling)
