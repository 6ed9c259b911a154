"""Rounds of annealing, each on one measure of the ranking, with the temperature steered by the moves it lets pass.

Steering by the acceptance rate (after Lam and Delosme, 1988) needs no knowledge of a measure's scale.
"""

import math
import random
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from pmsched.kernels.jit import Indices2
from pmsched.kernels.plant import FORBIDDEN_SETUPS, LATE_JOBS, MAKESPAN, NUM_MEASURES, SETUP, TARDINESS
from pmsched.kernels.ranked_incumbent import RankedIncumbent
from pmsched.problem import Sequences
from pmsched.search.dated.candidates import candidate_predecessors
from pmsched.search.dated.dispatching import dispatched
from pmsched.search.dated.metropolis import Workspace, anneal, new_record, new_workspace
from pmsched.search.dated.moves import MoveMix
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.timelines import Prices, load, new_timelines, sequences_of
from pmsched.search.dated.tuning import TUNING

_STEPS_PER_ROUND = 150  # changes of temperature, at least
_LEAST_STEP, _LONGEST_STEP = 20_000, 3_000_000  # in work; after each, the clock and the user are heard
_LATER_RANKS_SHARE, _TIES_SHARE = 0.25, 0.04  # of the time, at its end
_TIES_WORK = 3e8  # at most, for each tie-breaker after a proof
_NO_PRICES = Prices(*[0.0] * len(Prices._fields))


class Terrain:
    """What all the searches of a run share."""

    def __init__(self, incumbent: RankedIncumbent) -> None:
        self.plant = incumbent.reduction.plant
        self.scales = Scales(self.plant, incumbent.ranks)

    @cached_property
    def candidates(self) -> Indices2:
        return candidate_predecessors(self.plant, self.scales, TUNING)


