"""The two hand-written parts of branch-and-price, each against what would replace it.

The simplex is timed against HiGHS over the same column generation at the root, and the vector instructions of the
pricing against the same loop in plain Numba.
"""

import time

import highspy
import numpy as np

import pmsched
from pmsched.bounds.quick import QuickBounds
from pmsched.exact.branch_and_price import BranchAndPrice
from pmsched.exact.branch_and_price.column_generation import UNFINISHED, enter, generate_columns
from pmsched.exact.branch_and_price.graph import build_graph
from pmsched.exact.branch_and_price.labels import LANES, extend_lanes, extend_one
from pmsched.exact.branch_and_price.master import Master, optimise
from pmsched.exact.branch_and_price.pricing import new_labels
from pmsched.kernels.jit import Ints, compile_kernels, kernel


@kernel
def by_vectors(best: Ints, second: Ints, sources: Ints, targets: Ints) -> None:
    for arc in range(len(sources)):
        extend_lanes(best, second, sources[arc], targets[arc], arc & 63, arc)


@kernel
def by_loop(best: Ints, second: Ints, sources: Ints, targets: Ints) -> None:
    for arc in range(len(sources)):
        for lane in range(LANES):
            extend_one(best, second, np.uint64(sources[arc] + lane), np.uint64(targets[arc] + lane), arc & 63, arc)


@kernel
def by_simplex(master: Master) -> None:
    optimise(master)


def time_pricing() -> list[float]:
    generator = np.random.default_rng(0)
    sources, targets = generator.integers(0, 20_000, 2_000_000), generator.integers(2_600, 2_700, 2_000_000) * LANES
    seconds = []
    for extend in (by_vectors, by_loop):
        best, second = generator.integers(0, 2**40, (2, 22_000))
        began = time.process_time()
        extend(best, second, sources, targets)
        seconds.append(time.process_time() - began)
    return seconds


def time_masters(instance: pmsched.Instance) -> list[float]:
    """After each round of pricing, both solve the master from their last basis. Only the solving is timed."""
    quick = QuickBounds(instance)
    list(quick.solve())
    solver = BranchAndPrice(quick.network, quick.assignment)
    master, graph = solver._master, build_graph(quick.network, quick.assignment, solver._times, quick.bound + 1)
    labels, highs, known = new_labels(graph), highspy.Highs(), set()
    enter(master, graph, labels)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("simplex_strategy", 4)  # primal, which suits new columns
    highs.addRows(len(master.demand), master.demand, master.demand, 0, [], [], [])
    ours = theirs = 0.0
    while generate_columns(master, graph, labels, solver._centre, solver._value, 1)[0] == UNFINISHED:
        for column in np.flatnonzero(master.size):
            if (listed := tuple(master.rows[column, : master.size[column]])) not in known:
                known.add(listed)
                rows, counts = np.unique(listed, return_counts=True)
                highs.addCol(master.cost[column], 0, np.inf, len(rows), rows, counts.astype(float))
        began = time.process_time()
        by_simplex(master)
        between = time.process_time()
        highs.run()
        ours, theirs = ours + between - began, theirs + time.process_time() - between
    return [ours, theirs]


def main() -> None:
    compile_kernels()
    vectors, loop = time_pricing()
    print(f"Pricing: plain Numba takes {loop / vectors:.1f} times as long")
    for jobs in (30, 50, 100):
        instances = [pmsched.generate(jobs=jobs, machines=5, group="G5", replication=number) for number in range(3)]
        ours, theirs = np.sum([time_masters(instance) for instance in instances], axis=0)
        print(f"Master, {jobs} jobs: HiGHS takes {theirs / ours:.1f} times as long ({theirs:.2f} s of CPU)")


if __name__ == "__main__":
    main()
