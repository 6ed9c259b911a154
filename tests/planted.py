"""Instances of any size whose optimum is known."""

import numpy as np

from pmsched import Instance


def planted(seed, jobs, machines, unrelated=False):
    """An instance, its optimum, and an optimal schedule.

    The setup from i to j is leave[i] + enter[j] + noise, at a machine's ends too. So the loads of any schedule add up
    to at least the sum of leave, enter and the shortest durations. A hidden schedule has no noise, and equal loads.
    Other arcs without noise, two per job, lead the solver astray.
    """
    rng = np.random.default_rng([seed, jobs, machines])
    leave, enter, duration = rng.integers(0, 6, jobs), rng.integers(0, 6, jobs), rng.integers(1, 40, jobs)
    noise = rng.integers(1, 12, (jobs + 1, jobs + 1)) * (rng.random((jobs + 1, jobs + 1)) > 2 / jobs)
    sequences = np.array_split(rng.permutation(jobs), machines)
    optimum = max((leave + enter + duration)[sequence].sum() for sequence in sequences)
    slower = rng.integers(0, 15, (machines, jobs)) * unrelated
    for machine, sequence in enumerate(sequences):
        noise[[jobs, *sequence], [*sequence, jobs]] = 0
        np.add.at(duration, rng.choice(sequence, optimum - (leave + enter + duration)[sequence].sum()), 1)
        slower[machine, sequence] = 0
    setup = leave[:, None] + enter + noise[:jobs, :jobs]
    instance = Instance(machines, duration + slower, setup, enter + noise[jobs, :jobs], leave + noise[:jobs, jobs])
    return instance, int(optimum), [sequence.tolist() for sequence in sequences]


def permuted(instance, seed):
    """The same instance with its jobs in another order."""
    order = np.random.default_rng(seed).permutation(instance.num_jobs)
    by_job = (times[:, order] for times in (instance.initial_setup, instance.final_setup))
    setup = instance.setup[:, order][:, :, order]
    return Instance(
        instance.num_machines, instance.processing[:, order], setup, *by_job, setup_index=instance.setup_index
    )
