"""A memetic algorithm (Moscato, 1989) with iterated local search. It restarts with ever larger populations."""

from collections.abc import Generator, Iterator

import numpy as np

from pmsched.kernels.plant import TARDINESS, Plant
from pmsched.problem import Sequences
from pmsched.search.dated.crossover import Parent, crossed
from pmsched.search.dated.descent.iteration import Kicks, iterate, new_copy
from pmsched.search.dated.descent.queues import Times, new_queues, times_of
from pmsched.search.dated.descent.resplit import new_states
from pmsched.search.dated.descent.within import Reach
from pmsched.search.dated.evolution import next_rank
from pmsched.search.dated.rounds import Annealer
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.tuning import TUNING

_LONGEST_STEP = 5_000_000  # in work
_WORK_PER_CHILD = 30_000  # in Python
_ROUNDING = 1e-11  # of the greatest tardiness there could be


class Breeder:
    """It hands its schedules to the incumbent through an annealer of its own."""

    def __init__(self, annealer: Annealer) -> None:
        self._annealer, self._incumbent, self._chance = annealer, annealer.incumbent, annealer.chance
        plant, scales = self._incumbent.reduction.plant, annealer.scales
        self._times, self._queues = times_of(plant), new_queues(plant)
        self._states = new_states(self._times)
        self._current, self._best = new_copy(plant), new_copy(plant)
        self._random = np.array([self._chance.getrandbits(62)])
        self._machines = [np.flatnonzero(np.isfinite(times)).tolist() for times in self._times.processing[plant.kind].T]
        self._reach, self._kicks = _reach(plant, self._times, scales), _kicks(scales)
        founder = TUNING.founder_work if scales.setup else TUNING.founder_work_without_setups
        child = 0.0 if scales.setup else TUNING.child_work_without_setups
        self._founder_work, self._child_work = founder * plant.num_jobs, child * plant.num_jobs

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, until the tardiness is proved or the later ranks have their turn."""
        for work in self._generations():
            yield work
            rank, _ = next_rank(self._annealer)
            is_over = self._annealer.spent() > 0 and self._incumbent.ranks[rank] != TARDINESS
            if is_over or self._incumbent.values[TARDINESS] <= self._incumbent.lower[TARDINESS]:
                return

    def _generations(self) -> Iterator[int]:
        size = float(TUNING.first_population)
        yield from self._improve(self._incumbent.best or self._random_schedule(), self._founder_work)
        while True:
            members = []
            for _ in range(int(size)):
                members.append((yield from self._improve(self._random_schedule(), self._founder_work)))
            yield from self._breed(members)
            size *= TUNING.population_growth

    def _breed(self, members: list[Parent]) -> Iterator[int]:
        """A better child replaces the parent that it takes after, until too many in a row have failed."""
        failures = 0
        while failures <= TUNING.patience * len(members):
            first, second = self._chance.sample(range(len(members)), 2)
            start = crossed(members[first], members[second], len(self._queues.size), self._chance)
            child = yield from self._improve(start, self._child_work)
            failures += 1
            if child.values < members[first].values and all(child.values != member.values for member in members):
                members[first], failures = child, 0

    def _improve(self, start: Sequences, length: float) -> Generator[int, None, Parent]:
        current, best, done = self._current, self._best, 0
        for machine, jobs in enumerate(start):
            current.order[machine, 1 : 1 + len(jobs)], current.size[machine] = jobs, len(jobs)
        current.tardiness[0] = best.tardiness[0] = np.inf
        while done == 0 or done < length:
            step = int(min(max(length - done, 1), _LONGEST_STEP))
            work = iterate(
                self._times, self._queues, self._states, self._reach, self._kicks, current, best, self._random, step
            )
            sequences = [best.order[machine, 1 : 1 + size].tolist() for machine, size in enumerate(best.size)]
            parent = self._annealer.offer(sequences)
            done += work
            yield work + _WORK_PER_CHILD
        return parent._replace(values=(float(best.tardiness[0]),))

    def _random_schedule(self) -> Sequences:
        sequences: list[list[int]] = [[] for _ in self._queues.size]
        for job in self._chance.sample(range(len(self._machines)), len(self._machines)):
            sequences[self._chance.choice(self._machines[job])].append(job)
        return sequences


def _reach(plant: Plant, times: Times, scales: Scales) -> Reach:
    longest = times.processing.max(axis=0, where=np.isfinite(times.processing), initial=0.0)
    horizon = plant.kinds["free"].max() + longest.sum() + times.setup.max(axis=(0, 1)).sum()
    return Reach(
        places=TUNING.reach,
        window=TUNING.window,
        longest_moved=TUNING.longest_moved if scales.setup else TUNING.longest_swapped,
        longest_swapped=TUNING.longest_swapped,
        added_setup=TUNING.descent_allowance * scales.setup,
        least_gain=_ROUNDING * horizon * times.weight.sum(),
    )


def _kicks(scales: Scales) -> Kicks:
    """With setups, whole blocks change places, so that most arcs stay. Without, a few single jobs do."""
    heat = TUNING.descent_temperature if scales.setup else TUNING.descent_temperature_without_setups
    temperature = heat * scales.step[TARDINESS]
    if scales.setup:
        return Kicks(most=1, longest_block=TUNING.kick_block, places=TUNING.kick_places, temperature=temperature)
    return Kicks(most=3, longest_block=1, places=TUNING.kick_places_without_setups, temperature=temperature)
