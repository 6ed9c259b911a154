"""What a schedule is judged by, and which problems a method or a bound can take."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from pmsched.problem.errors import InputError
from pmsched.problem.instance import Instance

MEASURES = ("makespan", "tardiness", "late-jobs", "setup", "changes")
_TIE_BREAKERS = ("makespan", "setup")
_IN_WORDS = {"release": "release dates", "frozen": "frozen jobs"}


@dataclass(frozen=True, init=False)
class Objective:
    """Measures in order of rank: a later one only decides between schedules that are equal in all before it.

    It is made from text such as ``"tardiness,setup"``, a list of names, or another `Objective`.
    """

    ranking: tuple[str, ...]

    def __init__(self, ranking: "str | Sequence[str] | Objective" = "makespan") -> None:
        if isinstance(ranking, Objective):
            ranking = ranking.ranking
        given = ranking.split(",") if isinstance(ranking, str) else ranking
        if not isinstance(given, Sequence) or not given or not all(isinstance(name, str) for name in given):
            raise InputError(f"The objective must name one or more of {', '.join(MEASURES)}; got {ranking!r}.")
        names = tuple(name.strip().lower().replace("_", "-") for name in given)
        for name in names:
            if name not in MEASURES:
                close = get_close_matches(name[:100], MEASURES, n=1)
                advice = f" Did you mean {close[0]}?" if close else ""
                raise InputError(f"Unknown objective {name!r}; choose from {', '.join(MEASURES)}.{advice}")
            if names.count(name) > 1:
                raise InputError(f"The objective names {name} twice.")
        vars(self).update(ranking=names)

    @property
    def first(self) -> str:
        return self.ranking[0]

    @property
    def is_plain_makespan(self) -> bool:
        return self.ranking == ("makespan",)

    def compared_on(self, instance: Instance) -> tuple[str, ...]:
        """All the measures by which two schedules of the instance are compared: the ranking, then the tie-breakers."""
        self.check_against(instance)
        if instance.previous is not None:
            return tuple(dict.fromkeys((*self.ranking, "changes", *_TIE_BREAKERS)))
        return self.ranking if self.is_plain_makespan else tuple(dict.fromkeys(self.ranking + _TIE_BREAKERS))

    def needs(self, instance: Instance) -> tuple[str, ...]:
        """The measures and constraints that a method must declare to be given this problem."""
        tie_breaker = () if instance.previous is None else ("changes",)
        return tuple(dict.fromkeys(self.ranking + tie_breaker + instance.constraints))

    def check_against(self, instance: Instance) -> None:
        """Refuse a ranking with a measure that the instance's schedules do not have."""
        if "changes" in self.ranking and instance.previous is None:
            raise InputError(
                "The objective changes counts the jobs that move from a previous plan, and there is none. "
                "Give the previous plan, or leave that objective out."
            )

    def __str__(self) -> str:
        return ",".join(self.ranking)


MAKESPAN = Objective()


@dataclass(frozen=True)
class Support:
    """The measures that a method or a bound can rank, and the constraints that it honours.

    Without `ranks`, it takes any one of its measures, but not several at once. An instance with a previous plan needs
    the measure `changes` even if that is not ranked, because it breaks the ties.
    """

    measures: tuple[str, ...] = ("makespan",)
    constraints: tuple[str, ...] = ()
    ranks: bool = True

    def lacks(self, instance: Instance, objective: Objective) -> list[str]:
        """What it would need for this problem and does not have, in words."""
        measures = [f"the objective {name}" for name in objective.ranking if name not in self.measures]
        if instance.previous is not None and "changes" not in self.measures + objective.ranking:
            measures.append("a previous plan")
        if not self.ranks and len(objective.ranking) > 1:
            measures.append(f"several objectives at once ({objective})")
        return measures + [_IN_WORDS.get(name, name) for name in instance.constraints if name not in self.constraints]

    def covers(self, instance: Instance, objective: Objective) -> bool:
        return not self.lacks(instance, objective)

    def require(self, instance: Instance, objective: Objective, who: str, advice: str = "") -> None:
        objective.check_against(instance)
        if lacking := self.lacks(instance, objective):
            raise InputError(f"{who} does not support {' or '.join(lacking)}. {advice}".rstrip())


PLAIN_MAKESPAN = Support()
