"""One thread's search by job: simulated annealing in rounds, each longer than the one before."""

from collections.abc import Callable, Iterator
from functools import cached_property

from pmsched.bounds.quick import QuickBounds
from pmsched.kernels.incumbent import MakespanView
from pmsched.search.candidates import Candidates, assignment_prices, build_candidates, is_reversible, plain_prices
from pmsched.search.cooling import HARSH_PENALTY, Cooling, adapt_penalty, plan_cooling
from pmsched.search.criterion import Criterion, search_weights
from pmsched.search.moves.exchange import exchange
from pmsched.search.moves.ruin_and_recreate import new_undo, ruin_and_recreate
from pmsched.search.rounds import Round, growing_rounds
from pmsched.search.starts import insert_greedily, patch_assignment
from pmsched.search.tours import get_sequences, new_tours, set_sequences
from pmsched.search.tuning import TUNING


class Landscape:
    """What the searches of all threads know of the instance."""

    def __init__(self, quick: QuickBounds) -> None:
        self.quick, self.weight = quick, search_weights(quick.assignment.weights)
        self.greedy = insert_greedily(quick.network, self.weight)  # where searches start while there is no schedule

    @cached_property
    def reversible(self) -> bool:
        return is_reversible(self.quick.network)


class Annealing:
    """Anneals the jobs' sequences. `spent` tells the share of the run's limit that is used up."""

    def __init__(
        self, landscape: Landscape, incumbent: MakespanView, seed: int, spent: Callable[[], float], threads: int = 1
    ) -> None:
        self._landscape, self._incumbent, self._spent, self._threads = landscape, incumbent, spent, threads
        self._quick, self._network = landscape.quick, landscape.quick.network
        self._tours, self._undo = new_tours(self._network, seed), new_undo(self._network)
        self._penalty = 1.0

    def steps(self) -> Iterator[int]:
        """Anneal in rounds for ever, and yield the work done at each pause."""
        landscape, incumbent, network = self._landscape, self._incumbent, self._network
        set_sequences(network, self._tours, incumbent.best or landscape.greedy)
        prices, priced = plain_prices(network, landscape.weight), False
        gentle = landscape.reversible
        for this_round in growing_rounds(TUNING.first_round * network.num_jobs, self._spent, self._threads):
            # On symmetric setups the assignment is mostly pairs of jobs, and says little.
            if self._quick.assigned and not priced and not landscape.reversible:
                prices, priced = assignment_prices(network, self._quick.assignment), True
                self._restart_from_assignment()
            candidates, arc_gap = build_candidates(
                network, landscape.weight, prices, landscape.reversible, self._tours.random
            )
            yield 2 * len(candidates.successors) * network.num_jobs**2
            upper = incumbent.upper
            yield from self._anneal(candidates, self._plan(arc_gap), this_round, gentle)
            # Some tours need a gentle penalty and some a harsh one, so a round that finds nothing changes over.
            gentle ^= landscape.reversible and incumbent.upper == upper
            if incumbent.upper == upper and incumbent.best is not None:
                set_sequences(network, self._tours, incumbent.best)

    def _restart_from_assignment(self) -> None:
        """Go on from the assignment with its subtours patched in, since annealing finds good arcs far slower."""
        if self._network.num_jobs >= TUNING.jobs_to_patch and not self._network.kind.any():
            patched = patch_assignment(self._network, self._quick.assignment)
            self._incumbent.offer(patched)
            set_sequences(self._network, self._tours, patched)

    def _plan(self, arc_gap: float) -> Cooling:
        incumbent, network = self._incumbent, self._network
        mean_load = self._quick.assignment.bound if self._quick.assigned else incumbent.lower
        per_job = min(network.num_machines / network.num_jobs, 1.0)
        excess = (incumbent.upper - mean_load) * per_job
        return plan_cooling(max(arc_gap, 1.0), incumbent.upper * per_job, excess, self._landscape.reversible)

    def _anneal(self, candidates: Candidates, cooling: Cooling, this_round: Round, gentle: bool) -> Iterator[int]:
        """Cool down once. Unless `gentle`, the target starts below the best makespan, and rises to just under it."""
        incumbent, network, tours = self._incumbent, self._network, self._tours
        on_ruin, ceiling = 0, TUNING.gentle_penalty if gentle else HARSH_PENALTY
        while (progress := this_round.progress()) < 1:
            temperature = cooling.temperature(progress)
            target = max(incumbent.lower, incumbent.upper - 1 - (0 if gentle else int(temperature - cooling.cold)))
            criterion = Criterion(
                self._landscape.weight, self._penalty, temperature, target, incumbent.upper, network.forbidden
            )
            self._penalty = adapt_penalty(criterion, tours.load, cooling.tolerated_imbalance(progress), ceiling)
            criterion = criterion._replace(penalty=self._penalty)
            if on_ruin < cooling.ruin_share * this_round.work:
                work = ruin_and_recreate(network, candidates, tours, criterion, self._undo, this_round.slice)
                on_ruin += work
            else:
                work = exchange(network, candidates, tours, criterion, this_round.slice)
            if (makespan := int(tours.load.max())) < incumbent.upper:
                incumbent.offer(get_sequences(tours), makespan)
            yield work
            this_round.work += work
