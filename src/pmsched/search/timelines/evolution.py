"""Which round comes next: a memetic algorithm (Moscato, 1989), with annealing as its local search.

Opening rounds begin short, for a quick answer, and grow. Full rounds then found a population, and short, cool ones
improve its children. Where the time is too short for a population, it all goes into one long round.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.plant import CHANGES
from pmsched.problem import Sequences
from pmsched.search.timelines.crossover import Parent, crossed
from pmsched.search.timelines.dispatching import dispatch, previous_plan
from pmsched.search.timelines.rounds import RoundPlan, TimelineAnnealer
from pmsched.search.timelines.tuning import TUNING

_WORK_PER_TIE = 2e4, 3e8  # per job squared and at most, for each tie-breaker after a proof


@dataclass
class Population:
    """The schedules that are bred for one rank."""

    members: list[Parent] = field(default_factory=list)
    size: float = field(default_factory=lambda: TUNING.population)
    failures: int = 0  # children in a row that replaced no one
    taken_up: Sequences | None = None  # the incumbent's schedule, when it was last made a member


@dataclass
class GenePool:
    """What the threads of a run share: the `start` that it was given, and a population for each rank."""

    start: Sequences | None = None
    populations: dict[int, Population] = field(default_factory=lambda: defaultdict(Population))


def search(incumbent: Incumbent, seed: int, spent: Callable[[], float], pool: GenePool | None = None) -> Iterator[int]:
    """Improve the incumbent, and yield the work done at each pause.

    It goes on until the ranked measures are proved, then gives each tie-breaker a round and ends. `spent` tells the
    share of the run's limit that is used up, or 0 if it has none.
    """
    pool = pool or GenePool()
    if incumbent.best is None:
        yield from dispatch(incumbent, pool.start)
    annealer, start = TimelineAnnealer(incumbent, seed, spent), pool.start
    if start is None and incumbent.reduction.instance.previous is not None:
        start = previous_plan(incumbent)
    breeders: dict[int, _Breeder] = {}
    while any(map(annealer.is_open, range(incumbent.num_ranked))):
        rank, until = _next_rank(annealer)
        if rank not in breeders:  # a later rank starts from what the earlier ones have reached
            breeders[rank] = _Breeder(annealer, rank, pool.populations[rank], incumbent.best if breeders else start)
        yield from breeders[rank].next_round(until)
    length = min(_WORK_PER_TIE[0] * annealer.plant.num_jobs**2, _WORK_PER_TIE[1])
    for rank in filter(annealer.is_open, range(len(incumbent.ranks))):
        yield from annealer.run(RoundPlan(rank, length, 1.0, 1.0 if incumbent.ranks[rank] == CHANGES else TUNING.warm))


def _next_rank(annealer: TimelineAnnealer) -> tuple[int, float]:
    """The first open rank has most of the time, and the others share its end. Return a rank and its deadline."""
    incumbent, spent = annealer.incumbent, annealer.spent()
    first, *later = incumbent.open_ranks() or [len(incumbent.ranks) - 1]
    if not incumbent.is_valid:
        return first, 1.0
    ranked = [rank for rank in later if rank < incumbent.num_ranked]
    if spent == 0 and ranked and annealer.chance.random() < TUNING.later_ranks_share:  # a run without a limit
        return annealer.chance.choice(ranked), 1.0
    shares = [
        TUNING.later_ranks_share / len(ranked) if rank in ranked else TUNING.ties_share / len(later) for rank in later
    ]
    deadlines = zip([first, *later], accumulate([1 - sum(shares), *shares]), strict=True)
    return next(((rank, until) for rank, until in deadlines if spent < until), (first, 2.0))


class _Breeder:
    """One thread's work on one rank. A `start` is only warmed, not melted, for as long as that does better."""

    def __init__(self, annealer: TimelineAnnealer, rank: int, population: Population, start: Sequences | None) -> None:
        self._annealer, self._rank, self._population, self._start = annealer, rank, population, start
        jobs, self._style = annealer.plant.num_jobs, annealer.scales.style
        self._opening, self._is_mended = TUNING.first_round * jobs, start is None
        self._founder, self._child = self._style.founder * jobs**2, self._style.child * jobs**2
        self._founding_work = 0.0

    def next_round(self, until: float) -> Iterator[int]:
        annealer, members, left = self._annealer, self._population.members, self._annealer.work_left(until)
        founders_left = (TUNING.founding_share * (left + self._founding_work) - self._founding_work) / self._founder
        if not self._is_mended:  # of what has changed since it was made, before any heat can harm the rest
            mended = yield from annealer.run(
                RoundPlan(self._rank, TUNING.mending * self._opening, until, 0.0, self._start)
            )
            self._start, self._is_mended = mended.sequences, True
        elif self._opening < min(self._founder, TUNING.opening_share * left):
            yield from self._open(RoundPlan(self._rank, self._opening, until))
            self._opening *= TUNING.growth
        elif len(members) < self._population.size and founders_left > (0.5 if members else 1.5):
            self._founding_work += self._founder
            # Random starts make the members differ, but they would be full of forbidden setups, if there are any.
            is_random = self._start is None and annealer.scales.forbidden_share == 0
            start = annealer.random_schedule() if is_random else None
            members.append((yield from annealer.run(RoundPlan(self._rank, self._founder, until, 1.0, start))))
        elif len(members) > 1:
            yield from self._breed(RoundPlan(self._rank, self._child, until, self._style.reheat))
        else:
            yield from annealer.run(RoundPlan(self._rank, left, until, 1.0 if self._start is None else TUNING.warm))

    def _open(self, plan: RoundPlan) -> Iterator[int]:
        if self._start is None:
            yield from self._annealer.run(plan)
            return
        warmed = yield from self._annealer.run(plan._replace(heat=TUNING.warm, start=self._start))
        melted = yield from self._annealer.run(plan)
        self._start = None if melted.values < warmed.values else warmed.sequences

    def _breed(self, plan: RoundPlan) -> Iterator[int]:
        annealer, population = self._annealer, self._population
        members, best = population.members, annealer.incumbent.best
        if best is not None and best is not population.taken_up:
            population.taken_up = best
            self._admit(members, annealer.as_parent(best))
        first, second = annealer.chance.sample(members, 2)
        start = crossed(first, second, annealer.plant.num_machines, annealer.chance)
        child = yield from annealer.run(plan._replace(start=start))
        population.failures = 0 if self._admit(members, child) else population.failures + 1
        if population.failures > TUNING.patience * len(members):
            population.members, population.failures, self._founding_work = [], 0, 0.0
            population.size *= TUNING.population_growth

    def _admit(self, members: list[Parent], new: Parent) -> bool:
        """Put a schedule in the stead of the worst member, if it is better, and not just as good as any member."""
        ours, *theirs = (schedule.values[: self._rank + 1] for schedule in (new, *members))
        is_admitted = ours < max(theirs) and ours not in theirs
        if is_admitted:
            members[theirs.index(max(theirs))] = new
        return is_admitted
