"""The energy of a round that works on one rank: its measure, with the earlier ranks dear and the later ones cheap."""

import random

import numpy as np

from pmsched.kernels.jit import Ints
from pmsched.kernels.plant import FORBIDDEN_SETUPS, LATE_JOBS, MAKESPAN, NUM_MEASURES, SETUP, TARDINESS
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.timelines import Prices
from pmsched.search.dated.tuning import TUNING

_FORBIDDEN_WORTH = 1e6


def prices_for(ranks: Ints, rank: int, scales: Scales, chance: random.Random) -> Prices:
    """A typical step of the rank's measure costs 1. The `target` is left for the round to set."""
    measure, worth = ranks[rank], np.zeros(NUM_MEASURES)
    if measure != FORBIDDEN_SETUPS:
        worth[ranks[rank + 1 :]] = TUNING.later_rank
        worth[ranks[:rank]] = TUNING.earlier_rank ** chance.uniform(0.5, 2)
        worth[FORBIDDEN_SETUPS] = _FORBIDDEN_WORTH
    worth[measure] = 1
    if measure in (TARDINESS, LATE_JOBS):
        guide = TUNING.setup_guide if measure == TARDINESS else TUNING.late_jobs_guide
        worth[SETUP] = max(worth[SETUP], guide * scales.setup / scales.duration)
    if measure == LATE_JOBS and chance.random() < TUNING.tardiness_rounds:
        worth[TARDINESS] = max(worth[TARDINESS], 1)
    price = worth / scales.step
    return Prices(
        tardiness=price[TARDINESS],
        late_job=price[LATE_JOBS],
        lateness_ramp=TUNING.lateness_ramp / scales.duration,
        setup=price[SETUP],
        forbidden_setup=price[FORBIDDEN_SETUPS],
        busy=TUNING.busy_guide * price[MAKESPAN] * (measure == MAKESPAN),
        overtime=price[MAKESPAN],
        target=0.0,
    )
