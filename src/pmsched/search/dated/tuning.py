"""The tuned constants of the search with dates. `benchmarks/due_dates.py --set NAME=VALUE` tries other values."""

from dataclasses import dataclass


@dataclass
class Tuning:
    # Cooling. The temperature is steered so that this share of the moves tried are taken although they worsen the
    # round's measure. The share falls geometrically from hot to cold.
    hot: float = 0.02
    cold: float = 0.0002
    reheat: float = 0.3  # of `hot` at least, for a round that goes on from the best schedule
    restart_share: float = 0.5  # of the rounds begin at the full heat instead
    full_heat_work: float = 1e6  # per job; a round with less cannot repair a melted schedule, and begins cooler
    quench: float = 0.05  # the last part of a round, in which the temperature falls to nothing

    # Rounds, in work. They begin short, for a quick answer, and grow up to the longest, which is per pair of jobs.
    first_round: float = 1e4  # per job
    growth: float = 4.0
    longest_round: float = 1e5

    # Prices, as multiples of that of the round's measure, each measure counted in its typical step.
    earlier_rank: float = 30.0
    later_rank: float = 1e-4
    setup_guide: float = 0.01  # a shorter setup makes room, even where no job is late
    late_jobs_guide: float = 0.2  # the same, where the number of late jobs makes wide plateaus
    busy_guide: float = 0.2  # for the makespan: a machine that is done early can take work from the last

    # Moves, in percent.
    after_candidate: int = 50  # go behind a candidate predecessor; the others to about the same time
    closed_by_candidate: int = 30  # end the block with a candidate predecessor of the job that will follow it
    same_machine: int = 30
    insertion: int = 50  # take no block back
    tails: int = 3
    single: int = 40  # blocks of one job
    batch: int = 25  # blocks to the end of a family's run
    longest_block: int = 12
    candidates: int = 16
    date_distance: float = 0.01  # between candidates, a tick between their due dates counts as so much setup


TUNING = Tuning()
