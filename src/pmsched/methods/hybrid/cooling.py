"""The settings of one round of annealing, all taken from the instance's own scale."""

from typing import NamedTuple

P = dict(hot=0.5, hs=1.0, cold=0.2, k0=0.3, k1=1.0, mix=0.6, grow=1.6, first=3e4, ag=0.0)


class Cooling(NamedTuple):
    """Temperature and the tolerated imbalance of the loads fall geometrically between these ends."""

    hot: float
    cold: float
    loose: float
    tight: float
    rebuild_share: float

    def temperature(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)

    def tolerated_imbalance(self, progress: float) -> float:
        return float(self.loose * (self.tight / self.loose) ** progress)


def plan_cooling(grain: float, time_per_job: float, excess_per_job: float) -> Cooling:
    """Choose a round's settings.

    `grain` is the step between one promising arc and the next, and `excess_per_job` how far the best
    schedule is above the assignment bound. Where that is little, good schedules use only the best
    arcs: the search stays cool, and exchanges do better than rebuilding. Where it is much, it must
    rearrange whole regions, and so starts hotter.
    """
    strain = min(excess_per_job / grain, 10.0)
    cold = grain * P["cold"] * (1 + min(strain, 3.0) / 2)
    return Cooling(
        hot=grain * (P["hot"] + P["hs"] * max(0.0, strain - 0.3)),
        cold=cold,
        loose=max(P["k0"] * time_per_job, cold),
        tight=cold * P["k1"],
        rebuild_share=P["mix"] * min(1.0, max(0.05, strain - 0.3)),
    )
