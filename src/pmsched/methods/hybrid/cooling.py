"""The settings of one round of annealing, all taken from the instance's own scale."""

from typing import NamedTuple


class Cooling(NamedTuple):
    """Temperature and the tolerated imbalance of the loads fall geometrically between these ends."""

    hot: float
    cold: float
    loose: float
    tight: float
    rebuild_share: float
    regroup_share: float = 0.0

    def temperature(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)

    def tolerated_imbalance(self, progress: float) -> float:
        return float(self.loose * (self.tight / self.loose) ** progress)


class Pressure(NamedTuple):
    """How hard a round may press on the busiest machine."""

    penalty_ceiling: float
    ambition: float  # how many temperatures below the best makespan it aims


# The first keeps crowded machines mobile; the second is needed where a few jobs set the makespan.
PRESSURES = (Pressure(3.0, 0.0), Pressure(300.0, 1.0))

# After a round that finds nothing, the next takes the next of these, in case the search is too cool to get away.
UNRESTS = (0.0, 1.0, 3.0)


def plan_cooling(grain: float, time_per_job: float, excess_per_job: float, reversible: bool, unrest: float) -> Cooling:
    """Choose a round's settings.

    `grain` is the step between one promising arc and the next, and `excess_per_job` how far the best
    schedule is above the assignment bound. Where that is little, good schedules use only the best
    arcs: the search stays cool, and exchanges do better than rebuilding. Where it is much, it must
    rearrange whole regions and starts hotter, above all on symmetric setups, whose valleys lie far apart.
    `unrest` makes it act as if the excess were at least so many grains.
    """
    natural = min(max(excess_per_job / grain - 0.3, 0.0), 10.0)
    strain = max(natural, unrest)
    cold = grain * (0.12 + 0.22 * min(natural, 3.0))
    return Cooling(
        hot=grain * (0.2 + (3.5 if reversible else 1.2) * strain),
        cold=cold,
        loose=max(0.3 * time_per_job, cold),
        tight=max(0.02 * time_per_job, cold) if natural < 0.7 else cold,
        rebuild_share=0.6 * min(max(strain, 0.05), 1.0),
    )
