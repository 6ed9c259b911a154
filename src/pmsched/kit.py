"""Parts for research on Local Branching: the paper's MILP, its branching rows, and a search over them.

The built-in `milp` and `local-branching` are written with these. docs/local-branching.md builds a variant.
"""

from importlib import import_module

from pmsched.bounds import quick
from pmsched.methods.lepst import offer_lepst
from pmsched.methods.milp_search import Search, SearchOutcome
from pmsched.methods.model_file import write_model
from pmsched.methods.options import LepstOptions
from pmsched.methods.registry import MethodFunction, load_own_method
from pmsched.methods.run import Run
from pmsched.methods.runner import prepare_method, prepare_own_method
from pmsched.mip import check_gurobi_licence, check_memory, check_solver_options
from pmsched.mip.backend import SolverOptions
from pmsched.mip.model import Model
from pmsched.mip.process import SolverProcess
from pmsched.mip.rows import Rows, arc_columns, beyond, within
from pmsched.problem import MAKESPAN, PLAIN_MAKESPAN, Instance, Objective, Schedule

__all__ = [
    "Model",
    "Rows",
    "Search",
    "SearchOutcome",
    "arc_columns",
    "beyond",
    "improve",
    "prepare",
    "prepare_heuristic",
    "start",
    "within",
    "write_model",
]


def prepare(
    instance: Instance,
    backend: str,
    *,
    objective: Objective = MAKESPAN,
    solver_options: SolverOptions | None = None,
    **options: object,
) -> None:
    """Refuse a model that cannot be solved here, and load the back end and its licence before the clock starts."""
    check_solver_options(backend, solver_options or {})
    check_memory(instance.num_jobs, instance.num_machines, backend)
    if backend == "gurobi":
        check_gurobi_licence(instance.num_jobs, instance.num_machines)
    quick.prepare()
    # For the quick bounds of the other objectives. One's own method does not say which it has, so due dates count too.
    if instance.has_due_dates or not PLAIN_MAKESPAN.covers(instance, objective):
        import_module("pmsched.bounds.all_measures")
    process = SolverProcess.take(backend)
    try:
        process.acquire_licence()
    finally:
        process.keep()


def start(run: Run, alpha: float = LepstOptions().alpha) -> Schedule | None:
    """Offer LEPST's schedule, and return the run's best. It is None only if forbidden times lead LEPST astray."""
    offer_lepst(run, alpha)
    return run.best


def prepare_heuristic(
    instance: Instance, heuristic: str | MethodFunction, backend: str, objective: Objective = MAKESPAN
) -> None:
    """Load and compile a heuristic for `improve`, before the clock starts."""
    _function(instance, heuristic, backend, objective)
    if heuristic != "hybrid":
        prepare_own_method(instance, heuristic, backend, {})


def improve(
    run: Run, schedule: Schedule, heuristic: str | MethodFunction, seconds: float, seed: int | None = None
) -> Schedule:
    """Give a heuristic `seconds` to improve a schedule, and offer the result to the run. It is never worse.

    The heuristic is ``"hybrid"``, or any method of one's own: a function ``(instance, run)`` or ``"module:function"``.
    It gets a run of its own, with the schedule as its `best`. Its bounds are not passed on.
    """
    if run.finished:
        return schedule
    function = _function(run.instance, heuristic, run.backend, run.objective)
    inner = Run(
        run.instance,
        objective=run.objective,
        time_limit=min(seconds, run.remaining),
        seed=run.seed if seed is None else seed,
        backend=run.backend,
        should_stop=lambda: run.finished,
    )
    inner.offer(schedule.sequences)
    if (sequences := function(run.instance, inner)) is not None:
        inner.offer(sequences)
    return run.offer((inner.best or schedule).sequences)


def _function(
    instance: Instance, heuristic: str | MethodFunction, backend: str, objective: Objective
) -> MethodFunction:
    if heuristic == "hybrid":
        return prepare_method(instance, heuristic, backend, {}, objective)[0]
    return load_own_method(heuristic) if isinstance(heuristic, str) else heuristic
