"""One thread's search: annealing in rounds, each longer than the one before."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator

from pmsched.methods.hybrid.board import Board
from pmsched.methods.hybrid.cooling import PRESSURES, UNRESTS, Cooling, Pressure, plan_cooling
from pmsched.methods.hybrid.exchange import exchange
from pmsched.methods.hybrid.guide import Guide, build_guide
from pmsched.methods.hybrid.prices import assignment_prices, plain_prices
from pmsched.methods.hybrid.rebuild import new_undo, rebuild
from pmsched.methods.hybrid.regroup import count_seams, regroup
from pmsched.methods.hybrid.starts import patch_assignment
from pmsched.methods.hybrid.tours import Goal, get_sequences, new_tours, set_sequences

_FIRST_ROUND = 30_000  # work per job
_GROWTH = 1.6
_SHORTEST_SLICE, _LONGEST_SLICE = 100_000, 1_000_000
_SLICES_PER_ROUND = 200
_PENALTY_STEP = 1.2
_LEAST_PENALTY = 0.01
_JOBS_TO_PATCH = 60
_MOST_SEAMS = 0.3  # per job, for a schedule to count as batches
_REGROUP_SHARE = 0.3
_REGROUP_HEAT = 4.0  # batches are few, so they stay in order at a heat that would scatter single jobs


class Search:
    """`spent` tells the share of the run's limit that is used up, so that the last round ends with it."""

    def __init__(self, board: Board, seed: int, spent: Callable[[], float], threads: int = 1) -> None:
        # Between slices a thread needs Python's lock, and waiting for it is dear.
        self._shortest_slice = _SHORTEST_SLICE if threads == 1 else _LONGEST_SLICE // 2
        self._board, self._network, self._spent = board, board.network, spent
        self._tours = new_tours(board.network, seed)
        self._undo = new_undo(board.network)
        self._penalty = 1.0

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, for ever."""
        board, network = self._board, self._network
        set_sequences(network, self._tours, board.best or board.draft)
        prices, priced = plain_prices(network, board.weight), False
        length, last_share = float(_FIRST_ROUND * network.num_jobs), 0.0
        reached = dict.fromkeys(PRESSURES, 0)
        unrests = itertools.cycle(UNRESTS)
        unrest = fruitful_unrest = next(unrests)
        for number in itertools.count():
            # On symmetric setups the assignment is mostly pairs of jobs, and says little.
            if board.assigned and not priced and not board.reversible:
                prices, priced = assignment_prices(network, board.quick.assignment), True
                self._restart_from_assignment()
            guide, grain = build_guide(network, board.weight, prices, board.reversible, self._tours.random)
            yield 2 * len(guide.successors) * network.num_jobs**2
            began = self._spent()
            is_last = began < 1 < began + last_share * _GROWTH * (1 + _GROWTH)
            # Two rounds in three, and the last, press in the way that did better.
            pressure = sorted(reached, key=reached.__getitem__)[number % 3 == 2 and not is_last]
            cooling, upper = self._plan(grain, fruitful_unrest if is_last else unrest), board.upper
            reached[pressure] = yield from self._anneal(guide, cooling, pressure, math.inf if is_last else length)
            last_share, length = self._spent() - began, length * _GROWTH
            if board.upper < upper:
                fruitful_unrest = unrest
            elif (unrest := next(unrests)) == 0 and board.best is not None:
                set_sequences(network, self._tours, board.best)

    def _restart_from_assignment(self) -> None:
        """Annealing would take long to find as many good arcs as the assignment has."""
        board, network = self._board, self._network
        if network.num_jobs >= _JOBS_TO_PATCH and not network.kind.any():
            patched = patch_assignment(network, board.quick.assignment)
            board.offer(patched)
            set_sequences(network, self._tours, patched)

    def _plan(self, grain: float, unrest: float) -> Cooling:
        board, network = self._board, self._network
        mean_load = board.quick.assignment.bound if board.assigned else board.lower
        per_job = min(network.num_machines / network.num_jobs, 1.0)
        excess = (board.upper - mean_load) * per_job
        cooling = plan_cooling(max(grain, 1.0), board.upper * per_job, excess, board.reversible, unrest)
        in_batches = 0 < count_seams(self._tours, board.least_setup) < _MOST_SEAMS * network.num_jobs
        return cooling._replace(regroup_share=_REGROUP_SHARE) if in_batches else cooling

    def _anneal(self, guide: Guide, cooling: Cooling, pressure: Pressure, length: float) -> Generator[int, None, int]:
        """Cool down within `length` work, or sooner if the run ends; return the least makespan of the cold half."""
        board, network, tours = self._board, self._network, self._tours
        budget = int(min(max(length / _SLICES_PER_ROUND, self._shortest_slice), _LONGEST_SLICE))
        began, done, rebuilt, regrouped, progress, least = self._spent(), 0, 0, 0, 0.0, network.forbidden
        while progress < 1:
            temperature = cooling.temperature(progress)
            target = max(board.lower, board.upper - 1 - int(pressure.ambition * (temperature - cooling.cold)))
            self._adapt_penalty(target, cooling.tolerated_imbalance(progress), pressure.penalty_ceiling)
            goal = Goal(board.weight, self._penalty, temperature, target, board.upper)
            if regrouped < cooling.regroup_share * done:
                hotter = goal._replace(temperature=temperature * _REGROUP_HEAT ** (1 - progress))
                work = regroup(network, board.least_setup, tours, hotter, budget)
                regrouped += work
            elif rebuilt < cooling.rebuild_share * done:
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
