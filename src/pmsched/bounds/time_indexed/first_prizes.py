"""Where the ascent starts, and its first directions. Good guesses save it most of its rounds; any guess is valid."""

import numpy as np

from pmsched.bounds.time_indexed.rounding import RoundedPlant
from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.plant import LATE_JOBS, MAKESPAN, TARDINESS

_DATES = 5  # near which the ascent can change the price of time


def first_prizes(rounded: RoundedPlant, known: Floats) -> Floats:
    """Give machine time a price, and let each job take its time where that and its lateness cost least.

    The price comes from a `known` schedule's measures. A tick that is lost delays all the late jobs after it, and most
    of them come near the end. If only their number counts, a tick is worth what the poorest punctual job earns in it.
    """
    weights = rounded.plant.jobs[0]["weight"]
    if rounded.measure == TARDINESS:
        price = known[LATE_JOBS] / rounded.plant.num_machines
    else:
        earnings = weights / np.maximum(rounded.shortest, rounded.spacing)
        price = np.quantile(earnings[weights > 0], min(known[LATE_JOBS] / weights.sum(), 1))
    progress = np.linspace(0, 1, 100)
    costs = rounded.costs_after(known[MAKESPAN] * progress) + np.outer(rounded.shortest, price * (1 - progress**4))
    return np.asarray(np.minimum(costs.min(axis=1), rounded.ceiling))


def first_directions(rounded: RoundedPlant, prizes: Floats) -> Floats2:
    """As columns: each prize alone, and the price of time near each of a few due dates, which moves many prizes."""
    typical = prizes.mean()
    alone = np.diag(np.sqrt((prizes + typical / 3) * typical))
    place = rounded.plant.jobs[0]["due"].argsort(kind="stable").argsort() / len(prizes) * (_DATES - 1)
    nearness = np.maximum(0, 1 - np.abs(place[:, None] - np.arange(_DATES)))
    return np.hstack([alone, nearness * (typical * rounded.shortest / rounded.shortest.mean())[:, None]])
