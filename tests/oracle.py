"""Brute force and seeded random instances. Nothing here shares code with a solver or the checker."""

import itertools
import math
import os
import random
from pathlib import Path

from pmsched import Instance

SHARED = Path(os.environ.get("PMSCHED_DATA", Path(__file__).parents[2] / "shared"))

FEATURES = (
    "zero-times",
    "zero-setups",
    "non-triangular",
    "symmetric",
    "more-machines",
    "one-job",
    "unrelated",
    "speeds",
    "machine-setups",
    "eligibility",
    "initial",
    "machine-initial",
    "final",
    "forbidden",
    "decimals",
    "large",
)


def load(instance, machine, order):
    if not order:
        return 0.0
    setup = instance.setup_on(machine)
    total = instance.initial_setup[machine, order[0]] + instance.final_setup[machine, order[-1]]
    total += sum(instance.processing[machine, job] for job in order)
    return float(total + sum(setup[pair] for pair in itertools.pairwise(order)))


def brute_force(instance):
    """The optimum over every assignment and every order; infinity if there is no schedule."""
    jobs = frozenset(range(instance.num_jobs))
    subsets = [frozenset(c) for size in range(len(jobs) + 1) for c in itertools.combinations(jobs, size)]
    best = {frozenset(): 0.0}
    for machine in range(instance.num_machines):
        alone = {s: min(load(instance, machine, order) for order in itertools.permutations(s)) for s in subsets}
        best = {s: min(max(value, alone[s - done]) for done, value in best.items() if done <= s) for s in subsets}
    return best[jobs]


def random_instance(seed, features=None, max_jobs=6, max_machines=3, min_jobs=2, irrational=False):
    """An instance with the named features, or with a random mix of them."""
    rng = random.Random(seed)
    if features is None:
        features = {f for f in FEATURES if rng.random() < (0.04 if f in ("one-job", "more-machines") else 0.2)}
    n = 1 if "one-job" in features else rng.randint(min_jobs, max_jobs)
    m = n + rng.randint(1, 2) if "more-machines" in features else rng.randint(1, max_machines)

    def time(low, high, zero=0.0, forbidden=0.0):
        if rng.random() < forbidden:
            return math.inf
        if rng.random() < zero:
            return 0
        value = rng.randint(low, high)
        if irrational:
            return value * math.sqrt(rng.uniform(1, 2))
        if "large" in features:
            value = value * 1000 + rng.randint(0, 999)
        return value + rng.randint(0, 19) / 20 if "decimals" in features else value

    def times(low, high, **shares):
        return [time(low, high, **shares) for _ in range(n)]

    def matrix():
        zero = 0.7 if "zero-setups" in features else 0.3 if "non-triangular" in features else 0
        high = 60 if "non-triangular" in features else 12
        rows = [times(1, high, zero=zero, forbidden=0.35 * ("forbidden" in features)) for _ in range(n)]
        return [[rows[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)] if "symmetric" in features else rows

    shared = times(1, 30, zero=0.6 * ("zero-times" in features))
    processing = [
        times(1, 30, zero=0.6 * ("zero-times" in features)) if "unrelated" in features else shared for _ in range(m)
    ]
    if "speeds" in features:
        processing = [[p / speed for p in row] for row in processing for speed in [rng.randint(1, 3)]]
    if "eligibility" in features:
        processing = [[math.inf if rng.random() < 0.3 else p for p in row] for row in processing]
    setup = [matrix() for _ in range(m)] if "machine-setups" in features else matrix()
    ends = {"forbidden": 0.1 * ("forbidden" in features)}
    initial = times(0, 25, **ends) if "initial" in features else None
    if "machine-initial" in features:
        initial = [times(0, 25, **ends) for _ in range(m)]
    return Instance(m, processing, setup, initial, times(0, 25, **ends) if "final" in features else None)
