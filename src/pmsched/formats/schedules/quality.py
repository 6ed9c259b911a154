"""How good a schedule is, in plain words. Every figure is rounded to the cautious side."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from pmsched.formats.display import decimal, rounded, with_unit
from pmsched.problem import Result, Schedule, Status
from pmsched.problem.objective import Objective

_NAMES = {
    "makespan": "makespan",
    "tardiness": "tardiness",
    "late-jobs": "late jobs",
    "setup": "total setup",
    "changes": "changes",
}
_BETTER = {
    "changes": "has fewer changes",
    "makespan": "finishes sooner",
    "tardiness": "has less tardiness",
    "late-jobs": "has fewer late jobs",
    "setup": "has less setup time",
}


def quality(result: Result, schedule: Schedule) -> str:
    """How far from optimal the schedule can be."""
    first, *others = result.objective.ranking
    if result.status is not Status.OPTIMAL:
        unproved = f" Nothing is proved about its {_listed(others)}." if others else ""
        return _distance(schedule, first, result.lower_bound) + unproved
    sentences = [f"This schedule is optimal: it is proved that none {_better(schedule, first)}."]
    if proved := [name for name in others if name in result.proved]:
        sentences.append(f"Among those as good, it is proved best in {_listed(proved, 'and then ')} too.")
    if unproved_ranks := [name for name in others if name not in result.proved]:
        sentences.append(f"It is not proved best in {_listed(unproved_ranks)}.")
    return " ".join(sentences)


def gap_percent(value: float, bound: float) -> str | None:
    if bound <= 0:
        return None
    return rounded(max(100 * (decimal(value) - decimal(bound)) / decimal(bound), decimal(0)), 2, ROUND_CEILING)


def saving(start: Schedule, found: Schedule, objective: Objective) -> str:
    """In the first measure of the ranking that differs, with the others before and after."""
    before, after = start.measures, found.measures
    ranking = objective.compared_on(found.instance)
    measure = next((name for name in ranking if start.compare(found, name)), objective.first)
    saved = decimal(before[measure]) - decimal(after[measure])
    if start.compare(found, measure) <= 0:
        kept = _amount(start, objective.first, before[objective.first])
        named = kept if objective.is_plain_makespan else f"{_NAMES[objective.first]} of {kept}"
        return f"Nothing saved: no schedule was found that beats the starting plan's {named}."
    percent = rounded(100 * saved / decimal(before[measure]), 3)
    what = "" if objective.is_plain_makespan else f" of {_NAMES[measure]}"
    measures = ", ".join(_before_and_after(start, found, ranking))
    return f"Saved {_amount(start, measure, saved)} ({percent}%){what} on the starting plan: {measures}."


def _before_and_after(start: Schedule, found: Schedule, ranking: tuple[str, ...]) -> Iterator[str]:
    lateness = ("tardiness", "late-jobs") if start.instance.has_due_dates else ()
    for name in dict.fromkeys((*ranking, "setup", *lateness)):
        yield f"{_NAMES[name]} {' -> '.join(_amount(plan, name, plan.measures[name]) for plan in (start, found))}"


def _distance(schedule: Schedule, measure: str, bound: float) -> str:
    value = schedule.measures[measure]
    if (gap := gap_percent(value, bound)) is None:
        return "How far this schedule is from optimal is not known: no lower bound above 0 was proved."
    excess = _amount(schedule, measure, decimal(value) - decimal(bound), 3, ROUND_CEILING)
    least = _amount(schedule, measure, bound, 7, ROUND_FLOOR)
    if measure == "makespan":
        return f"This schedule is at most {excess} ({gap}%) longer than optimal: none can finish before {least}."
    return f"In {_NAMES[measure]} this schedule is at most {excess} ({gap}%) above optimal: none has less than {least}."


def _amount(schedule: Schedule, measure: str, value: float | Decimal, digits: int = 7, *rounding: str) -> str:
    unit = None if measure in ("late-jobs", "changes") else schedule.instance.unit
    return with_unit(rounded(value, digits, *rounding), unit)


def _better(schedule: Schedule, measure: str) -> str:
    return _BETTER[measure] + (" by weight" if measure == "late-jobs" and (schedule.instance.weight != 1).any() else "")


def _listed(measures: list[str], last: str = "or ") -> str:
    *names, final = (_NAMES[measure] for measure in measures)
    return f"{', '.join(names)} {last}{final}" if names else final
