"""An instance as the kernels see it: each machine's sequence is a closed tour through a depot."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Ints, Ints2, Ints3
from pmsched.problem import FORBIDDEN, Instance, IntegerInstance, Sequences
from pmsched.problem.integers import choose_step, count_steps, horizon_in_steps, in_steps

_JOBS_PROVED_WITHOUT_WEIGHTS = 20


class Network(NamedTuple):
    """An instance by job, as arrays for the kernels. Nodes below `num_jobs` are jobs, and the others depots.

    Machine k pays ``setup[matrix[k], i, j] + processing[k, j]`` to go from i to j. Its initial and
    final setups are the arcs from and to ``depot[k]``. Whatever is forbidden costs `forbidden`,
    which is more than the loads of any valid schedule add up to.
    """

    num_jobs: int
    num_machines: int
    forbidden: int
    setup: Ints3
    processing: Ints2
    matrix: Ints
    depot: Ints
    kind: Ints  # equal for machines that are interchangeable
    speed_class: Ints  # equal for machines that differ only in their depots


class Steps:
    """The unit in which the plain makespan is counted: so fine that rounding is invisible, yet no load overflows.

    Unless `exact`, times are rounded down to it. No schedule takes `infinite` steps. The incumbent converts through
    the same methods as those of a `plant.Reduction`, which have little to do here.
    """

    infeasibility: str | None = None

    def __init__(self, instance: Instance) -> None:
        most_steps = min(2**53, 2**61 // (2 * instance.num_jobs + instance.num_machines + 4))
        if instance.grain is None and instance.num_jobs > _JOBS_PROVED_WITHOUT_WEIGHTS:
            most_steps = min(most_steps, 2**47)  # leaves bits for the machine weights
        self.instance = instance
        self.step, self.exact = choose_step(instance.grain, instance.horizon, most_steps)
        self.infinite = horizon_in_steps(instance, self.step) + 1

    def restored(self, sequences: Sequences) -> Sequences:
        """The instance's sequences for the kernels', which number the jobs alike."""
        return sequences

    def exact_value(self, measure: int, count: float | Fraction) -> float:
        return float(int(count) * self.step)

    def rounding_errors(self, values: Floats) -> float:
        return 0.0

    def safe_bound(self, measure: int, bound: float) -> float:
        return bound

    def makespan_of(self, sequences: Sequences) -> int:
        """The makespan of the sequences in steps, or `infinite` if they hold anything forbidden."""
        instance, longest = self.instance, 0
        for machine, jobs in enumerate(map(list, sequences)):
            if jobs:
                ends = [instance.initial_setup[machine, jobs[0]], instance.final_setup[machine, jobs[-1]]]
                between = instance.setups_between(machine, jobs[:-1], jobs[1:])
                times = np.concatenate([ends, between, instance.processing[machine, jobs]])
                steps = count_steps(times, self.step, exact=self.exact)
                longest = max(longest, self.infinite if FORBIDDEN in steps else int(steps.sum()))
        return longest


def scale(instance: Instance, *, keep_families: bool = False) -> IntegerInstance:
    """The instance's durations and setups, counted in its `Steps`."""
    unit = Steps(instance)
    return in_steps(instance, unit.step, exact=unit.exact, keep_families=keep_families)


def build_network(steps: IntegerInstance) -> Network:
    jobs, machines, forbidden = steps.num_jobs, steps.num_machines, steps.horizon + 1
    matrix = steps.setup_index
    depot = np.empty(machines, dtype=np.int64)
    for index in range(len(steps.setup)):
        users = np.flatnonzero(matrix == index)
        depot[users] = jobs + number_keys(
            (steps.initial_setup[k].tobytes(), steps.final_setup[k].tobytes()) for k in users
        )
    nodes = int(depot.max()) + 1
    setup = np.zeros((len(steps.setup), nodes, nodes), dtype=np.int64)
    setup[:, :jobs, :jobs] = steps.setup
    setup[matrix, depot, :jobs] = steps.initial_setup
    setup[matrix, :jobs, depot] = steps.final_setup
    setup[setup == FORBIDDEN] = forbidden
    setup[:, np.arange(jobs), np.arange(jobs)] = forbidden
    processing = np.zeros((machines, nodes), dtype=np.int64)
    processing[:, :jobs] = np.where(steps.processing == FORBIDDEN, forbidden, steps.processing)
    speed_class = number_keys((matrix[k], processing[k].tobytes()) for k in range(machines))
    kind = number_keys(zip(speed_class.tolist(), depot.tolist(), strict=True))
    return Network(jobs, machines, forbidden, setup, processing, matrix, depot, kind, speed_class)


def one_of_each_kind(network: Network) -> list[int]:
    """The first machine of kind 0, of kind 1, and so on."""
    return np.unique(network.kind, return_index=True)[1].tolist()  # type: ignore[no-any-return]


def arc_times(network: Network, machine: int) -> Ints2:
    """Setup plus processing for each arc on one machine, with its depot as the last node."""
    nodes = np.append(np.arange(network.num_jobs), network.depot[machine])
    processing = network.processing[machine, nodes]
    times: Ints2 = network.setup[network.matrix[machine]][np.ix_(nodes, nodes)]
    times += processing
    times[processing >= network.forbidden] = network.forbidden
    return np.minimum(times, network.forbidden, out=times)


def least_setups(network: Network) -> Ints2:
    """For each machine and job, the least setup from another job."""
    jobs = network.num_jobs
    return network.setup[:, :jobs, :jobs].min(axis=1)[network.matrix]  # type: ignore[no-any-return]


def number_keys(keys: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
