"""Where the first rank is a plain makespan problem, the makespan solver has the first part of the run.

That is so for the makespan of an instance without constraints, and for the total setup of one machine.
"""

from pmsched.methods import hybrid
from pmsched.methods.dated.proofs import is_small
from pmsched.methods.hybrid.teams import outgrows_teams
from pmsched.methods.run import Run
from pmsched.problem import Instance, Objective, Result
from pmsched.problem.instance import CONSTRAINTS

_SHARE = 0.6  # of the time or the work, at most


def prepare(instance: Instance, objective: Objective) -> None:
    if (plain := _equivalent(instance, objective)) is not None:
        hybrid.prepare(plain, "cpsat")


def solve_first_rank(run: Run, work_limit: float | None) -> float | None:
    """Hand its schedules and bounds to `run`, and return what is left of the work limit."""
    if (plain := _equivalent(run.instance, run.objective)) is None:
        return work_limit
    passed_on: list[object] = [None]

    def pass_on(result: Result) -> None:
        if result.reason is not None:
            run.declare_infeasible(result.reason)
        elif result.schedule is not None and result.schedule is not passed_on[0]:
            passed_on[0] = result.schedule
            run.offer(result.schedule.sequences)
        run.raise_bound(result.lower_bound)

    part = Run(
        plain,
        time_limit=_SHARE * run.remaining,
        threads=run.threads,
        seed=run.seed,
        on_progress=pass_on,
        should_stop=lambda: run.stopped,
    )
    if run.best is not None:
        part.offer(run.best.sequences)
    hybrid.solve(plain, part, work_limit=work_limit and _SHARE * work_limit)
    return work_limit and (1 - _SHARE) * work_limit


def _equivalent(instance: Instance, objective: Objective) -> Instance | None:
    if is_small(instance) or outgrows_teams(instance):
        return None
    if objective.first == "makespan" and not instance.constraints:
        is_plain = not instance.has_due_dates and instance.previous is None
        return instance if is_plain else instance.replace(due=None, previous=None)
    if objective.first == "setup" and instance.num_machines == 1 and "frozen" not in instance.constraints:
        no_work = [0 if duration < float("inf") else None for duration in instance.processing[0]]
        return instance.replace(processing=no_work, due=None, previous=None, **dict.fromkeys(CONSTRAINTS))
    return None
