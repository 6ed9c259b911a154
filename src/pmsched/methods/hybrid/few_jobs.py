"""The hybrid method's worker for a handful of jobs: the subset programme alone, which compiles in moments."""

from collections.abc import Callable

from pmsched.bounds.single_jobs import crowding_bound
from pmsched.exact.subsets import bisect_with_subsets
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.network import build_network, makespan_of, scale
from pmsched.methods.hybrid.time_sharing import Worker
from pmsched.methods.lepst import lepst
from pmsched.methods.run import Run
from pmsched.problem import Instance


def prepare(instance: Instance) -> None:
    compile_kernels("pmsched.exact.subsets")


def begin(
    instance: Instance, run: Run, spent: Callable[[], float], incumbent: Incumbent | None
) -> tuple[Incumbent, list[Worker]]:
    steps = scale(instance)
    network, incumbent = build_network(steps), incumbent or Incumbent(steps, run)
    for start in (run.result().sequences, lepst(instance, 0.5)):
        if start is not None:
            incumbent.offer(start, makespan_of(network, start))
    processing = network.processing[:, : network.num_jobs]
    mean_load = -(-int(processing.min(axis=0).sum()) // network.num_machines)
    incumbent.raise_bound(max(mean_load, crowding_bound(processing)))
    return incumbent, [Worker(bisect_with_subsets(network, incumbent))]
