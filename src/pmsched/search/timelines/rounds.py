"""A round of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on one rank of the objective."""

import math
import random
from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.plant import CHANGES, LATE_JOBS, TARDINESS
from pmsched.problem import Sequences
from pmsched.search.timelines.crossover import Parent, as_parent
from pmsched.search.timelines.dispatching import previous_plan
from pmsched.search.timelines.prices import prices_for
from pmsched.search.timelines.scales import Scales
from pmsched.search.timelines.schedule import load, measures_of, new_timelines, sequences_of
from pmsched.search.timelines.tuning import TUNING
from pmsched.search.timelines.walk import new_best_seen, new_toolkit, walk

_STEPS_PER_ROUND = 30  # changes of temperature, at least; after each step, the clock and the user are heard
_LEAST_STEP, _LONGEST_STEP = 300_000, 4_000_000  # in work
_WORK_PER_STEP = 50_000  # in Python
_MELTED = 0.5  # of a round. What it sees earlier may be its start, which is no new schedule.


class RoundPlan(NamedTuple):
    """It ends after `length` work, or when the share `until` of the run is spent."""

    rank: int
    length: float
    until: float
    heat: float = 1.0  # the part of the cooling, at its cold end, that it goes through
    start: Sequences | None = None  # else the incumbent


class TimelineAnnealer:
    """One thread's timelines and random numbers. `spent` tells the share of the run's limit that is used up."""

    def __init__(self, incumbent: Incumbent, seed: int, spent: Callable[[], float]) -> None:
        self.incumbent, self.spent, self.plant = incumbent, spent, incumbent.reduction.plant
        self.scales, self.chance, self.work = Scales(self.plant, incumbent.ranks), random.Random(seed), 0
        self._lines, self._kit = new_timelines(self.plant), new_toolkit(self.plant, self.scales, seed)
        self._best = new_best_seen(self.plant, incumbent.ranks, incumbent.rounding)
        self._began = spent()

    def work_left(self, until: float) -> float:
        """The work that this thread will do, at its pace so far, before the share `until` of the run is spent."""
        spent = self.spent()
        return self.work / (spent - self._began) * (until - spent) if spent > self._began and self.work else math.inf

    def is_open(self, rank: int) -> bool:
        """Whether the incumbent may still be improved in this rank."""
        incumbent = self.incumbent
        return rank in incumbent.open_ranks() and not (rank < incumbent.num_ranked and incumbent.run.proved)

    def random_schedule(self) -> Sequences:
        """The jobs in a random order, each on a random machine that can run it."""
        plant, rng = self.plant, np.random.default_rng(self.chance.getrandbits(63))
        may_run = np.isfinite(plant.jobs["processing"])[plant.kind]
        machine, order = np.argmax(may_run * (1 + rng.random(may_run.shape)), axis=0), rng.permutation(plant.num_jobs)
        return [order[machine[order] == number].tolist() for number in range(plant.num_machines)]

    def as_parent(self, sequences: Sequences) -> Parent:
        values = measures_of(self.plant, self._lines, sequences)
        return as_parent(self._lines, sequences, values[self.incumbent.ranks])

    def run(self, plan: RoundPlan) -> Generator[int, None, Parent]:
        """Yield the work done at each pause, and return the best schedule of the round's cooler part."""
        incumbent, best, (hot, cold) = self.incumbent, self._best, self._temperatures(plan)
        warmest, start, strictness = cold * (hot / cold) ** plan.heat, plan.start, self.chance.uniform(0.5, 2)
        if incumbent.ranks[plan.rank] == CHANGES and start is None and plan.heat == 1:
            # It is far easier to mend this with few changes than to lead a schedule with many changes back to it.
            start, strictness = previous_plan(incumbent), TUNING.lenience
        load(self._lines, start or incumbent.best or [])
        step = int(min(max(plan.length / _STEPS_PER_ROUND, _LEAST_STEP), _LONGEST_STEP, plan.length))
        began, done, progress = self.spent(), 0, 0.0
        while progress < 1 and (not done or self.is_open(plan.rank)):
            if progress < _MELTED:
                best.values[:] = np.inf
            temperature = warmest * (cold / warmest) ** progress * min(1.0, (1 - progress) / TUNING.quench) ** 3
            prices = prices_for(
                incumbent, plan.rank, self.scales, temperature, strictness + (2 - strictness) * progress
            )
            work = walk(self.plant, self._lines, prices, self._kit, best, temperature, step)
            if incumbent.is_beaten_by(best.values):
                incumbent.offer(sequences_of(best.order, best.size), best.values)
            done, self.work = done + work, self.work + work
            yield work + _WORK_PER_STEP
            progress = max(done / max(plan.length, 1), (self.spent() - began) / max(plan.until - began, 1e-9))
        return self.as_parent(sequences_of(best.order, best.size))

    def _temperatures(self, plan: RoundPlan) -> tuple[float, float]:
        """The one that melts a schedule, and the one at which it is frozen."""
        plant, scales, style = self.plant, self.scales, self.scales.style
        if self.incumbent.ranks[plan.rank] != TARDINESS:
            return TUNING.hot if plan.rank else TUNING.hot_while_invalid, TUNING.cold
        late_weight = min(self.incumbent.values[LATE_JOBS], scales.weight * plant.num_jobs) / plant.num_machines
        changeover = late_weight * scales.setup / scales.step[TARDINESS]  # it delays all the late jobs behind it
        affordable = min(1.0, plan.length / (TUNING.melting_work * plant.num_jobs**2)) * scales.has_batches
        hot = float(TUNING.hot_changeovers * changeover * affordable)
        return max(style.hot, hot), max(style.cold, hot / TUNING.cooling_range)
