"""The tuned constants of the search with dates. `benchmarks/due_dates.py --set NAME=VALUE` tries other values."""

from dataclasses import dataclass


@dataclass
class Tuning:
    # Cooling (`cooling.py`). Temperatures are in typical steps of the round's measure.
    hot_mobility: float = 0.012  # wanted in a round's first quarter
    least_hot: float = 1.5  # below it, a schedule's order does not melt, however mobile its neighbouring jobs are
    hot_changeovers: float = 1.5  # for the tardiness, the least heat in energies of one more changeover
    cold_mobility: float = 0.002  # wanted in its last quarter
    lingering: float = 1.3  # above 1, more of a round is spent hot
    quench: float = 0.05  # the last part of a round, in which the temperature falls to nothing

    # Rounds (`evolution.py`). Lengths are in work per job.
    first_round: float = 1e4
    growth: float = 2.5  # from one of the first rounds to the next
    shortest_founder: float = 2e5
    longest_founder: float = 5e5
    founding_share: float = 0.3  # of the work goes into founding the population
    fewest_founders: float = 3.0  # with time for fewer, there is no population
    least_founders: float = 10.0  # founders are longer than the shortest only if there is time for so many
    most_founders: int = 30
    child_round: float = 0.25  # of a founder's length
    child_skips: float = 0.38  # of the cooling
    patience: int = 8  # failed children per member, after which all but the best are founded anew

    # Prices (`prices.py`), as multiples of that of the round's measure, each counted in its typical step.
    earlier_rank: float = 30.0  # to a random power from 0.5 to 2, so that some rounds may stray and others not
    later_rank: float = 1e-4
    setup_guide: float = 0.01  # a shorter setup makes room, even where no job is late
    late_jobs_guide: float = 0.2  # the same, where counting late jobs makes wide plateaus
    lateness_ramp: float = 0.25  # per typical duration: a job that is just late is nearer to being on time
    tardiness_rounds: float = 0.15  # of those on the late jobs also price tardiness, to win back a job given up
    busy_guide: float = 0.2  # for the makespan: a machine that is done early can take work from the last
    makespan_aim: float = 0.05  # typical durations below the best makespan

    # The weights of the parts of a style of move (`styles.py`), where a block of a single job has 1.
    after_candidate: float = 3.0
    own_machine: float = 0.7
    other_machine: float = 1.0
    no_block: float = 1.3
    batch: float = 0.8
    random_block: float = 0.8
    random_block_without_setups: float = 0.4
    joined_block: float = 0.9
    tail: float = 0.6

    setup_allowance: float = 0.5  # typical setups that a move may add, on average, and still be priced
    candidates: int = 12  # predecessors per job
    date_distance: float = 0.01  # between candidates, a tick between their due dates counts as so much setup

    # Iterated local search (`descent/`). Work is per job, and the temperature in typical steps of the tardiness.
    most_descent_jobs: int = 150  # on larger plants annealing alone is better
    descent_share: float = 6.0  # of the work, where annealing has 1
    first_population: int = 15
    population_growth: float = 1.6  # whenever all are founded anew
    founder_work: float = 3e4
    founder_work_without_setups: float = 1e7
    child_work_without_setups: float = 1e6  # with setups, a child gets one descent
    descent_temperature: float = 0.03
    descent_temperature_without_setups: float = 0.09
    descent_allowance: float = 0.6  # typical setups that a move may add and still be priced
    reach: int = 60  # this and the rest are the fields of `Reach` and `Kicks`
    longest_moved: int = 13
    longest_swapped: int = 2
    window: int = 3
    kick_block: int = 15
    kick_places: int = 30
    kick_places_without_setups: int = 8


TUNING = Tuning()
