"""One thread's search by families: rounds of annealing, each longer than the one before."""

from collections.abc import Callable, Iterator

import numpy as np

from pmsched.kernels.families import FamilyNetwork
from pmsched.kernels.incumbent import MakespanView
from pmsched.kernels.jit import Ints
from pmsched.search.cooling import adapt_penalty
from pmsched.search.criterion import Criterion, search_weights
from pmsched.search.families.local_moves import move_locally
from pmsched.search.families.routes import get_sequences, new_routes, set_routes
from pmsched.search.families.ruin_and_recreate import new_workbench, ruin_and_recreate
from pmsched.search.rounds import Round, growing_rounds
from pmsched.search.tuning import FAMILY_TUNING as TUNING


class FamilyAnnealing:
    """Anneals the routes. `spent` tells the share of the run's limit that is used up.

    Temperatures are in *entry costs*: the mean over the families of the changeover into it from a near family.
    """

    def __init__(
        self, network: FamilyNetwork, weights: Ints, incumbent: MakespanView, seed: int, spent: Callable[[], float]
    ) -> None:
        self._network, self._incumbent, self._spent = network, incumbent, spent
        self._weight, self._routes = search_weights(weights), new_routes(network, seed)
        self._bench = new_workbench(network, self._routes, self._weight)
        self._entry_cost, self._penalty = _entry_cost(network), 1.0

    def insert_all(self, target: int) -> None:
        """Build a first schedule, with a penalty on loads above `target`, and offer it."""
        greedy = Criterion(self._weight, 1.0, 0.0, target, record=0, forbidden=self._network.forbidden)
        ruin_and_recreate(self._network, self._routes, greedy, self._bench, self._entry_cost, 1)
        self._offer()

    def steps(self) -> Iterator[int]:
        """Anneal in rounds for ever, and yield the work done at each pause."""
        self.insert_all(self._incumbent.lower)
        for number, this_round in enumerate(growing_rounds(TUNING.first_round * self._network.num_jobs, self._spent)):
            if number % 2 == 0 and self._incumbent.best is not None:
                set_routes(self._network, self._routes, self._incumbent.best)
            yield from self._anneal(this_round)

    def _anneal(self, this_round: Round) -> Iterator[int]:
        network, routes, incumbent = self._network, self._routes, self._incumbent
        on_ruin, budget = 0, this_round.slice
        while (progress := this_round.progress()) < 1:
            temperature = self._entry_cost * TUNING.hot * (TUNING.cold / TUNING.hot) ** progress
            tolerated = self._entry_cost * TUNING.loose * (TUNING.tight / TUNING.loose) ** progress
            mean_load = int(routes.load @ self._weight / self._weight.sum())
            target = max(incumbent.lower, min(incumbent.upper - 1, mean_load + int(tolerated)))
            criterion = Criterion(self._weight, self._penalty, temperature, target, incumbent.upper, network.forbidden)
            if on_ruin < TUNING.ruin_share * this_round.work:
                split_cost = TUNING.split_cost * self._entry_cost
                work = ruin_and_recreate(network, routes, criterion, self._bench, split_cost, budget)
                on_ruin += work
            else:
                work = move_locally(network, routes, criterion, budget)
                self._penalty = adapt_penalty(criterion, routes.load, tolerated)
            yield (work := work + self._offer())
            this_round.work += work

    def _offer(self) -> int:
        """Hand in the schedule if it is a record, and return the work that this took."""
        if (makespan := int(self._routes.load.max())) >= self._incumbent.upper:
            return 0
        self._incumbent.offer(get_sequences(self._network, self._routes), makespan)
        return 100 * self._network.num_jobs


def _entry_cost(network: FamilyNetwork) -> float:
    """The typical changeover into a family from a near one, which is the scale of the temperatures.

    Near is a fifth of the way from the cheapest. Without changeovers, a share of a job's duration stands in.
    """
    arcs = network.changeover[:, :-1, :-1].transpose(2, 0, 1).reshape(network.num_families, -1)
    near = [np.quantile(real, 0.2) for into in arcs if len(real := into[(into > 0) & (into < network.forbidden)])]
    return max(1.0, float(np.mean(near) if near else 0.05 * np.median(network.duration.min(axis=1))))
