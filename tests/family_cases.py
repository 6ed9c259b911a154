"""Seeded instances in families, with all that could trip a bound that thinks in families."""

import numpy as np

from pmsched import Instance
from pmsched.kernels.families import build_family_network, in_families, is_regular
from pmsched.kernels.family_detection import find_families
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.network import scale


def random_families(seed, jobs=(3, 7), families=(1, 4), machines=(1, 3)):
    """Changeovers are often zero or far apart, so that coming back to a family pays."""
    rng = np.random.default_rng([seed, 13])
    n, f, m = (int(rng.integers(low, high + 1)) for low, high in (jobs, families, machines))

    def sometimes(chance):
        return rng.random() < chance

    def times(high, *shape, zero=0.0, forbidden=0.0):
        values = rng.integers(1, high, shape) * (rng.random(shape) >= zero)
        return np.where(rng.random(shape) < forbidden, np.inf, values)

    family = rng.integers(f, size=n)
    processing = times(30, m if sometimes(0.25) else 1, n, zero=0.3 * sometimes(0.2)) * np.ones((m, 1))
    if sometimes(0.3):
        processing = np.ceil(processing / rng.choice([1, 1.5, 2], (m, 1)))
    if sometimes(0.4):
        processing += (
            times(2, m, f, forbidden=0.25)[:, family] if sometimes(0.6) else times(2, m, n, forbidden=0.2)
        ) - 1
    forbidden = 0.25 * sometimes(0.2)
    setup = times(60, m if sometimes(0.25) else 1, f, f, zero=0.4 * sometimes(0.5), forbidden=forbidden)
    if sometimes(0.85):  # else staying in a family may be dear, or forbidden
        setup[:, np.arange(f), np.arange(f)] = 0
        setup += times(6, f) * sometimes(0.4)
    initial, final = (
        times(40, m if sometimes(0.6) else 1, f, zero=0.3, forbidden=forbidden / 2)[:, family]
        if sometimes(0.4)
        else None
        for _ in range(2)
    )
    return Instance(m, processing, setup, initial, final, family=family)


def in_steps(instance):
    """The steps, the exact network, the relaxed one, and whether the instance is regular."""
    compile_kernels("pmsched.exact.families", "pmsched.exact.subsets", "pmsched.search.families")
    steps = scale(in_families(instance, find_families(instance, instance.num_jobs)), keep_families=True)
    return steps, build_family_network(steps), build_family_network(steps, relaxed=True), is_regular(steps)


def by_job(instance):
    """The same instance with its families hidden in a matrix by job."""
    return instance.replace(family=None, family_names=None, setup=instance.setup, setup_index=instance.setup_index)
