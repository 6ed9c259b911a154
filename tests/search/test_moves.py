"""The moves price a change without making it. A wrong price would not be wrong output, only a worse search."""

import numpy as np
import pytest
from oracle import random_instance
from stepping import assigned

from pmsched.search.candidates import build_candidates, is_reversible, plain_prices
from pmsched.search.criterion import Criterion
from pmsched.search.moves.exchange import exchange
from pmsched.search.moves.ruin_and_recreate import new_undo, ruin_and_recreate
from pmsched.search.tours import get_sequences, new_tours, set_sequences

pytestmark = pytest.mark.slow


def objective(tours, criterion):
    """The count of forbidden arcs comes first."""
    overload = np.maximum(0, tours.load - criterion.target).sum()
    return (tours.load // criterion.forbidden).sum(), int(tours.load.sum() + criterion.penalty * overload)


@pytest.mark.parametrize("kind", ["exchange", "ruin_and_recreate"])
def test_at_zero_temperature_no_move_makes_things_worse(kind):
    improved = 0
    for seed in range(120):
        features = {"symmetric", "initial", "final"} if seed % 3 == 0 else None
        network = assigned(random_instance(seed, features, min_jobs=5, max_jobs=25, max_machines=5)).network
        jobs, machines = network.num_jobs, network.num_machines
        tours, fresh, undo = new_tours(network, seed), new_tours(network, 0), new_undo(network)
        set_sequences(network, tours, [range(jobs)[machine::machines] for machine in range(machines)])
        criterion = Criterion(np.ones(machines), 2.0, 0.0, int(tours.load.mean() * 0.8), 0, network.forbidden)
        candidates, _ = build_candidates(
            network, criterion.weight, plain_prices(network, criterion.weight), is_reversible(network), tours.random
        )
        first = last = objective(tours, criterion)
        for _ in range(150):
            if kind == "exchange":
                exchange(network, candidates, tours, criterion, 100)
            else:
                ruin_and_recreate(network, candidates, tours, criterion, undo, 1)
            assert objective(tours, criterion) <= last, seed
            last = objective(tours, criterion)
        sequences = get_sequences(tours)
        set_sequences(network, fresh, sequences)
        assert sorted(job for sequence in sequences for job in sequence) == list(range(jobs)), seed
        for derived in ("load", "machine", "place"):
            assert np.array_equal(getattr(tours, derived), getattr(fresh, derived)), (seed, derived)
        improved += last < first
    assert improved > 100
