"""One thread's search: annealing in rounds, each longer than the one before."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from pmsched.methods.hybrid.board import Board
from pmsched.methods.hybrid.cooling import Cooling, P, plan_cooling
from pmsched.methods.hybrid.exchange import exchange
from pmsched.methods.hybrid.guide import Guide, build_guide, is_reversible
from pmsched.methods.hybrid.rebuild import new_undo, rebuild
from pmsched.methods.hybrid.starts import patch_assignment
from pmsched.methods.hybrid.tours import Goal, get_sequences, new_tours, set_sequences

_SHORTEST_SLICE, _LONGEST_SLICE = 100_000, 1_000_000
_SLICES_PER_ROUND = 200
_PENALTY_STEP = 1.2
_LEAST_PENALTY = 0.01
# A low ceiling keeps crowded machines mobile; a high one is needed where a few jobs set the makespan.
_PENALTY_CEILINGS = (3.0, 300.0)
_JOBS_TO_PATCH = 200


class Search:
    """`spent` tells the share of the run's limit that is used up, so that the last round ends with it."""

    def __init__(self, board: Board, seed: int, spent: Callable[[], float]) -> None:
        self._board, self._network, self._spent = board, board.network, spent
        self._tours = new_tours(board.network, seed)
        self._undo = new_undo(board.network)
        self._penalty = 1.0

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, for ever."""
        board, network = self._board, self._network
        reversible = is_reversible(network)
        set_sequences(network, self._tours, board.best or board.draft)
        length, last_share, priced = P["first"] * network.num_jobs, 0.0, False
        reached = dict.fromkeys(_PENALTY_CEILINGS, 0)
        for number in itertools.count():
            if board.assigned and not priced:
                priced = True
                yield from self._restart_from_assignment(reversible)
            guide, cooling = self._prepare_round(reversible)
            yield 2 * guide.successors.shape[0] * network.num_jobs**2
            began = self._spent()
            is_last = began < 1 < began + last_share * P["grow"] * (1 + P["grow"])
            explore = number % 3 == 2 and not is_last
            ceiling = sorted(reached, key=reached.__getitem__)[explore]
            reached[ceiling] = yield from self._anneal(guide, cooling, ceiling, math.inf if is_last else length)
            last_share, length = self._spent() - began, length * P["grow"]

    def _restart_from_assignment(self, reversible: bool) -> Iterator[int]:
        """Annealing would take long to find as many good arcs as the assignment has."""
        board, network = self._board, self._network
        if network.num_jobs >= _JOBS_TO_PATCH and not network.kind.any() and not reversible:
            upper, patched = board.upper, patch_assignment(network, board.quick.assignment)
            board.offer(patched)
            if board.upper < upper:
                set_sequences(network, self._tours, patched)
            yield network.num_jobs**2

    def _prepare_round(self, reversible: bool) -> tuple[Guide, Cooling]:
        board, network, jobs = self._board, self._network, self._network.num_jobs
        assignment = board.quick.assignment
        if board.assigned and not reversible:
            price = np.append(assignment.column_price[:jobs], assignment.column_price[jobs:].max())
            price = price / assignment.weights.mean()
        else:  # on symmetric setups the assignment is mostly pairs, and its prices say little
            price = np.append((board.weight[:, None] * network.processing[:, :jobs]).min(axis=0), 0)
        guide, grain = build_guide(network, board.weight, price, reversible, self._tours.random)
        per_job = min(network.num_machines, jobs) / jobs
        excess = (board.upper - max(assignment.bound, board.lower * (not board.assigned))) * per_job
        return guide, plan_cooling(max(grain, 1.0), board.upper * per_job, excess)

    def _anneal(self, guide: Guide, cooling: Cooling, ceiling: float, length: float) -> Generator[int, None, int]:
        """Cool down within `length` work, or sooner if the run ends; return the least makespan of the cold half."""
        board, network, tours = self._board, self._network, self._tours
        budget = int(min(max(length / _SLICES_PER_ROUND, _SHORTEST_SLICE), _LONGEST_SLICE))
        began, done, rebuilt, progress, least = self._spent(), 0, 0, 0.0, network.forbidden
        while progress < 1:
            temperature, target = cooling.temperature(progress), max(0, board.upper - 1)
            target = max(board.lower, target - int(P["ag"] * (temperature - cooling.cold)))
            self._adapt_penalty(target, cooling.tolerated_imbalance(progress), ceiling)
            goal = Goal(board.weight, self._penalty, temperature, target, board.upper)
            if rebuilt < cooling.rebuild_share * done:
                work = rebuild(network, guide, tours, goal, self._undo, budget)
                rebuilt += work
            else:
                work = exchange(network, guide, tours, goal, budget)
            makespan = int(tours.load.max())
            if makespan < board.upper:
                board.offer(get_sequences(tours), makespan)
            if progress > 0.5:
                least = min(least, makespan)
            yield work
            done += work
            progress = max(done / length, (self._spent() - began) / (1 - began) if began < 1 else 0)
        return least

    def _adapt_penalty(self, target: int, tolerated: float, ceiling: float) -> None:
        """Press harder while the busiest machine stands out, and let go when it does not."""
        load, weight = self._tours.load, self._board.weight
        imbalance = load.max() - max(target, load @ weight / weight.sum())
        factor = _PENALTY_STEP if imbalance > tolerated else 1 / _PENALTY_STEP
        self._penalty = min(max(self._penalty * factor, _LEAST_PENALTY), ceiling)
