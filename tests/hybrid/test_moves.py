"""The moves price a change without making it. A wrong price would not be wrong output, only a worse search."""

import numpy as np
import pytest
from oracle import random_instance
from stepping import assigned

from pmsched.bounds.network import least_setups
from pmsched.methods.hybrid.exchange import exchange
from pmsched.methods.hybrid.guide import build_guide, is_reversible
from pmsched.methods.hybrid.prices import plain_prices
from pmsched.methods.hybrid.rebuild import new_undo, rebuild
from pmsched.methods.hybrid.regroup import regroup
from pmsched.methods.hybrid.tours import Goal, get_sequences, new_tours, set_sequences


def objective(tours, goal):
    return int(tours.load.sum() + goal.penalty * np.maximum(0, tours.load - goal.target).sum())


@pytest.mark.parametrize("kind", ["exchange", "rebuild", "regroup"])
def test_at_zero_temperature_no_move_makes_things_worse(kind):
    improved = 0
    for seed in range(120):
        features = {"symmetric", "initial", "final"} if seed % 3 == 0 else None
        network = assigned(random_instance(seed, features, min_jobs=5, max_jobs=25, max_machines=5)).network
        jobs, machines = network.num_jobs, network.num_machines
        tours, fresh, undo = new_tours(network, seed), new_tours(network, 0), new_undo(network)
        set_sequences(network, tours, [range(jobs)[machine::machines] for machine in range(machines)])
        goal = Goal(np.ones(machines), 2.0, 0.0, int(tours.load.mean() * 0.8), 0)
        guide, _ = build_guide(
            network, goal.weight, plain_prices(network, goal.weight), is_reversible(network), tours.random
        )
        first = last = objective(tours, goal)
        for _ in range(150):
            if kind == "exchange":
                exchange(network, guide, tours, goal, 100)
            elif kind == "regroup":
                regroup(network, least_setups(network), tours, goal, 100)
            else:
                rebuild(network, guide, tours, goal, undo, 1)
            assert objective(tours, goal) <= last, seed
            last = objective(tours, goal)
        sequences = get_sequences(tours)
        set_sequences(network, fresh, sequences)
        assert sorted(job for sequence in sequences for job in sequence) == list(range(jobs)), seed
        for derived in ("load", "machine", "place"):
            assert np.array_equal(getattr(tours, derived), getattr(fresh, derived)), (seed, derived)
        improved += last < first
    assert improved > 100
