import math

import numpy as np
import pytest
from stepping import alone, assigned

from pmsched import Instance, Run
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.network import makespan_of
from pmsched.search.annealing import Landscape
from pmsched.search.lagrangian.heuristic import LagrangianHeuristic

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("barred", [0.0, 0.1])
def test_alone_it_does_as_well_as_annealing_on_short_unrelated_sequences(barred):
    rng, work = np.random.default_rng(3), 3e8
    processing, setup = rng.integers(1, 100, (10, 70)).astype(float), rng.integers(1, 100, (10, 70, 70)).astype(float)
    processing[rng.random(processing.shape) < barred] = setup[rng.random(setup.shape) < barred] = np.inf
    instance = Instance(10, processing, setup)
    quick, run, done = assigned(instance), Run(instance, time_limit=math.inf), 0
    incumbent, greedy = Incumbent(quick.steps, run), Landscape(quick).greedy
    incumbent.offer(greedy, makespan_of(quick.network, greedy))
    for spent in LagrangianHeuristic(quick, incumbent, seed=1).steps():
        if (done := done + spent) > work:
            break
    incumbent.report(now=True)
    assert run.best.makespan == incumbent.upper <= alone("search", instance, work).makespan
