"""A round of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on one rank of the objective."""

import random
from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Indices2
from pmsched.kernels.plant import LATE_JOBS, MAKESPAN, TARDINESS
from pmsched.problem import Sequences
from pmsched.search.dated.candidates import candidate_predecessors
from pmsched.search.dated.cooling import Cooling
from pmsched.search.dated.crossover import Parent, as_parent
from pmsched.search.dated.dispatching import dispatched
from pmsched.search.dated.metropolis import Workspace, anneal, new_record, new_workspace
from pmsched.search.dated.prices import prices_for
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.styles import new_styles
from pmsched.search.dated.timelines import Prices, load, measures_of, new_timelines, retime_all, sequences_of
from pmsched.search.dated.tuning import TUNING

_STEPS_PER_ROUND = 30  # changes of temperature; after each step, the clock and the user are heard
_LEAST_STEP, _LONGEST_STEP = 300_000, 5_000_000  # in work
_MELTED = 0.5  # of a round. What it sees earlier may be its start, which is no new schedule.


class Round(NamedTuple):
    """It ends after `length` work, or when the share `until` of the run is spent."""

    rank: int
    length: float
    until: float
    start: Sequences | None = None  # else the incumbent
    skipped: float = 0.0  # the hottest part of the cooling, for a schedule that is not to melt


class Terrain:
    """What all the searches of a run share."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.plant = incumbent, incumbent.reduction.plant
        self.scales = Scales(self.plant, incumbent.ranks)

    @cached_property
    def candidates(self) -> Indices2:
        return candidate_predecessors(self.plant, self.scales, TUNING)


class Annealer:
    """One thread's schedule and temperatures. `spent` tells the share of the run's time or work that is used up."""

    def __init__(self, terrain: Terrain, seed: int, spent: Callable[[], float]) -> None:
        self._terrain, self._seed, self.spent = terrain, seed, spent
        self.incumbent, self._plant, self.scales = terrain.incumbent, terrain.plant, terrain.scales
        self.chance = random.Random(seed)
        self.work = 0
        self._lines = new_timelines(self._plant)
        self._record = new_record(self._lines, self.incumbent.ranks, self.incumbent.rounding)
        self._cooling = [Cooling() for _ in self.incumbent.ranks]

    def offer(self, sequences: Sequences) -> Parent:
        values = measures_of(self._plant, self._lines, sequences)
        self.incumbent.offer(sequences, values)
        return as_parent(self._lines, values[self.incumbent.ranks])

    def first_schedules(self) -> Iterator[int]:
        for sequences in dispatched(self._plant, self._lines, self.scales):
            self.offer(sequences)
            yield 0

    def run(self, plan: Round) -> Generator[int, None, Parent]:
        """Yield the work done at each pause, and return the best schedule of the round's cooler part."""
        incumbent, record, cooling = self.incumbent, self._record, self._cooling[plan.rank]
        prices = prices_for(incumbent.ranks, plan.rank, self.scales, self.chance)
        load(self._plant, self._lines, prices, plan.start or incumbent.best or [])
        if plan.start is None and incumbent.ranks[plan.rank] == TARDINESS:
            cooling.keep_above(TUNING.hot_changeovers * self._changeover_energy(prices))
        step = int(min(max(plan.length / _STEPS_PER_ROUND, _LEAST_STEP), _LONGEST_STEP))
        began, was_open = self.spent(), plan.rank in incumbent.open_ranks()
        done, progress = 0, plan.skipped
        while done == 0 or (progress < 1 and (plan.rank in incumbent.open_ranks() or not was_open)):
            if done == 0 or progress < _MELTED:
                record.values[:], record.stale[:] = np.inf, True
            temperature = cooling.temperature(progress)
            now = prices._replace(target=self._target(plan.rank))
            retime_all(self._plant, self._lines, now)
            work, moves, climb = anneal(self._plant, self._lines, now, self._space, record, temperature, step)
            if not plan.skipped:
                cooling.observe(progress, moves, climb)
            if incumbent.is_beaten_by(record.values):
                incumbent.offer(sequences_of(record.order, record.size), record.values)
            done, self.work = done + work, self.work + work
            yield work
            share = max(done / max(plan.length, 1), (self.spent() - began) / max(plan.until - began, 1e-9))
            progress = plan.skipped + (1 - plan.skipped) * share
        if not plan.skipped:
            cooling.adapt()
        load(self._plant, self._lines, prices, sequences_of(record.order, record.size))
        return as_parent(self._lines, record.values[incumbent.ranks])

    @cached_property
    def _space(self) -> Workspace:
        setup = self.scales.setup
        by_destination = TUNING.after_candidate, TUNING.own_machine, TUNING.other_machine
        random_block = TUNING.random_block if setup else TUNING.random_block_without_setups
        by_block = TUNING.no_block, 1.0, TUNING.batch, random_block, TUNING.joined_block, TUNING.tail
        styles = new_styles(self._plant, setup > 0, by_destination, by_block)
        return new_workspace(self._plant, self._terrain.candidates, styles, TUNING.setup_allowance * setup, self._seed)

    def _changeover_energy(self, prices: Prices) -> float:
        """The tardiness that one more changeover, of the schedule's usual length, adds to a machine's late jobs."""
        setups = self._lines.visits["setup_before"]
        paid = setups[(setups > 0) & np.isfinite(setups)]
        late_weight = self._lines.measures[:, LATE_JOBS].mean()
        return float(prices.tardiness * late_weight * np.median(paid)) if len(paid) else 0.0

    def _target(self, rank: int) -> float:
        """The time after which a machine pays overtime: the best makespan, or just under it when that is the aim."""
        is_aim = self.incumbent.ranks[rank] == MAKESPAN
        return float(self.incumbent.values[MAKESPAN] - TUNING.makespan_aim * self.scales.duration * is_aim)
