"""Running any method under the same rules."""

import inspect
import math
import sys
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from numbers import Integral, Real
from types import ModuleType
from typing import Any

from pmsched.methods.registry import BACKENDS, MethodFunction, find_method, load_own_method, require_support
from pmsched.methods.run import Run
from pmsched.problem import MAKESPAN, PLAIN_MAKESPAN, InputError, Instance, Objective, Result, Schedule, Sequences

DEFAULT_TIME_LIMIT = 10.0
MAX_SEED = 2**31 - 1
MAX_THREADS = 1024

_preparing: ContextVar[tuple[object, ...]] = ContextVar("preparing", default=())


def solve(
    instance: Instance,
    method: str | MethodFunction = "hybrid",
    *,
    objective: str | Sequence[str] | Objective = "makespan",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    backend: str = "cpsat",
    start: Schedule | Sequences | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """Search for the best schedule.

    Parameters
    ----------
    method
        A built-in method's name, a function ``(instance, run, **options)``, or ``"module:function"``.
    objective
        Any of ``makespan``, ``tardiness``, ``late-jobs`` and ``setup`` in order of rank, as a list or with commas.
        An instance with a `previous` plan also has ``changes``.
    time_limit
        Wall-clock seconds, compilation not counted: 10, or no limit if a `work_limit` is given.
    backend
        The solver of `milp` and `local-branching`: ``cpsat``, ``gurobi`` or ``highs``.
    start
        A schedule to begin from. The result is never worse.
    on_progress
        Called with the result so far whenever the schedule or the bound improves.
    should_stop
        Polled during the search; when it returns true, the best schedule so far is returned.
    options
        The method's own parameters, such as ``k=10``.
    """
    if time_limit is None:
        time_limit = math.inf if options.get("work_limit") else DEFAULT_TIME_LIMIT
    _check_settings(instance, time_limit, threads, seed, backend)
    objective = Objective(objective)
    function, options = prepare_method(instance, method, backend, options, objective)
    run = Run(
        instance,
        objective=objective,
        time_limit=float(time_limit),
        threads=int(threads),
        seed=int(seed),
        backend=backend,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    if start is not None:
        run.offer(start.sequences if isinstance(start, Schedule) else start)
    sequences = function(instance, run, **options)
    if sequences is not None:
        run.offer(sequences)
    return run.result()


def _check_settings(instance: object, time_limit: object, threads: object, seed: object, backend: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, such as pmsched.read returns; got {type(instance).__name__}.")
    if not isinstance(time_limit, Real) or not float(time_limit) > 0:
        raise InputError(f"The time limit must be a positive number of seconds, got {time_limit!r}.")
    if not isinstance(threads, Integral) or not 1 <= int(threads) <= MAX_THREADS:
        raise InputError(f"The number of threads must be a whole number from 1 to {MAX_THREADS}, got {threads!r}.")
    if not isinstance(seed, Integral) or not 0 <= int(seed) <= MAX_SEED:
        raise InputError(f"The seed must be a whole number from 0 to {MAX_SEED}, got {seed!r}.")
    if backend not in BACKENDS:
        raise InputError(f"Unknown back end {backend!r}; choose from {', '.join(BACKENDS)}.")


def prepare_method(
    instance: Instance,
    method: str | MethodFunction,
    backend: str,
    options: dict[str, Any],
    objective: Objective = MAKESPAN,
) -> tuple[MethodFunction, dict[str, Any]]:
    """Refuse what the method does not support, and do all the loading and compiling, outside the time limit."""
    if callable(method) or ":" in str(method):
        function = method if callable(method) else load_own_method(method)
        require_support(function, instance, objective)
        prepare_own_method(instance, method, backend, options)
        return function, options
    built_in = find_method(method)
    options = built_in.options(options)
    built_in.require_support(instance, objective)
    module = import_module(built_in.module)
    prepared = module.prepare(instance, backend, objective=objective, **options)
    return module.solve if prepared is None else partial(module.solve, prepared=prepared), options


def prepare_own_method(instance: Instance, method: str | MethodFunction, backend: str, options: dict[str, Any]) -> None:
    """Call the ``prepare(instance, backend, **options)`` of the method's module, or else the kit's if it uses that."""
    name = method.partition(":")[0] if isinstance(method, str) else getattr(method, "__module__", "")
    names = getattr(method, "__globals__", None) or getattr(sys.modules.get(name), "__dict__", {})
    prepare, kit = names.get("prepare"), sys.modules.get("pmsched.kit")
    # The parameters' names tell it from a helper that only happens to be called so.
    if inspect.isfunction(prepare) and list(inspect.signature(prepare).parameters)[:2] == ["instance", "backend"]:
        if prepare not in (under_way := _preparing.get()):  # it may prepare a heuristic of its own module
            token = _preparing.set((*under_way, prepare))
            try:
                prepare(instance, backend, **options)
            finally:
                _preparing.reset(token)
    elif kit is not None and any(_uses(kit, value) for value in names.values()):
        kit.prepare(instance, backend, **options)


def _uses(kit: ModuleType, value: object) -> bool:
    """Whether this member of a module is the kit or its search, or a function that says ``pmsched.kit``."""
    says_so = inspect.isfunction(value) and {"pmsched", "kit"} <= set(value.__code__.co_names)
    return says_so or value is kit or value is kit.Search


def quick_bound(instance: Instance, objective: Objective = MAKESPAN) -> float:
    """A value of the first objective that no schedule is below; infinity if it is plain that there is no schedule."""
    from pmsched.bounds import all_measures, quick

    objective.check_against(instance)
    if PLAIN_MAKESPAN.covers(instance, objective) and quick.fits(instance):
        return quick.lower_bound(instance)
    return all_measures.lower_bound(instance, objective)
