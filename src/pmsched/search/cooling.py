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

_LEAST_PENALTY = 0.01


class Cooling(NamedTuple):
    """The temperatures and the mix of moves of one round.

    Over a round, the temperature falls geometrically from `hot` to `cold`. So does the tolerated imbalance, from
    `loose` to `tight`: how far the busiest machine may lie above both the target and the mean load, before the penalty
    rises. The shares are of the work; `Annealing` sets that of the batch moves.
    """

    hot: float
    cold: float
    loose: float
    tight: float
    ruin_share: float
    batch_share: float = 0.0

    def temperature(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)

    def tolerated_imbalance(self, progress: float) -> float:
        return float(self.loose * (self.tight / self.loose) ** progress)


class PenaltyRule(NamedTuple):
    """How hard a round may press on the load above its target."""

    ceiling: float  # of the penalty
    undercut: float  # the target lies so many temperatures below the best makespan, and rises to it as the round cools


# The gentle rule keeps crowded machines mobile; the harsh one is needed where a few jobs set the makespan.
# The one that has done better gets two rounds in three.
PENALTY_RULES = (PenaltyRule(ceiling=3.0, undercut=0.0), PenaltyRule(ceiling=300.0, undercut=1.0))

# Reheating: after a round that finds nothing, the next starts as if the excess were at least the next of these.
# When they wrap around, the search goes back to the best schedule.
REHEATS = (0.0, 1.0, 3.0)


def plan_cooling(arc_gap: float, time_per_job: float, excess_per_job: float, symmetric: bool, reheat: float) -> Cooling:
    """Choose a round's temperatures and mix of moves from the instance's scale.

    Times are in steps; `time_per_job` is the best makespan over the jobs per machine. `reheat` is from `REHEATS`. Loads
    jitter by about a temperature, so no imbalance below that can be asked for. With little excess the penalty may end
    milder, since pressing would cost good arcs; with more, there are many ways to even out the loads.
    """
    excess = min(max(excess_per_job / arc_gap - TUNING.harmless_excess, 0.0), TUNING.largest_excess)
    reheated = max(excess, reheat)
    hot_per_excess = TUNING.hot_per_symmetric_excess if symmetric else TUNING.hot_per_excess
    cold = arc_gap * (TUNING.cold + TUNING.cold_per_excess * min(excess, TUNING.largest_cold_excess))
    return Cooling(
        hot=arc_gap * (TUNING.hot + hot_per_excess * reheated),
        cold=cold,
        loose=max(TUNING.loose_imbalance * time_per_job, cold),
        tight=max(TUNING.tight_imbalance * time_per_job, cold) if excess < TUNING.excess_for_even_loads else cold,
        ruin_share=TUNING.ruin_share * min(max(reheated, TUNING.least_ruin_excess), 1.0),
    )


def adapt_penalty(criterion: Criterion, load: Ints, tolerated: float, ceiling: float) -> float:
    """The next penalty on overload: higher while the busiest machine stands out, and lower when it does not."""
    imbalance = load.max() - max(criterion.target, load @ criterion.weight / criterion.weight.sum())
    factor = TUNING.penalty_step if imbalance > tolerated else 1 / TUNING.penalty_step
    return min(max(criterion.penalty * factor, _LEAST_PENALTY), ceiling)
