"""The constants of the search on timelines. `benchmarks/due_dates.py --set NAME=VALUE` tries others for `TUNING`.

Temperatures are in typical steps of the measure that a round works on (`scales.py`). Work is in units of about 1.5 ns.
"""

from dataclasses import dataclass

# These are compiled into the moves.
MOST_STRINGS, LONGEST_STRING = 3, 5  # taken off at once: more are rarely put back well enough to be accepted
WIDENED, WHOLE = 65, 80  # percent of the strings' ends go on to those of their batches, and of strings stay whole
LONGEST_BATCH = 40  # a longer one is seldom worth moving at once
SPLITTING = 8  # percent of the rebuildings may put a piece inside a batch of another family, which seldom pays
TIMED_PLACES = 4  # for each piece. The estimates are good enough that timing more gains nothing.
LONGEST_BLOCK, LONGEST_EXCHANGED = 13, 3  # in a rotation, of the shorter block; and between two machines
REACH = 60  # places that the other moves look along a machine, so that their work does not grow with its length


@dataclass
class Style:
    """How to search one kind of plant. The lengths of rounds are in work per job squared."""

    shares: tuple[float, float, float]  # of the work: rebuilding, rotation and exchange
    hot: float
    cold: float
    founder: float
    child: float
    reheat: float  # the part of the cooling, at its cold end, that a child goes through


@dataclass
class Tuning:
    # Batches form only under slow cooling, so there are few rounds, and long ones.
    batches = Style((1, 0.02, 0.15), hot=4.0, cold=0.2, founder=7e4, child=1.5e4, reheat=0.65)
    # Of a few jobs on one machine, good stretches combine well: there are many children, quickly cooled.
    one_sequence = Style((0.1, 1, 0), hot=1.0, cold=0.02, founder=300, child=70, reheat=0.0)
    # With a few jobs and no setups, what counts is to end them just on their due dates.
    packing = Style((0.3, 0.25, 1), hot=0.3, cold=0.012, founder=3e3, child=500, reheat=0.65)
    # Where most setups are forbidden, only whole stretches can move.
    sparse = Style((2, 0.5, 1), hot=10.0, cold=0.1, founder=1e5, child=1e4, reheat=0.5)
    general = Style((1, 0.6, 0.25), hot=1.0, cold=0.02, founder=3e4, child=4e3, reheat=0.5)
    few_jobs: int = 150  # with more, a population of short rounds does worse than long rounds

    hot: float = 1.0  # the styles' temperatures are for the tardiness, and these for the other measures
    cold: float = 0.07
    hot_while_invalid: float = 0.25  # a forbidden setup is far easier to add than to get rid of
    hot_changeovers: float = 2.5  # with many late jobs, batches melt only at about the cost of so many changeovers
    warm: float = 0.5  # the part of the cooling for a schedule that is to keep its structure
    melting_work: float = 1500  # per job squared. A shorter round could not undo that heat, and gets less of it.
    cooling_range: float = 40.0  # of such a heat over the cold end, below which nothing moves any more
    quench: float = 0.05  # the last part of a round, in which the temperature falls to nothing

    first_round: float = 5e3  # work per job, for a quick answer
    mending: float = 30.0  # first rounds, for a start: enough to try each job in a few moves of every kind
    growth: float = 4.0  # from one opening round to the next
    opening_share: float = 0.01  # of the work, at most, for one of them
    founding_share: float = 0.75  # of the work, at most
    population: int = 15  # at first: small ones that are founded again and again beat a large one
    population_growth: float = 1.5  # whenever it is founded anew
    patience: int = 3  # failed children per member, after which it is founded anew
    later_ranks_share: float = 0.25  # of the time, at its end
    ties_share: float = 0.04

    # Prices, as multiples of that of the round's measure, each counted in its typical step.
    earlier_rank: float = 30.0  # to a power that rises to 2 in a round, from a random one: some may stray, others not
    lenience: float = -0.5  # that power at first, where the previous plan is mended with few changes
    later_rank: float = 1e-4
    machine_time: float = 0.01  # time that is saved makes room, even where no job is late
    machine_time_per_degree: float = 0.05  # heat would otherwise break up the batches
    machine_time_for_plateaus: float = 0.15  # the same for late jobs and the makespan, which few moves change
    time_in_insertion: float = 2.0  # the most that an insertion pays for machine time, to leave room for the next
    lateness_ramp: float = 0.25  # per typical duration: a job that is just late is nearer to being on time
    makespan_aim: float = 0.05  # typical durations below the best makespan

    usual_delay: float = 2.0  # typical durations by which an insertion puts off the jobs behind it
    added_setup: float = 0.25  # typical setups that a rotation may add, on average, and still be priced


TUNING = Tuning()
