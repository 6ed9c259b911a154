"""Which round comes next: a memetic algorithm (Moscato, 1989), with annealing as its local search.

Rounds begin short, for a quick answer, and grow. Full rounds then found a population, and short, cool ones improve
its children. Where the time is too short for a population, it all goes into one long round.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from pmsched.search.dated.crossover import Parent, crossed
from pmsched.search.dated.rounds import Annealer, Round
from pmsched.search.dated.tuning import TUNING

_LATER_RANKS_SHARE, _TIES_SHARE = 0.25, 0.04  # of the time, at its end
_MOST_TIES_WORK = 3e8  # for each tie-breaker, after a proof


@dataclass
class _Population:
    """Of one rank. `length` is that of the next founding round."""

    length: float
    members: list[Parent] = field(default_factory=list)
    founding_work: float = 0.0
    failures: int = 0  # children in a row that replaced no one


def evolve(annealer: Annealer) -> Iterator[int]:
    """Search without end, and yield the work done at each pause."""
    jobs = annealer.incumbent.reduction.plant.num_jobs
    shortest, longest = TUNING.shortest_founder * jobs, TUNING.longest_founder * jobs
    populations = [_Population(TUNING.first_round * jobs) for _ in annealer.incumbent.ranks]
    while True:
        rank, until = next_rank(annealer)
        population, spent = populations[rank], annealer.spent()
        left = annealer.work / spent * (until - spent) if spent > 0 and annealer.work > 0 else math.inf
        for_founding = TUNING.founding_share * (left + population.founding_work)
        full = min(max(for_founding / TUNING.least_founders, shortest), longest)
        founded = population.founding_work >= for_founding or len(population.members) >= TUNING.most_founders
        if population.length < shortest and population.length * TUNING.growth**2 < left:
            yield from annealer.run(Round(rank, population.length, until))
            population.length *= TUNING.growth
        elif len(population.members) > 1 and founded:
            yield from _breed(annealer, population, Round(rank, TUNING.child_round * population.length, until))
        elif for_founding > TUNING.fewest_founders * shortest or population.members:
            population.members.append((yield from annealer.run(Round(rank, full, until))))
            population.length, population.founding_work = full, population.founding_work + full
        else:
            yield from annealer.run(Round(rank, left, until, skipped=TUNING.child_skips * max(0, 1 - left / shortest)))


def break_ties(annealer: Annealer) -> Iterator[int]:
    """A round for each measure that is not proved, for when the ranked ones are."""
    length = min(_MOST_TIES_WORK, TUNING.longest_founder * annealer.incumbent.reduction.plant.num_jobs)
    for rank in annealer.incumbent.open_ranks():
        yield from annealer.run(Round(rank, length, 1.0))


def _breed(annealer: Annealer, population: _Population, plan: Round) -> Iterator[int]:
    """A child replaces the parent that it takes after, if it is better (Mahfoud's crowding, 1992)."""
    members, machines = population.members, annealer.incumbent.reduction.plant.num_machines
    first, second = annealer.chance.sample(range(len(members)), 2)
    start = crossed(members[first], members[second], machines, annealer.chance)
    child = yield from annealer.run(plan._replace(start=start, skipped=TUNING.child_skips))
    population.failures += 1
    if child.values < members[first].values and all(child.values != member.values for member in members):
        members[first], population.failures = child, 0
    elif population.failures > TUNING.patience * len(members):
        population.members, population.founding_work = [min(members, key=lambda member: member.values)], 0.0
        population.failures = 0


def next_rank(annealer: Annealer) -> tuple[int, float]:
    """The first open rank has most of the time, and the others share its end. Return a rank and its deadline."""
    incumbent, spent = annealer.incumbent, annealer.spent()
    first, *later = incumbent.open_ranks() or [len(incumbent.ranks) - 1]
    if not incumbent.is_valid:
        return first, 1.0
    ranked = [rank for rank in later if rank < incumbent.num_ranked]
    if spent == 0 and ranked and annealer.chance.random() < _LATER_RANKS_SHARE:  # a run without a limit has no end
        return annealer.chance.choice(ranked), 1.0
    shares = [_LATER_RANKS_SHARE / len(ranked) if rank in ranked else _TIES_SHARE / len(later) for rank in later]
    deadlines = zip([first, *later], accumulate([1 - sum(shares), *shares]), strict=True)
    return next(((rank, until) for rank, until in deadlines if spent < until), (first, 2.0))
