"""The process in which a method runs. It writes nothing to the store, and only reports to its supervisor."""

import ctypes
import logging
import os
import signal
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from pmsched.methods import Run, solve
from pmsched.methods.runner import prepare_method
from pmsched.mip.backend import SolverFault
from pmsched.problem import InputError, Instance, Result, Sequences
from pmsched.study.checksummed import digest
from pmsched.study.own_method import method_sources
from pmsched.study.store import Record
from pmsched.study.task import Task

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_PR_SET_PDEATHSIG = 1
_SHORTEST_ATTEMPT = 1e-3


def work(task: Task, instance: Instance, earlier: Record, log: Path, supervisor: Connection) -> None:
    """Send "ready", then "started" with the clock, "progress" at each improvement, and "done" or "failed"."""
    _detach(log)
    try:
        result = _solve(task, instance, earlier, supervisor)
        ending: tuple[object, ...] = ("done", result.runtime, result.status)
    except BaseException as error:
        traceback.print_exc()
        ending = ("failed", _cause(error), type(error) in (InputError, SolverFault) and not task.is_own_method)
    sys.stdout.flush()
    sys.stderr.flush()
    supervisor.send(ending)
    supervisor.recv()  # stay until the supervisor has read what this process used


def _detach(log: Path) -> None:
    """Write to the log, leave signals to the supervisor, and die with it."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    # A child would inherit SIG_IGN, and a method could not `terminate()` its own processes.
    signal.signal(signal.SIGTERM, lambda *_: None)
    os.register_at_fork(after_in_child=lambda: signal.signal(signal.SIGTERM, signal.SIG_DFL))
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    with log.open("ab") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    logging.basicConfig(format="%(message)s")
    logging.getLogger("pmsched").setLevel(logging.INFO)


def _solve(task: Task, instance: Instance, earlier: Record, supervisor: Connection) -> Result:
    from pmsched.bounds.quick import lower_bound

    backend = task.backend or "cpsat"
    if task.is_own_method:
        _check_source(task)
        sys.path.insert(0, str(Path.cwd()))
    function, options = prepare_method(instance, task.method, backend, task.options)
    supervisor.send(("ready", lower_bound(instance)))
    supervisor.recv()

    def timed(instance: Instance, run: Run) -> Sequences | None:
        supervisor.send(("started", run.elapsed))
        run.raise_bound(earlier.lower_bound)
        return function(instance, run, **options)

    def report(result: Result) -> None:
        supervisor.send(("progress", result.runtime, result.makespan, result.lower_bound, result.sequences))

    return solve(
        instance,
        timed,
        time_limit=max(task.time_limit - earlier.runtime, _SHORTEST_ATTEMPT),
        threads=task.threads,
        seed=task.seed,
        backend=backend,
        start=earlier.sequences,
        on_progress=report,
    )


def _check_source(task: Task) -> None:
    if digest(method_sources(task.method)) != task.revision["source"]:
        raise InputError(f"The source of {task.method} has changed since the study started. Start the study again.")


def _cause(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        return f"The method called exit({error.code!r})."
    return f"{type(error).__name__}: {error}"
