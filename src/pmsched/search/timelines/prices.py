"""The energy of a round that works on one rank: its measure, with the earlier ranks dear and the later ones cheap."""

from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.plant import CHANGES, FORBIDDEN_SETUPS, LATE_JOBS, MAKESPAN, NUM_MEASURES, SETUP, TARDINESS
from pmsched.search.timelines.scales import Scales
from pmsched.search.timelines.timing import Prices
from pmsched.search.timelines.tuning import TUNING

_FORBIDDEN_WORTH = 1e6


def prices_for(incumbent: Incumbent, rank: int, scales: Scales, temperature: float, strictness: float) -> Prices:
    """A typical step of the rank's measure costs 1. `strictness` is the power to which the earlier ranks are dear."""
    ranks, duration = incumbent.ranks.tolist(), scales.duration
    measure, worth = ranks[rank], [0.0] * NUM_MEASURES
    if measure != FORBIDDEN_SETUPS:
        for other_rank, other in enumerate(ranks):
            worth[other] = TUNING.earlier_rank**strictness if other_rank < rank else TUNING.later_rank
        worth[FORBIDDEN_SETUPS] = _FORBIDDEN_WORTH
    worth[measure] = 1.0
    price, machine_time = (worth / scales.step).tolist(), 0.0
    if measure == TARDINESS and scales.setup:
        machine_time = (TUNING.machine_time + TUNING.machine_time_per_degree * temperature) / duration
    elif measure in (LATE_JOBS, MAKESPAN):
        machine_time = TUNING.machine_time_for_plateaus / duration
    return Prices(
        tardiness=price[TARDINESS],
        late_job=price[LATE_JOBS],
        lateness_ramp=TUNING.lateness_ramp / duration,
        setup=price[SETUP] + machine_time,
        change=price[CHANGES],
        forbidden_setup=price[FORBIDDEN_SETUPS],
        processing=machine_time,
        overtime=price[MAKESPAN],
        target=float(incumbent.values[MAKESPAN] - TUNING.makespan_aim * duration * (measure == MAKESPAN)),
        time_in_insertion=TUNING.time_in_insertion
        * max(worth[MAKESPAN], worth[TARDINESS], worth[LATE_JOBS])
        / duration,
        usual_delay=TUNING.usual_delay * duration,
    )
