"""One thread's search: annealing in rounds, each longer than the one before."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property

from pmsched.bounds.quick import QuickBounds
from pmsched.kernels.incumbent import MakespanView
from pmsched.kernels.jit import Ints2
from pmsched.kernels.network import least_setups
from pmsched.search.arc_prices import assignment_prices, plain_prices
from pmsched.search.candidates import Candidates, build_candidates, is_reversible
from pmsched.search.cooling import PENALTY_RULES, REHEATS, Cooling, PenaltyRule, adapt_penalty, plan_cooling
from pmsched.search.criterion import Criterion, search_weights
from pmsched.search.moves.batches import count_changeovers, move_batches
from pmsched.search.moves.exchange import exchange
from pmsched.search.moves.ruin_and_recreate import new_undo, ruin_and_recreate
from pmsched.search.starts import insert_greedily, patch_assignment
from pmsched.search.tours import get_sequences, new_tours, set_sequences
from pmsched.search.tuning import TUNING

_SHORTEST_SLICE, _LONGEST_SLICE = 100_000, 1_000_000
_SLICES_PER_ROUND = 200
_JOBS_TO_PATCH = 60


class Landscape:
    """What the searches of all threads know of the instance."""

    def __init__(self, quick: QuickBounds) -> None:
        self.quick, self.weight = quick, search_weights(quick.assignment.weights)
        self.greedy = insert_greedily(quick.network, self.weight)  # where searches start while there is no schedule

    @cached_property
    def reversible(self) -> bool:
        return is_reversible(self.quick.network)

    @cached_property
    def least_setup(self) -> Ints2:
        return least_setups(self.quick.network)


class Annealing:
    """One thread's annealing by job.

    `spent` tells the share of the run's limit that is used up, so that the last round ends with it.
    """

    def __init__(
        self, landscape: Landscape, incumbent: MakespanView, seed: int, spent: Callable[[], float], threads: int = 1
    ) -> None:
        # Between slices a thread needs Python's lock, and waiting for it is dear.
        self._shortest_slice = _SHORTEST_SLICE if threads == 1 else _LONGEST_SLICE // 2
        self._landscape, self._incumbent, self._spent = landscape, incumbent, spent
        self._quick, self._network = landscape.quick, landscape.quick.network
        self._tours, self._undo = new_tours(self._network, seed), new_undo(self._network)
        self._penalty = 1.0

    def steps(self) -> Iterator[int]:
        """Anneal in rounds for ever, and yield the work done at each pause."""
        landscape, incumbent, network, growth = self._landscape, self._incumbent, self._network, TUNING.round_growth
        set_sequences(network, self._tours, incumbent.best or landscape.greedy)
        prices, priced = plain_prices(network, landscape.weight), False
        length, last_share = float(TUNING.first_round * network.num_jobs), 0.0
        makespan_under = dict.fromkeys(PENALTY_RULES, 0)
        reheats = itertools.cycle(REHEATS)
        reheat = fruitful_reheat = next(reheats)
        for number in itertools.count():
            # On symmetric setups the assignment is mostly pairs of jobs, and says little.
            if self._quick.assigned and not priced and not landscape.reversible:
                prices, priced = assignment_prices(network, self._quick.assignment), True
                self._restart_from_assignment()
            candidates, arc_gap = build_candidates(
                network, landscape.weight, prices, landscape.reversible, self._tours.random
            )
            yield 2 * len(candidates.successors) * network.num_jobs**2
            began = self._spent()
            is_last = began < 1 < began + last_share * growth * (1 + growth)  # two more would not fit
            better_rule, worse_rule = sorted(PENALTY_RULES, key=lambda rule: makespan_under[rule])
            rule = worse_rule if number % 3 == 2 and not is_last else better_rule  # it gets every third round
            cooling, upper = self._plan(arc_gap, fruitful_reheat if is_last else reheat), incumbent.upper
            makespan_under[rule] = yield from self._anneal(candidates, cooling, rule, math.inf if is_last else length)
            last_share, length = self._spent() - began, length * growth
            if incumbent.upper < upper:
                fruitful_reheat = reheat
            elif (reheat := next(reheats)) == 0 and incumbent.best is not None:
                set_sequences(network, self._tours, incumbent.best)

    def _restart_from_assignment(self) -> None:
        """Go on from the assignment, with its subtours patched in.

        Annealing would take long to find as many good arcs as the assignment has.
        """
        incumbent, network = self._incumbent, self._network
        if network.num_jobs >= _JOBS_TO_PATCH and not network.kind.any():
            patched = patch_assignment(network, self._quick.assignment)
            incumbent.offer(patched)
            set_sequences(network, self._tours, patched)

    def _plan(self, arc_gap: float, reheat: float) -> Cooling:
        incumbent, network = self._incumbent, self._network
        mean_load = self._quick.assignment.bound if self._quick.assigned else incumbent.lower
        per_job = min(network.num_machines / network.num_jobs, 1.0)
        excess = (incumbent.upper - mean_load) * per_job
        cooling = plan_cooling(max(arc_gap, 1.0), incumbent.upper * per_job, excess, self._landscape.reversible, reheat)
        in_batches = (
            0 < count_changeovers(self._tours, self._landscape.least_setup) < TUNING.most_changeovers * network.num_jobs
        )
        return cooling._replace(batch_share=TUNING.batch_share) if in_batches else cooling

    def _anneal(
        self, candidates: Candidates, cooling: Cooling, rule: PenaltyRule, length: float
    ) -> Generator[int, None, int]:
        """Cool down within `length` work, or sooner if the run ends; return the least makespan of the cold half."""
        incumbent, network, tours = self._incumbent, self._network, self._tours
        budget = int(min(max(length / _SLICES_PER_ROUND, self._shortest_slice), _LONGEST_SLICE))
        began, done, on_ruin, on_batches, progress, least = self._spent(), 0, 0, 0, 0.0, network.forbidden
        while progress < 1:
            temperature = cooling.temperature(progress)
            target = max(incumbent.lower, incumbent.upper - 1 - int(rule.undercut * (temperature - cooling.cold)))
            criterion = Criterion(
                self._landscape.weight, self._penalty, temperature, target, incumbent.upper, network.forbidden
            )
            self._penalty = adapt_penalty(criterion, tours.load, cooling.tolerated_imbalance(progress), rule.ceiling)
            criterion = criterion._replace(penalty=self._penalty)
            if on_batches < cooling.batch_share * done:
                hotter = criterion._replace(temperature=temperature * TUNING.batch_heat ** (1 - progress))
                work = move_batches(network, self._landscape.least_setup, tours, hotter, budget)
                on_batches += work
            elif on_ruin < cooling.ruin_share * done:
                work = ruin_and_recreate(network, candidates, tours, criterion, self._undo, budget)
                on_ruin += work
            else:
                work = exchange(network, candidates, tours, criterion, budget)
            makespan = int(tours.load.max())
            if makespan < incumbent.upper:
                incumbent.offer(get_sequences(tours), makespan)
            if progress > 0.5:
                least = min(least, makespan)
            yield work
            done += work
            progress = max(done / length, (self._spent() - began) / (1 - began) if began < 1 else 0)
        return least
