"""The hybrid method's workers for a matrix of setups by job."""

from collections.abc import Callable
from importlib import import_module

from pmsched.bounds.quick import QuickBounds
from pmsched.exact.prover import MOST_CIRCUITS, Prover
from pmsched.formats.machines import has_identical_machines
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_imports
from pmsched.kernels.network import makespan_of
from pmsched.methods.hybrid.time_sharing import Worker, thread_seeds
from pmsched.methods.run import Run
from pmsched.problem import Instance
from pmsched.search.annealing import Annealing, Landscape


def prepare(instance: Instance) -> None:
    compile_imports(__name__)
    if instance.num_machines <= MOST_CIRCUITS and (instance.num_machines == 1 or not has_identical_machines(instance)):
        import_module("pmsched.exact.circuits")


def begin(
    instance: Instance, run: Run, spent: Callable[[], float], incumbent: Incumbent | None
) -> tuple[Incumbent, list[Worker]]:
    quick = QuickBounds(instance)
    landscape, incumbent = Landscape(quick), incumbent or Incumbent(quick.steps, run)
    for start in [landscape.greedy] if run.best is None else [run.best.sequences, landscape.greedy]:
        incumbent.offer(start, makespan_of(quick.network, start))
    prover = Prover(quick, incumbent, run.threads)
    searches = [Annealing(landscape, incumbent, seed, spent, run.threads) for seed in thread_seeds(run)]
    return incumbent, [Worker(prover.steps(), prover.share), *(Worker(search.steps()) for search in searches)]
