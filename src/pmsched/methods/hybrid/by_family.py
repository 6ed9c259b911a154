"""The hybrid method's workers for jobs in families."""

from collections.abc import Callable

from pmsched.bounds.family_entries import entry_bound, family_weights
from pmsched.bounds.infeasibility import explain_homeless_jobs
from pmsched.exact.families.prover import FamilyProver
from pmsched.kernels.families import build_family_network, family_makespan, is_regular
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_imports
from pmsched.kernels.network import scale
from pmsched.methods.hybrid.time_sharing import Worker, thread_seeds
from pmsched.methods.run import Run
from pmsched.problem import Instance
from pmsched.search.families.annealing import FamilyAnnealing


def prepare(instance: Instance) -> None:
    compile_imports(__name__)


def begin(
    instance: Instance, run: Run, spent: Callable[[], float], incumbent: Incumbent | None
) -> tuple[Incumbent, list[Worker]]:
    steps = scale(instance, keep_families=True)
    network, incumbent, regular = build_family_network(steps), incumbent or Incumbent(steps, run), is_regular(steps)
    if reason := explain_homeless_jobs(instance):
        incumbent.raise_bound(incumbent.infinite, reason)
        return incumbent, []
    relaxed = network if regular else build_family_network(steps, relaxed=True)
    weights = family_weights(relaxed)
    incumbent.raise_bound(entry_bound(relaxed, weights))
    if run.best is not None:
        incumbent.offer(run.best.sequences, family_makespan(network, run.best.sequences))
    prover = FamilyProver(relaxed, weights, incumbent, regular)
    searches = [FamilyAnnealing(network, weights, incumbent, seed, spent) for seed in thread_seeds(run)]
    return incumbent, [Worker(prover.steps(), prover.share), *(Worker(search.steps()) for search in searches)]