class RankedAnnealing:
    """One thread's search. `spent` tells the share of the run's time or work that is used up."""

    def __init__(self, terrain: Terrain, incumbent: RankedIncumbent, seed: int, spent: Callable[[], float]) -> None:
        self._terrain, self._incumbent, self._seed, self._spent = terrain, incumbent, seed, spent
        self._plant, self._scales = terrain.plant, terrain.scales
        self._lines = new_timelines(self._plant)
        self._record = new_record(self._lines, incumbent.ranks, incumbent.rounding)
        self._random = random.Random(seed)
        self._temperatures: dict[int, float] = {}  # by measure, where its last round began
        self._work = 0

    def offer(self, sequences: Sequences) -> None:
        load(self._plant, self._lines, _NO_PRICES, sequences)
        values = self._lines.measures.sum(axis=0)
        values[MAKESPAN] = self._lines.measures[:, MAKESPAN].max()
        self._incumbent.offer(sequences, values)

    def first_schedules(self) -> Iterator[int]:
        for sequences in dispatched(self._plant, self._lines, self._scales):
            self.offer(sequences)
            yield 1000 * self._plant.num_jobs

    def steps(self) -> Iterator[int]:
        """Search without end, and yield the work done at each pause."""
        jobs, incumbent = self._plant.num_jobs, self._incumbent
        lengths = dict.fromkeys(range(len(incumbent.ranks)), TUNING.first_round * jobs)
        while True:
            rank, until = self._next_rank()
            length, spent = min(lengths[rank], TUNING.longest_round * jobs**2), self._spent()
            lengths[rank] = length * TUNING.growth
            if spent > 0 and self._work > 0:
                left = self._work / spent * (until - spent)
                length = left if left < 2 * length else length
            yield from self._round(rank, length, until)

    def break_ties(self) -> Iterator[int]:
        """A short round for each measure that is not proved, for when the ranked ones are."""
        length = min(_TIES_WORK, TUNING.longest_round * self._plant.num_jobs**2 / 4)
        for rank in self._incumbent.open_ranks():
            yield from self._round(rank, length, 1.0)

    def _next_rank(self) -> tuple[int, float]:
        """The first open rank has most of the time, and the others share its end. Return a rank and its deadline."""
        incumbent, spent = self._incumbent, self._spent()
        first, *later = incumbent.open_ranks() or [len(incumbent.ranks) - 1]
        if not incumbent.is_valid:
            return first, 1.0
        ranked = [rank for rank in later if rank < incumbent.num_ranked]
        if spent == 0 and ranked and self._random.random() < _LATER_RANKS_SHARE:  # a run without a limit has no end
            return self._random.choice(ranked), 1.0
        shares = [_LATER_RANKS_SHARE / len(ranked) if rank in ranked else _TIES_SHARE / len(later) for rank in later]
        for rank, until in zip([first, *later], np.cumsum([1 - sum(shares), *shares]), strict=True):
            if spent < until:
                return rank, float(until)
        return first, math.inf

    @cached_property
    def _space(self) -> Workspace:
        mix = MoveMix(*(getattr(TUNING, name) for name in MoveMix._fields))
        return new_workspace(self._plant, self._terrain.candidates, mix, self._seed)

    def _round(self, rank: int, length: float, until: float) -> Iterator[int]:
        incumbent, record, began = self._incumbent, self._record, self._spent()
        measure, was_open = int(incumbent.ranks[rank]), rank in incumbent.open_ranks()
        assert incumbent.best is not None
        prices = self._prices(rank)
        load(self._plant, self._lines, prices, incumbent.best)
        record.values[:], record.stale[:] = np.inf, True

        heat = min(1.0, length / (TUNING.full_heat_work * self._plant.num_jobs))
        if self._random.random() > TUNING.restart_share:
            heat *= TUNING.reheat ** self._random.random()
        hot = max(TUNING.cold, TUNING.hot * heat)
        temperature = self._temperatures.get(measure, 0.01)
        step = int(min(max(length / _STEPS_PER_ROUND, _LEAST_STEP), _LONGEST_STEP))
        done, progress = 0, 0.0
        while progress < 1 and (rank in incumbent.open_ranks() or not was_open):
            prices = prices._replace(target=self._target(rank))
            work, moves, uphill = anneal(
                self._plant, self._lines, prices, self._space, record, measure, temperature, step
            )
            if incumbent.is_beaten_by(record.values):
                incumbent.offer(sequences_of(record.order, record.size), record.values)
            done, self._work = done + work, self._work + work
            yield work
            earlier, progress = progress, max(done / max(length, 1), (self._spent() - began) / max(until - began, 1e-9))
            if progress < 1 - TUNING.quench:
                wanted = moves * hot * (TUNING.cold / hot) ** (progress / (1 - TUNING.quench))
                temperature *= min(max(((wanted + 1) / (uphill + 1)) ** 0.25, 0.6), 1.6)
                temperature = min(temperature, 1e9)
                if progress < 0.2:
                    self._temperatures[measure] = temperature / 2
            else:
                temperature *= 1e-3 ** min(1.0, (progress - earlier) / TUNING.quench)

    def _prices(self, rank: int) -> Prices:
        ranks, scales = self._incumbent.ranks, self._scales
        measure, worth = ranks[rank], np.zeros(NUM_MEASURES)
        if measure != FORBIDDEN_SETUPS:
            worth[ranks[rank + 1 :]] = TUNING.later_rank
            worth[ranks[:rank]] = TUNING.earlier_rank ** self._random.uniform(0.5, 2)
            worth[FORBIDDEN_SETUPS] = 1e6
        worth[measure] = 1
        if measure in (TARDINESS, LATE_JOBS):
            guide = TUNING.setup_guide if measure == TARDINESS else TUNING.late_jobs_guide
            worth[SETUP] = max(worth[SETUP], guide * scales.setup / scales.duration)
        price = worth / scales.step
        return Prices(
            tardiness=price[TARDINESS],
            late_job=price[LATE_JOBS],
            lateness_ramp=0.25 / scales.duration,
            setup=price[SETUP],
            forbidden_setup=price[FORBIDDEN_SETUPS],
            busy=TUNING.busy_guide * price[MAKESPAN] * (measure == MAKESPAN),
            overtime=price[MAKESPAN],
            target=0.0,
        )

    def _target(self, rank: int) -> float:
        """The time after which a machine pays overtime: the best makespan, or just under it when that is the aim."""
        makespan = float(self._incumbent.values[MAKESPAN])
        return makespan - 0.05 * self._scales.duration * (self._incumbent.ranks[rank] == MAKESPAN)
