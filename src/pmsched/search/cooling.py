"""The cooling schedule of one round of annealing (Kirkpatrick, Gelatt and Vecchi, 1983), from the instance's scale.

Two measures of the instance set it:

- The *arc gap* is what it typically costs to follow a job by its next best successor in place of a better one. At a
  temperature of one arc gap, such a step down is taken about one time in three.
- The *excess* is how far the best schedule's loads lie above the assignment bound, per job and in arc gaps. Where it
  is small, good schedules use only the best arcs, so the search stays cool and exchanges segments. Where it is large,
  whole regions must be rearranged, so the search starts hot and leans on ruin and recreate.
"""

from typing import NamedTuple

from pmsched.search.tuning import TUNING


class Cooling(NamedTuple):
    """Over a round, the temperature falls geometrically from `hot` to `cold`.

    So does the imbalance, from `loose` to `tight`: how far the busiest machine may stand out before the penalty rises.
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
PENALTY_RULES = (PenaltyRule(ceiling=3.0, undercut=0.0), PenaltyRule(ceiling=300.0, undercut=1.0))

# Reheating: after a round that finds nothing, the next starts as if the excess were at least the next of these.
REHEATS = (0.0, 1.0, 3.0)


def plan_cooling(arc_gap: float, time_per_job: float, excess_per_job: float, symmetric: bool, reheat: float) -> Cooling:
    """The first three arguments are in steps of time, and `reheat` is one of `REHEATS`."""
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
