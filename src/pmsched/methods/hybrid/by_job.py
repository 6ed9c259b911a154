"""The hybrid method's workers for a matrix of setups by job."""

from collections.abc import Callable
from importlib import import_module

from pmsched.bounds.quick import QuickBounds
from pmsched.exact.prover import MOST_CIRCUITS, Prover
from pmsched.exact.subsets import MAX_JOBS_FOR_SUBSETS
from pmsched.formats.machines import has_identical_machines
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_imports
from pmsched.kernels.network import makespan_of
from pmsched.methods.hybrid.time_sharing import Worker, thread_seeds
from pmsched.methods.run import Run
from pmsched.problem import Instance
from pmsched.search.annealing import Annealing, Landscape

_LONGEST_SEQUENCES, _MOST_ARCS = 20, 20_000_000  # for the Lagrangian heuristic
_LEADING_SHARE, _TRAILING_SHARE = 0.92, 0.6  # its part of a search's time; annealing has the rest


def prepare(instance: Instance) -> None:
    """Of the parts that only some instances need, those of this one are imported and compiled."""
    modules, is_identical = [__name__], has_identical_machines(instance)
    if instance.num_machines <= MOST_CIRCUITS and (instance.num_machines == 1 or not is_identical):
        import_module("pmsched.exact.circuits")
    if not is_identical:
        modules.append("pmsched.exact.branch_and_price.ascent")
    if _suits_lagrangian(instance):
        modules.append("pmsched.search.lagrangian.heuristic")
    if _suits_branch_and_bound(instance):
        modules.append("pmsched.exact.branch_and_bound")
    for module in modules:
        import_module(module)
        compile_imports(module)


def begin(
    instance: Instance, run: Run, spent: Callable[[], float], incumbent: Incumbent | None
) -> tuple[Incumbent, list[Worker]]:
    quick, is_alone = QuickBounds(instance), incumbent is None
    landscape, incumbent = Landscape(quick), incumbent or Incumbent(quick.steps, run)
    for start in [landscape.greedy] if run.best is None else [run.best.sequences, landscape.greedy]:
        incumbent.offer(start, makespan_of(quick.network, start))
    prover = Prover(quick, incumbent, run.threads)
    workers = [Worker(prover.steps(), prover.share)]
    if is_alone and _suits_branch_and_bound(instance):
        workers.append(_branch_and_bound(quick, incumbent, prover, run))
    for seed in thread_seeds(run):
        annealing = Annealing(landscape, incumbent, seed, spent, run.threads)
        if is_alone and _suits_lagrangian(instance):
            workers += _with_lagrangian(annealing, quick, incumbent, prover, seed)
        else:
            workers.append(Worker(annealing.steps()))
    return incumbent, workers


def _branch_and_bound(quick: QuickBounds, incumbent: Incumbent, prover: Prover, run: Run) -> Worker:
    from pmsched.exact.branch_and_bound import close_gap, lead_over_prover

    def share() -> float:
        return min(prover.share(), run.threads**2) * lead_over_prover(quick.network.num_jobs, incumbent)

    return Worker(close_gap(quick, incumbent, run.seed), share)


def _with_lagrangian(
    annealing: Annealing, quick: QuickBounds, incumbent: Incumbent, prover: Prover, seed: int
) -> list[Worker]:
    from pmsched.search.lagrangian.heuristic import LagrangianHeuristic

    heuristic = LagrangianHeuristic(quick, incumbent, seed, lambda: prover.job_values)

    def share() -> float:
        return _LEADING_SHARE if heuristic.leads else _TRAILING_SHARE

    return [Worker(heuristic.steps(), share), Worker(annealing.steps(), lambda: 1 - share())]


def _suits_lagrangian(instance: Instance) -> bool:
    jobs, machines = instance.num_jobs, instance.num_machines
    fits = MAX_JOBS_FOR_SUBSETS < jobs <= _LONGEST_SEQUENCES * machines and machines * jobs**2 <= _MOST_ARCS
    return fits and not has_identical_machines(instance)


def _suits_branch_and_bound(instance: Instance) -> bool:
    return instance.num_jobs > MAX_JOBS_FOR_SUBSETS and instance.num_machines > 1 and has_identical_machines(instance)
