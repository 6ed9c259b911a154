"""The tuned constants of the makespan's searches. `benchmarks/tune.py` tries each one higher and lower.

Temperatures are in arc gaps, and the excess is in arc gaps per job; `cooling.py` explains both.
"""

from dataclasses import dataclass

ROUND_GROWTH = 1.5  # in each search, a round is so much longer than the one before


@dataclass
class AnnealingTuning:
    """For the search by job (`annealing.py`)."""

    first_round: float = 30_000  # the first round's work, per job
    jobs_to_patch: int = 60  # from so many jobs on identical machines, the search starts from the assignment

    harmless_excess: float = 0.3  # so much is left even in an optimum, and calls for no heat
    largest_excess: float = 3.0  # more than this adds no more heat
    hot: float = 0.2  # a round's first temperature, without any excess
    hot_per_excess: float = 1.5
    symmetric_heat: float = 6.0  # with symmetric setups, good schedules lie further apart: so many times the heat
    cold: float = 0.12  # a round's last temperature, without any excess
    cold_per_excess: float = 0.22

    loose_imbalance: float = 0.3  # how far the busiest machine may stand out when a round begins, in mean jobs
    tight_imbalance: float = 0.02  # and when it ends
    excess_for_even_loads: float = 0.7  # from this excess on, a round ends with loads as even as the heat allows
    gentle_penalty: float = 3.0  # the most that a gentle round presses, so that crowded machines can still change
    penalty_step: float = 1.2  # the factor by which the penalty on overload rises or falls after each slice

    ruin_share: float = 0.6  # ruin and recreate's share of the work, from an excess of 1 on
    least_ruin_excess: float = 0.05  # its share falls with the excess, down to this one


TUNING = AnnealingTuning()


@dataclass
class FamilyTuning:
    """For the search by families. Temperatures and imbalances are in entry costs (`families/annealing.py`)."""

    first_round: float = 100_000  # the first round's work, per job
    hot: float = 0.22
    cold: float = 0.05
    loose: float = 1.0  # how far the busiest machine may stand out when a round begins,
    tight: float = 0.05  # and when it ends
    ruin_share: float = 0.7  # ruin and recreate's share of the work
    split_cost: float = 0.35  # what recreating expects to pay for the rest of a family that it splits


FAMILY_TUNING = FamilyTuning()


@dataclass
class LagrangianTuning:
    """For the Lagrangian heuristic (`lagrangian/heuristic.py`). Work is per job squared."""

    first_round: float = 8_000
    cycle: float = 7_000  # the work in which the step falls from the first to the last
    first_step: float = 0.35  # how far a price moves in a sweep, in penalties
    last_step: float = 0.07
    short_sequence: float = 6  # jobs; the steps shrink in proportion on longer ones
    penalty: float = 4.0  # on a job taken twice or not at all, in spreads: a mean job's time above its least
    least_spread: float = 0.02  # in mean jobs' times
    degree: float = 8  # arcs out of each job
    width: float = 4  # labels in each bucket
    buckets_per_job: float = 3.5  # of a mean sequence,
    extra_buckets: float = 6  # and so many more
    lag: float = 1.5  # how far a label's value may trail an earlier one's, in penalties


LAGRANGIAN_TUNING = LagrangianTuning()
