"""Searching a region of the MILP for a run, with conclusions that hold for the unscaled instance.

The model is a relaxation: times may have been rounded down, and a solver's tolerances can only shorten
a schedule further. So its bounds hold, but its optimum may be longer than it looks. Such a schedule is
cut off, and the search goes on.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from pmsched.bounds import quick
from pmsched.methods.run import Run
from pmsched.mip import check_gurobi_licence, check_memory
from pmsched.mip.backend import MAX_STEPS, SolverFault
from pmsched.mip.model import model_size
from pmsched.mip.process import SolverProcess
from pmsched.mip.rows import Rows, without
from pmsched.mip.worker import Bound, Found, Load, Query
from pmsched.problem import Instance, Schedule, to_integers
from pmsched.problem.instance import replace_times_above

_SMALL_NONZEROS = 20_000  # after a larger model, the solver's process is ended to free its memory


def prepare_backend(instance: Instance, backend: str) -> None:
    """Refuse a model that cannot be solved here, and load the solver and its licence before the clock starts."""
    check_memory(instance.num_jobs, instance.num_machines, backend)
    if backend == "gurobi":
        check_gurobi_licence(instance.num_jobs, instance.num_machines)
    quick.prepare()
    process = SolverProcess.take(backend)
    try:
        process.acquire_licence()
    finally:
        process.keep()


@dataclass
class SearchOutcome:
    """The best schedule that a search found. If `exhausted`, its region holds none better than that or the rival."""

    schedule: Schedule | None = None
    exhausted: bool = False


@contextmanager
def prepared_solver(run: Run) -> Iterator[SolverProcess]:
    """The process that `prepare_backend` left. Its licence is given back at the end, whether it was used or not."""
    process = SolverProcess.take(run.backend)
    try:
        yield process
    finally:
        process.release_licence()
        if model_size(run.instance.num_jobs, run.instance.num_machines)[2] <= _SMALL_NONZEROS:
            process.keep()
        else:
            process.end()


class MilpSearch:
    """One model in one solver, searched any number of times under different rows."""

    def __init__(self, run: Run, process: SolverProcess) -> None:
        check_memory(run.instance.num_jobs, run.instance.num_machines, run.backend, run.threads)
        self._run = run
        self._process = process
        self._cuts: list[Rows] = []  # each excludes only schedules that are no better than the run's best
        self._load()

    def finish(self, rows: Sequence[Rows] = ()) -> SearchOutcome:
        """Search to the end of the run. `rows` must exclude no schedule that is better than the run's best."""
        return self._search(rows, self._run.best, self._run.best, math.inf, proves=True)

    def improve(self, rows: Sequence[Rows], rival: Schedule, seconds: float) -> SearchOutcome:
        """Look for the best schedule under `rows` that is better than `rival`."""
        return self._search(rows, rival, rival, seconds)

    def find_any(self, rows: Sequence[Rows], near: Schedule | None, seconds: float) -> SearchOutcome:
        """Stop at the first schedule under `rows`. If there are none, nothing is left out, so bounds count."""
        return self._search(rows, None, near, seconds, proves=not rows, first_only=True)

    def _load(self) -> None:
        """Build the model, with big M and the unit of time suited to the best upper bound known."""
        run = self._run
        self._ceiling = run.instance.horizon if run.best is None else run.best.makespan
        # A time above a known makespan is in no better schedule, and a huge one would coarsen the unit.
        instance = replace_times_above(run.instance, self._ceiling, math.inf)
        spread = max(instance.horizon / self._ceiling, 1) if self._ceiling else 1
        self._data = to_integers(instance, int(MAX_STEPS[run.backend] * spread))
        self._ceiling_steps = self._data.to_steps(self._ceiling)
        load = Load(self._data, self._ceiling_steps, run.threads, run.seed)
        list(self._process.ask(load, lambda: run.finished))

    def _search(
        self,
        rows: Sequence[Rows],
        rival: Schedule | None,
        start: Schedule | None,
        seconds: float,
        *,
        proves: bool = False,
        first_only: bool = False,
    ) -> SearchOutcome:
        run, outcome = self._run, SearchOutcome()
        deadline = min(run.elapsed + seconds, run.time_limit)
        while not run.finished and (left := deadline - run.elapsed) > 0:
            hint = start.sequences if start is not None and start.makespan <= self._ceiling else None
            query = Query([*rows, *self._cuts], self._cutoff(rival), hint, left, first_only)
            found: list[Schedule] = []
            bound, complete = 0, False
            for reply in self._process.ask(query, lambda: run.finished):
                if isinstance(reply, Found):
                    found.append(run.offer(reply.sequences))
                    if rival is None or found[-1].makespan < rival.makespan:
                        outcome.schedule = rival = start = found[-1]
                elif isinstance(reply, Bound):
                    bound = reply.steps
                    if proves:
                        self._record(bound)
                else:
                    complete = reply.complete
            outcome.exhausted = bound > self._cutoff(rival)
            if outcome.exhausted and proves:
                self._record(bound)
            if complete and proves and not (found or outcome.exhausted or run.finished):
                raise SolverFault(run.backend, "a numerical error: its optimum is no schedule")
            if outcome.exhausted or first_only or not complete or rival is None or not found or run.finished:
                break
            self._tighten(found, rival)
        return outcome

    def _cutoff(self, rival: Schedule | None) -> int:
        """The most steps that a schedule better than `rival` can take."""
        steps = self._ceiling_steps
        return steps if rival is None else min(steps, self._data.to_steps(rival.makespan) - 1)

    def _record(self, steps: int) -> None:
        """Pass on a bound that holds for all schedules better than the run's best."""
        run = self._run
        if steps <= self._cutoff(run.best):
            run.raise_bound(self._data.to_time(steps))
        elif run.best is not None:
            run.raise_bound(run.best.makespan)
        else:
            run.declare_infeasible("No order of the jobs avoids everything that is forbidden.")

    def _tighten(self, found: list[Schedule], rival: Schedule) -> None:
        """Rule out the sequences that looked shorter than `rival` and are not; rescale if that gains precision."""
        instance, best = self._run.instance, self._run.best
        for jobs in {jobs for schedule in found for jobs in schedule.sequences if jobs}:
            for machine in range(instance.num_machines):
                if rival.makespan <= _machine_load(instance, machine, jobs) < math.inf:
                    self._cuts.append(without(instance.num_jobs, machine, jobs))
        if best is not None and best.makespan < self._ceiling / 2:
            self._load()


def _machine_load(instance: Instance, machine: int, jobs: Sequence[int]) -> float:
    ends = instance.initial_setup[machine, jobs[0]], instance.final_setup[machine, jobs[-1]]
    order = np.array(jobs)
    return math.fsum([*ends, *instance.processing[machine, order], *instance.setup_on(machine)[order[:-1], order[1:]]])
