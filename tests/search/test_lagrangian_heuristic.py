import numpy as np
import pytest
from stepping import alone

from pmsched import Instance, solve
from pmsched.methods.hybrid.table import WORKERS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("barred", [0.0, 0.1])
def test_alone_it_does_as_well_as_annealing_on_short_unrelated_sequences(barred):
    rng, work = np.random.default_rng(3), 3e8
    processing, setup = rng.integers(1, 100, (10, 70)).astype(float), rng.integers(1, 100, (10, 70, 70)).astype(float)
    processing[rng.random(processing.shape) < barred] = setup[rng.random(setup.shape) < barred] = np.inf
    instance = Instance(10, processing, setup)
    others = [worker.name for worker in WORKERS if worker.name not in ("insertion", "assignment", "lagrangian")]
    assert solve(instance, work_limit=work / 6e8, without=others).makespan <= alone("search", instance, work).makespan
