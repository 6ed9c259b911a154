"""Running the rows of the table that apply to an instance."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module

from pmsched.bounds.infeasibility import explain_homeless_jobs
from pmsched.kernels.jit import compile_kernels
from pmsched.methods.hybrid import table
from pmsched.methods.hybrid.analysis import Analysis
from pmsched.methods.hybrid.rows import Stage, Worker, choose_workers, demands_of
from pmsched.methods.hybrid.time_sharing import TimeSharing
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.methods.run import Run
from pmsched.problem import MAKESPAN, Instance, Objective
from pmsched.problem.instance import replace_times_above

_WORK_UNIT = 6e8  # about a second's worth
_FIRST_STAGE = 0.6  # of the limit, at most, where a second stage follows


@dataclass(frozen=True)
class Team:
    """The workers for one instance and objective, loaded and compiled."""

    analysis: Analysis
    workers: list[Worker]


def prepare(
    instance: Instance, backend: str, *, objective: Objective = MAKESPAN, without: Collection[str] = (), **_: object
) -> Team:
    """Choose the workers, and load and compile only those, before the clock starts."""
    analysis = Analysis(instance, objective)
    team = Team(analysis, choose_workers(table.WORKERS, analysis, without))
    for worker in team.workers:
        import_module(worker.module)
    compile_kernels()
    return team


def solve(
    instance: Instance,
    run: Run,
    *,
    work_limit: float | None = None,
    without: Collection[str] = (),
    prepared: Team | None = None,
) -> None:
    """Run the team's stages in turn, until the run is proved or its limit is reached."""
    if reason := explain_homeless_jobs(instance):
        run.declare_infeasible(reason)
        return
    team = prepared or prepare(instance, run.backend, objective=run.objective, without=without)
    stages = demands_of(team.analysis)
    work_left = math.inf if work_limit is None else work_limit * _WORK_UNIT
    for stage, demands in stages.items():
        part = _FIRST_STAGE if stage == "makespan" and len(stages) > 1 else 1.0
        sharing = TimeSharing(run, demands, seconds=part * run.remaining, work=part * work_left)
        _run_stage(team, stage, sharing, run)
        work_left -= sharing.work
        if run.proved and run.best is None:  # infeasible
            return


def _run_stage(team: Team, stage: Stage, sharing: TimeSharing, run: Run) -> None:
    workers = [worker for worker in team.workers if worker.stage == stage]
    instance = team.analysis.plain if stage == "makespan" else run.instance
    while instance is not None:
        workspace = Workspace(instance, stage, run, sharing.spent)
        sharing.start([worker for worker in workers if worker.role == "start"], workspace)
        if (instance := _without_huge_times(workspace)) is None:
            sharing.share([worker for worker in workers if worker.role != "start"], workspace)
            if not (run.proved_ranks or run.stopped):  # a better schedule may show that a time is huge after all
                instance = _without_huge_times(workspace)


def _without_huge_times(workspace: Workspace) -> Instance | None:
    """The instance with its huge times lowered, or None if it needs no such help.

    Some users write a huge time for "never", beside which the real times may round to nothing. Lowered to just above
    a known makespan, it leaves every bound valid and every better schedule as it is.
    """
    instance, known = workspace.instance, workspace.run.result().value
    if workspace.stage != "makespan" or workspace.steps.exact or not known:
        return None
    ceiling = 2.0 ** math.ceil(math.log2(known) + 1)
    is_huge = instance.horizon > 4 * instance.num_jobs * ceiling
    return replace_times_above(instance, ceiling, ceiling) if is_huge else None
